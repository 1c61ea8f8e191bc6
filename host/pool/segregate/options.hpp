#pragma once

#include <optional>

#include "host/pool/segregate/search.hpp"
#include "host/pool/segregate/units.hpp"

namespace granary::segregate {

/// The genetic algorithm, or the rule that cedes from the highest coefficient of variation down.
enum class Method { ga, cv };

/// In the order of the enumerations.
inline std::vector<std::string> method_names() { return {"ga", "cv"}; }
inline std::vector<std::string> goal_names() { return {"retained", "net"}; }

struct Options {
  Method method = Method::ga;
  history::UnitKind unit = history::UnitKind::crop;
  Goal goal = Goal::retained;
  double share = 0.5;        ///< Of the last year's liability, to be retained.
  double tolerance = 0.005;  ///< At least 1e-5.
  /// Pins. Each names a unit; where units are regions' crops, a crop or a region stands for all of its units.
  std::vector<std::string> retain;
  std::vector<std::string> cede;
  /// Where no split meets the share: take the nearest share that one does meet, with a warning, and not an error.
  bool nearest_share = false;
  std::optional<int> holdout;  ///< The last years to test on; 0 for no test. Two sevenths of them if absent.
  SearchOptions search;
};

}  // namespace granary::segregate

#pragma once

#include <string>
#include <vector>

#include "host/base/core/numbers.hpp"

namespace granary {
class Columns;
class Result;
struct GroupTotal;
}  // namespace granary

namespace granary::pool {

class Outcome;

/// Where a measure appears, besides the arrays of a run's result.
enum Shown : unsigned {
  summary = 1,       ///< A model's JSON, and `compare`.
  ranking = 2,       ///< The table of models, in the terminal and on the page.
  side_by_side = 4,  ///< Every scenario of a stress, design of an optimisation and point of a frontier.
  /// These two are tables of their own, in runs and stresses. A result holds only those that some model has.
  for_members = 8,    ///< What the members of a managed fund live with.
  for_recovery = 16,  ///< The recovery test.
};

/// A figure of one model. measures.cpp holds the one table of them, from which HDF5, JSON, text and pages follow.
struct Measure {
  enum class Kind {
    total,       ///< One value for the whole horizon.
    yearly,      ///< Stored for each year, and shown for the last.
    terms,       ///< Stored for each year, and shown for the first.
    percentile,  ///< Shown for the last year. A run stores it within the fan of the surplus.
  };

  const char* name;
  const char* heading;        ///< On a page. {} stands for the target survival.
  const char* short_heading;  ///< In the terminal, which leaves it out if this is empty.
  const char* description;
  const char* units;
  Kind kind;
  unsigned shown;
  Estimate (*of)(const Outcome& outcome, int year);
  bool has_error = true;
  /// Its sums by group of paths, if it has them. A stress then gives its change from the base case too.
  std::vector<GroupTotal> (Outcome::*groups)() const = nullptr;

  [[nodiscard]] bool is_optional() const { return (shown & (for_members | for_recovery)) != 0; }
  /// The year that stands for it in summaries, counted from 0.
  [[nodiscard]] int shown_year(int years) const { return kind == Kind::terms ? 0 : years - 1; }
};

/// All measures, or those that are shown in any of some places.
const std::vector<Measure>& measures();
std::vector<Measure> measures(unsigned where);
/// Null if there is none of that name.
const Measure* find_measure(const std::string& name);

/// Whether an array belongs to an optional measure that none of the models in these columns has.
bool is_unused(const Columns& columns, const std::string& array);
/// Adds all the other arrays.
void add_used(const Columns& columns, Result& result);

}  // namespace granary::pool

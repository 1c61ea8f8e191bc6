#pragma once

#include "granary/options.hpp"

/// Ordering risk classes. docs/rank.md describes the orders, the keys and the result.
namespace granary {

struct RankOptions : ReadingOptions, OutputOptions {
  Data file;  ///< Claims, or TOML settings if its name ends in .toml. Members that are set replace their keys.
  std::vector<std::string> set;  ///< Each is "table.key=value".

  std::vector<std::string> column;  ///< Each is "role=name".
  std::optional<int> first_year;
  std::optional<int> last_year;
  std::optional<std::string> period;
  Data places;

  Data weather;
  Data stations;
  std::vector<std::string> variables;
  std::optional<double> time_scale;
  std::optional<int> classes;

  std::optional<int> resamples;
  std::optional<std::uint64_t> seed;
  bool keep_claims = false;
  int threads = 0;
};

/// granary rank: orders classes by majorization and by stop-loss order.
Result rank_classes(const RankOptions& options, const Caller& caller = {});

}  // namespace granary

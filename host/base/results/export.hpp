#pragma once

#include <string>
#include <vector>

#include "host/base/results/result.hpp"

namespace granary::report {

/// An array of a result, with the group that defines its dimensions.
struct Variable {
  std::string file;  ///< Empty unless several results are exported together.
  std::string group_path;
  const Result* group = nullptr;
  const Array* array = nullptr;

  [[nodiscard]] std::string path() const { return group_path.empty() ? array->name : group_path + "/" + array->name; }
};

/// Every array but the dimensions' labels. The result must outlive them.
std::vector<Variable> variables_of(const Result& result, const std::string& file = {});

/// Those that a word names: by their name, their path, or a group that holds them. A word that names none is an error.
std::vector<Variable> select(const std::vector<Variable>& all, const std::vector<std::string>& words);

/// CSV with one value a row: group, variable, a column for each dimension in use, value, units.
std::string long_csv(const std::vector<Variable>& variables);

/// A file's name and its CSV, for each set of variables that share a group and dimensions: a column for each dimension,
/// then one for each variable.
std::vector<std::pair<std::string, std::string>> wide_csvs(const std::vector<Variable>& variables);

}  // namespace granary::report

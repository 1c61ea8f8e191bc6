#pragma once

#include "granary/options.hpp"

/// Ruin of lines whose claims depend on each other. docs/ruin.md describes the models, the keys and the result.
namespace granary {

struct RuinOptions : ReadingOptions, Compute, OutputOptions {
  Data file;  ///< Claims, or TOML settings if its name ends in .toml. Members that are set replace their keys.
  std::vector<std::string> set;  ///< Each is "table.key=value".

  std::vector<std::string> lines;
  std::vector<std::string> premium_lines;
  std::optional<std::string> period;
  std::optional<int> first_year;
  std::optional<int> last_year;

  bool no_intercept = false;
  std::optional<std::string> innovations;
  std::vector<std::string> families;
  std::optional<int> bootstrap;
  std::optional<std::string> copula;
  std::optional<double> df;
  std::optional<double> kendall;

  std::vector<double> premium;
  std::vector<double> capital;
  std::optional<double> interest;
  std::optional<int> horizon;

  std::optional<std::string> sampling;
  std::optional<std::uint64_t> paths;
  std::optional<std::uint64_t> seed;

  std::optional<std::string> independent;
};

/// granary ruin: the probability of ruin for each premium and capital.
Result assess_ruin(const RuinOptions& options, const Caller& caller = {});

}  // namespace granary

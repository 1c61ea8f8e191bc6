#pragma once

#include "granary/options.hpp"

/// Fitting distributions to a column of numbers. docs/fit.md describes the method and the result.
namespace granary {

struct FitOptions : ReadingOptions, OutputOptions {
  Data file;
  std::optional<std::string> column;  ///< By name or position. Needless if only one holds numbers.
  std::vector<std::string> families;
  std::optional<std::string> criterion;
  bool zero_mass = false;
  std::optional<int> bootstrap;
  std::optional<std::uint64_t> seed;
  int threads = 0;
};

/// granary fit: fits each family, and ranks them.
Result fit_distributions(const FitOptions& options, const Caller& caller = {});

}  // namespace granary

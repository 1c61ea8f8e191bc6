#pragma once

#include "granary/options.hpp"

/// Cover that pays on an index. docs/index-insurance.md describes the method, the keys and the result.
namespace granary {

struct IndexOptions : ReadingOptions, Compute, OutputOptions {
  Data file;  ///< Records, or TOML settings if its name ends in .toml. Members that are set replace their keys.
  std::vector<std::string> set;  ///< Each is "table.key=value".

  std::optional<std::string> index;  ///< These four name columns.
  std::optional<std::string> yield;
  std::optional<std::string> region;
  std::optional<std::string> year;
  std::optional<int> first_year;
  std::optional<int> last_year;
  std::optional<std::string> detrend;

  std::vector<std::string> index_families;
  std::vector<std::string> yield_families;
  std::optional<std::string> copula;

  std::optional<std::string> peril;
  std::vector<double> triggers;
  std::vector<double> trigger_quantiles;
  std::vector<double> payouts;
  std::optional<double> poor_yield;
  std::optional<double> sum_insured;
  std::optional<double> rate;
  std::optional<double> term;

  std::optional<std::uint64_t> paths;
  std::optional<std::uint64_t> seed;
};

/// granary index: fits a copula to an index and a yield, and prices cover on the index.
Result price_index(const IndexOptions& options, const Caller& caller = {});

}  // namespace granary

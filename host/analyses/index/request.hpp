#pragma once

#include "granary/reading.hpp"
#include "host/analyses/index/payout.hpp"
#include "host/base/settings/settings.hpp"

namespace granary::index {

enum class Detrend { none, yield, both };

struct RecordsRequest {
  Data file;
  std::string index;  ///< These four name columns. The last two may be empty.
  std::string yield;
  std::string region;
  std::string year;
  std::optional<int> first_year;
  std::optional<int> last_year;
  Detrend detrend = Detrend::none;
  ReadingOptions reading;
};

enum class CopulaChoice { rmse, aic, gaussian, t, gumbel, clayton };

/// In the order of the enumeration.
inline std::vector<std::string> copula_choice_names() { return {"rmse", "aic", "gaussian", "t", "gumbel", "clayton"}; }

struct FitRequest {
  std::vector<std::string> index_families;
  std::vector<std::string> yield_families;
  CopulaChoice copula = CopulaChoice::rmse;
};

struct Request {
  RecordsRequest records;
  FitRequest fit;
  Contract contract;
  Simulation simulation;
  /// Premiums from stated shares, in place of records.
  std::optional<BandPremiums> stated;
};

/// Reads the keys that docs/index-insurance.md lists.
Request read_request(const Setting& root);

}  // namespace granary::index

#pragma once

#include <optional>
#include <variant>

#include "granary/reading.hpp"
#include "host/analyses/ruin/model.hpp"
#include "host/base/settings/settings.hpp"

namespace granary::ruin {

/// An autoregression that is still to be fitted to a table.
struct FitRequest {
  Data file;
  ReadingOptions reading;
  std::vector<std::string> lines;  ///< Empty for every column of numbers but the period's.
  std::vector<std::string> premium_lines;
  std::string period;  ///< The column; empty to look for one.
  std::optional<int> first_year;
  std::optional<int> last_year;
  bool intercept = true;
  bool resample = true;     ///< Otherwise the innovations are fitted families.
  bool refit_apart = true;  ///< Otherwise the independent lines are the fitted ones, without their links.
  std::vector<std::string> families;
  int bootstrap = 0;                         ///< Samples for the p-values of the ranked margins.
  CopulaLaw copula = CopulaLaw::gaussian();  ///< For fitted families.
};

struct IntegerClaims {
  std::vector<double> probabilities;
};

struct Request {
  std::variant<FitRequest, Autoregression, CompoundPoisson, IntegerClaims> model;
  Surplus surplus;
  Simulation simulation;
};

/// Reads the keys that docs/ruin.md lists.
Request read_request(const Setting& root, Notes& notes);

/// The factor of a copula's correlation matrix, repaired with a warning if it is not a valid one.
Matrix copula_factor(const Matrix& correlation, const std::vector<std::string>& names, Notes& notes);

}  // namespace granary::ruin

#pragma once

#include "host/pool/assess/designs.hpp"

namespace granary::assess {

inline constexpr const char* outside_cover_name = "outside cover";

/// Porth's (2011) layer, which a pool of layers shares, and from which a brokerage gives Wang's lambda.
inline constexpr double porth_width = 0.10;
inline constexpr double porth_ler = 0.90;

/// A fund that may buy cover, with the first-year law of the cover's subject.
class CoverBuyer {
 public:
  CoverBuyer(Model fund, Subject subject, pool::YearLaw law, double brokerage, std::optional<double> wang);

  /// The fund with cover between two return periods; or with none, if their losses are the same.
  [[nodiscard]] Model with_cover(CoverPeriods periods) const;
  [[nodiscard]] double wang() const { return wang_; }
  [[nodiscard]] double brokerage() const { return brokerage_; }

 private:
  Model fund_;
  Subject subject_;
  pool::YearLaw law_;
  double brokerage_;
  double wang_;
};

struct FoundCover {
  CoverPeriods periods;
  bool on_bound = false;
  std::vector<Retention> retentions;
};

/// Each buyer's cover of least yearly cost: first on a coarse grid of return periods, and then around the best.
std::vector<FoundCover> search_covers(const Study& losses, const std::vector<CoverBuyer>& buyers,
                                      double cost_of_capital, Machine& machine, const Progress& progress);

}  // namespace granary::assess

#pragma once

#include "host/pool/first_year/check.hpp"
#include "host/pool/history/as_if.hpp"
#include "host/pool/history/derive.hpp"

namespace granary::assess {

/// Choosing by AIC, with the lognormal, follows the history's deviation more closely than the thesis's rule does.
inline history::DeriveOptions default_fitting() {
  return {{{"loglogistic", "gamma", "weibull", "lognormal"}, fit::Criterion::aic}, history::Trend::anchored};
}

/// A history as the series of one loss model: each region's retained and ceded crops, on the first year's liabilities.
class LossHistory {
 public:
  /// Every assumption goes into the notes.
  LossHistory(const history::History& history, const history::Split& split, history::DeriveOptions options,
              Notes& notes);

  [[nodiscard]] const std::vector<int>& years() const { return years_; }
  /// The positions of the first so many years.
  [[nodiscard]] static std::vector<std::size_t> first_years(std::size_t count);
  /// Gaps are filled with what the first `known` years say of each series.
  [[nodiscard]] history::AsIf as_if(std::size_t known) const;

  /// Margins and scores from these years, which may repeat and lie among the first `known`. The copula is Gaussian, and
  /// the case has no models. Empty if not even the whole pool's losses can be fitted.
  [[nodiscard]] std::optional<Case> fit(std::span<const std::size_t> chosen, std::size_t known, ThreadPool& threads,
                                        Notes& notes) const;
  /// The same history, to be fitted with one family alone.
  [[nodiscard]] LossHistory with_family(const std::string& family) const;
  /// The copula's scores, from all the years.
  [[nodiscard]] std::vector<std::vector<double>> scores() const;

 private:
  std::vector<int> years_;
  history::MarginOptions margins_;
  std::vector<Series> series_;                 ///< With no distributions yet.
  std::vector<std::vector<double>> observed_;  ///< By series, absent in a year with no liability.
  std::map<std::string, std::vector<double>> observed_regions_;
  std::vector<double> observed_whole_;
  /// The years' weights, in each region and in the whole pool. Each is empty where its years count alike.
  std::map<std::string, std::vector<double>> region_weights_;
  std::vector<double> whole_weights_;
};

/// Where a Gaussian copula makes the worst of these years too rare, this takes the t copula with the most degrees of
/// freedom, of 20, 10, 5 and 3, that does not, if there is one. Returns the pool's law under the copula that it leaves.
pool::YearLaw choose_copula(Case& model, std::span<const double> as_if, const Simulation& simulation, u64 draws,
                            Machine& machine);

}  // namespace granary::assess

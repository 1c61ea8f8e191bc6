#include "host/pool/assess/refits.hpp"

#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/pool/runs/parameter_uncertainty.hpp"

namespace granary::assess {
namespace {

// A refit's figures need only be exact beside the spread between refits.
constexpr u64 paths_per_refit = 4096;
constexpr u64 draws_per_refit = 1 << 16;
constexpr std::size_t fewest_for_a_range = 20;

// A fund's survival over all refits, at capitals from an eighth to 128 times the first fit's.
class SurvivalCurve {
 public:
  explicit SurvivalCurve(double capital) : capital_(capital) {}

  void add(const Histogram& peaks) {
    for (int point = 0; point < points; ++point) sums_[point] += peaks.share_at_most(capital_at(point)).value;
    ++refits_;
  }

  // Absent if even the largest falls short.
  [[nodiscard]] double capital_for(double survival) const {
    const double wanted = survival * refits_;
    const auto above = std::ranges::lower_bound(sums_, wanted);
    if (above == sums_.end()) return absent;
    if (above == sums_.begin()) return capital_at(0);
    return capital_at(above - sums_.begin() - (*above - wanted) / (*above - above[-1]));
  }

 private:
  static constexpr int points_per_doubling = 16;
  static constexpr int points = 10 * points_per_doubling + 1;
  [[nodiscard]] double capital_at(double point) const { return capital_ / 8 * std::exp2(point / points_per_doubling); }

  double capital_;
  std::array<double, points> sums_{};
  int refits_ = 0;
};

// Every fund twice: first priced under the refit, and then at the prices that were quoted.
pool::PreparedCase funds_under(const Case& refit, Study study, const pool::Prepared& quoted, Machine& machine) {
  study.cases[0].series = refit.series;
  study.cases[0].dependence = refit.dependence;
  std::vector<pool::Contract> held =
      pool::contracts_as_quoted(study.cases[0], study.simulation, quoted.cases[0], machine.pool());
  refit_shared_layer(study);
  pool::PreparedCase funds = prepare_funds(study, pool::PriceErrors::unwanted, machine);
  std::ranges::move(held, std::back_inserter(funds.contracts));
  return funds;
}

}  // namespace

Refits refit_book(const Book& book, const pool::Prepared& quoted, std::span<const double> capitals,
                  const Refitting& refitting, double cost_of_capital, Machine& machine, Notes& notes,
                  const Progress& progress, Digest& digest) {
  Study study = book.study;
  Simulation& simulation = study.simulation;
  const auto tail_paths = static_cast<u64>(20 / (1 - simulation.target_survival));
  simulation = lighter(simulation, std::max(paths_per_refit, tail_paths), draws_per_refit);
  std::vector<SurvivalCurve> curves(capitals.begin(), capitals.end());
  Refits refits;
  for (int resample = 0; resample < refitting.resamples; ++resample) {
    if (progress) progress("refits", resample, refitting.resamples);
    const std::optional<Case> refit =
        refitting.refit(batch::resampled_years(simulation.seed, resample, refitting.history_years));
    if (!refit) continue;
    const pool::PreparedCase funds = funds_under(*refit, study, quoted, machine);
    const auto add_if_held = [&](std::size_t fund, const Histogram& law) {
      if (fund >= curves.size()) curves[fund - curves.size()].add(law);
    };
    const std::vector<Peaks> peaks =
        draw_peaks(funds, simulation, machine, progress_as(progress, "refits", resample, refitting.resamples),
                   {resample * simulation.paths, &digest, add_if_held});
    std::vector<Costs>& costs = refits.costs.emplace_back();
    for (const Design& design : book.designs)
      costs.push_back(costs_of(design, funds.contracts, peaks, cost_of_capital));
  }
  if (const auto failed = refitting.resamples - std::ssize(refits.costs); failed > 0)
    notes.warn("{} of {} resamples of the years could not be fitted and are left out, so the ranges may be too narrow",
               failed, refitting.resamples);
  if (!refits.costs.empty() && refits.costs.size() < fewest_for_a_range)
    notes.warn("a range over only {} refits understates the doubt; raise --resamples until there are {} or more",
               refits.costs.size(), fewest_for_a_range);
  for (const Design& design : book.designs) {
    double& capital = refits.capital_with_doubt.emplace_back(refits.costs.empty() ? absent : 0);
    for (const std::size_t fund : design.funds())
      if (capitals[fund] > 0) capital += curves[fund].capital_for(simulation.target_survival);
  }
  return refits;
}

}  // namespace granary::assess

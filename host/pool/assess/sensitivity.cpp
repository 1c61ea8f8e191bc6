#include "host/pool/assess/sensitivity.hpp"

#include <cmath>
#include <numbers>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/copula/copula.hpp"

namespace granary::assess {
namespace {

// Each variant is set against the first fit on the same draws, so few are enough for a few percent.
constexpr u64 paths_per_variant = 8192;
constexpr u64 draws_per_variant = 1 << 16;
// An estimate's 90% interval reaches this many errors either way.
constexpr double errors_to_90 = 1.645;

// The loss model with one assumption changed.
struct Variant {
  std::string assumption;
  std::string setting;
  std::function<void(Case&)> change;
};

// To so many decimals, so that the label gives the setting exactly.
double to_decimals(double value, double scale) { return std::round(value * scale) / scale + 0.0; }

void add_drifts(const Estimate& drift, std::vector<Variant>& variants) {
  if (std::isnan(drift.value)) return;
  constexpr double fastest = 0.1;
  const auto add = [&](double errors, bool priced) {
    const double rate = to_decimals(std::clamp(drift.value + errors * drift.se, -fastest, fastest), 1e3);
    variants.push_back({priced ? "drift, priced" : "drift, unpriced", fmt::format("{:+.1f}% a year", 100 * rate),
                        [=](Case& model) { model.drift = {rate, priced}; }});
  };
  for (const double errors : {-errors_to_90, 0.0, errors_to_90}) add(errors, false);
  for (const double errors : {-errors_to_90, errors_to_90}) add(errors, true);
}

void add_persistences(const Estimate& persistence, const Case& fitted, std::vector<Variant>& variants) {
  if (std::isnan(persistence.value) || CopulaLaw::of(fitted.dependence).has_kendall()) return;
  constexpr double strongest = 0.9;
  for (const double errors : {-errors_to_90, 0.0, errors_to_90}) {
    const double value =
        to_decimals(std::clamp(persistence.value + errors * persistence.se, -strongest, strongest), 1e2);
    variants.push_back(
        {"persistence", fmt::format("{:.2f}", value), [=](Case& model) { model.dependence.persistence = value; }});
  }
}

// The Kendall's tau of the mean correlation between series, with each pair weighted by its liabilities.
double typical_kendall(const std::vector<std::vector<double>>& scores, const std::vector<double>& liabilities) {
  std::vector<double> pooled(scores.size());
  double own_squares = 0;
  for (std::size_t series = 0; series < liabilities.size(); ++series) {
    std::vector<double> column;
    column.reserve(scores.size());
    for (const std::vector<double>& year : scores) column.push_back(year[series]);
    const double weight = liabilities[series] / deviation_of(column);
    for (std::size_t year = 0; year < column.size(); ++year) pooled[year] += weight * column[year];
    own_squares += square(liabilities[series]);
  }
  const double correlation = (variance_of(pooled) - own_squares) / (square(sum_of(liabilities)) - own_squares);
  return std::min(2 / std::numbers::pi * std::asin(std::clamp(correlation, 0.0, 1.0)), most_kendall);
}

void add_copulas(const Case& fitted, const std::vector<std::vector<double>>& scores, std::vector<Variant>& variants) {
  if (fitted.series.size() < 2) return;
  const auto add = [&](const std::string& setting, const Dependence& other) {
    const Dependence& used = fitted.dependence;
    if (other.copula != used.copula || other.df != used.df)
      variants.push_back({"copula", setting, [=](Case& model) { model.dependence = other; }});
  };
  const double persistence = fitted.dependence.persistence;
  add("Gaussian", {.copula = Copula::gaussian, .scores = scores, .persistence = persistence});
  add("t, 3 degrees of freedom", {.copula = Copula::t, .df = 3, .scores = scores, .persistence = persistence});
  const double tau = to_decimals(typical_kendall(scores, pool::liabilities_of(fitted)), 1e2);
  if (persistence != 0 || std::isnan(tau)) return;
  add(fmt::format("Gumbel, tau {:.2f}", tau), {.copula = Copula::gumbel, .kendall = tau});
  add(fmt::format("Clayton, tau {:.2f}", tau), {.copula = Copula::clayton, .kendall = tau});
}

void add_families(const LossHistory& history, ThreadPool& threads, std::vector<Variant>& variants) {
  const std::size_t years = history.years().size();
  for (const std::string& family : default_fitting().margins.families) {
    Notes repeated;
    const std::optional<Case> refit =
        history.with_family(family).fit(LossHistory::first_years(years), years, threads, repeated);
    if (!refit) continue;
    variants.push_back({"families", "all " + family, [refitted = refit->series](Case& model) {
                          for (std::size_t i = 0; i < refitted.size(); ++i) {
                            model.series[i].family = refitted[i].family;
                            model.series[i].parameters = refitted[i].parameters;
                          }
                        }});
  }
}

void add_growths(const Case& fitted, std::vector<Variant>& variants) {
  const bool grows =
      std::ranges::any_of(fitted.series, [](const Series& series) { return series.liability_growth != 0; });
  const auto add = [&](const char* setting, double factor, double rise) {
    variants.push_back({"liability growth", setting, [=](Case& model) {
                          for (Series& series : model.series)
                            series.liability_growth = factor * series.liability_growth + rise;
                        }});
  };
  if (!grows) return add("3% of year 1's, each year", 0, 0.03);
  add("none", 0, 0);
  add("twice as fast", 2, 0);
}

std::vector<Variant> variants_of(const Case& fitted, const LossHistory& history, const history::TimePattern& pattern,
                                 ThreadPool& threads) {
  std::vector<Variant> variants;
  add_drifts(pattern.drift, variants);
  add_persistences(pattern.persistence, fitted, variants);
  add_copulas(fitted, history.scores(), variants);
  add_families(history, threads, variants);
  add_growths(fitted, variants);
  return variants;
}

// Every design under one loss model.
struct VariantRun {
  std::vector<Costs> costs;
  std::vector<Peaks> peaks;  // By fund.
};

VariantRun run_variant(const Findings& findings, Study study, Machine& machine, const Progress& progress,
                       Digest& digest) {
  Simulation& simulation = study.simulation;
  const auto tail_paths = static_cast<u64>(40 / (1 - simulation.target_survival));
  simulation = lighter(simulation, std::max(paths_per_variant, tail_paths), draws_per_variant);
  refit_shared_layer(study);
  const pool::PreparedCase funds = prepare_funds(study, pool::PriceErrors::unwanted, machine);
  VariantRun run{{}, draw_peaks(funds, simulation, machine, progress, {.digest = &digest})};
  for (const Design& design : findings.book.designs)
    run.costs.push_back(costs_of(design, funds.contracts, run.peaks, findings.settings.prices.cost_of_capital));
  return run;
}

// Each design's figures are those of the whole assessment, moved in the proportion that the fewer paths show.
class SensitivityRows {
 public:
  SensitivityRows(const Findings& findings, VariantRun unchanged)
      : findings_(findings), unchanged_(std::move(unchanged)) {
    for (const Design& design : findings.book.designs)
      assessed_.push_back({findings.capital(design).value, findings.capitals.sum({{&design, 0, 1}}).value});
  }

  [[nodiscard]] const VariantRun& unchanged() const { return unchanged_; }

  void add(const std::string& assumption, const std::string& setting, const VariantRun& run, double price_factor = 1) {
    const auto moved = [](double figure, double from, double to) {
      return from > 0 ? figure * to / from : figure + to;
    };
    std::vector<Costs> costs;
    for (std::size_t d = 0; d < assessed_.size(); ++d) {
      const double capital = moved(assessed_[d].capital, unchanged_.costs[d].capital, run.costs[d].capital);
      const double net_cost =
          price_factor * moved(assessed_[d].net_cost, unchanged_.costs[d].net_cost, run.costs[d].net_cost);
      costs.push_back({capital, net_cost, net_cost + findings_.settings.prices.cost_of_capital * capital});
    }
    const std::vector<Design>& designs = findings_.book.designs;
    const Design& best = findings_.recommended;
    const Costs& own = costs[&best - designs.data()];
    const auto cheapest = std::ranges::min_element(costs, {}, &Costs::yearly_cost);
    columns_.put("assumption", assumption, "what is changed");
    columns_.put("setting", setting, "what it is changed to");
    columns_.put("capital", own.capital, "the recommended design's capital", "money");
    columns_.put("yearly_cost", own.yearly_cost, "its yearly cost", "money");
    columns_.put("survival", survival_of(best, run),
                 "its survival on the capital that was recommended, for a design of one fund", "fraction");
    columns_.put("cheapest", designs[cheapest - costs.begin()].name, "the cheapest design");
    columns_.put("extra_cost", own.yearly_cost - cheapest->yearly_cost,
                 "the recommended design's yearly cost over that one's", "money");
    ++count_;
  }

  void store(Result& into) const {
    Result& group = into.add_group("sensitivity");
    group.add_index("variant", count_, 1);
    columns_.add_to(group);
  }

 private:
  [[nodiscard]] double survival_of(const Design& design, const VariantRun& run) const {
    if (!design.own_funds.empty()) return absent;
    return run.peaks[*design.shared_fund]
        .law.value()
        .share_at_most(unchanged_.peaks[*design.shared_fund].capital)
        .value;
  }

  const Findings& findings_;
  VariantRun unchanged_;
  std::vector<Costs> assessed_;
  Columns columns_{{"variant"}};
  std::size_t count_ = 0;
};

}  // namespace

void describe_sensitivity(const Findings& findings, const LossHistory& history, const history::TimePattern& pattern,
                          Machine& machine, Notes& notes, const Progress& progress, Digest& digest, Result& into) {
  const Study& fitted = findings.book.study;
  const std::vector<Variant> variants = variants_of(fitted.cases[0], history, pattern, machine.pool());
  const auto step = [&](std::size_t done) { return progress_as(progress, "assumptions", done, variants.size() + 1); };
  SensitivityRows rows(findings, run_variant(findings, fitted, machine, step(0), digest));
  for (std::size_t i = 0; i < variants.size(); ++i) {
    Study study = fitted;
    variants[i].change(study.cases[0]);
    try {
      rows.add(variants[i].assumption, variants[i].setting,
               run_variant(findings, std::move(study), machine, step(i + 1), digest));
    } catch (const InputError& error) {
      notes.warn("the tornado leaves out {} ({}): {}", variants[i].assumption, variants[i].setting, error.what());
    }
  }
  // Premiums carry the net cost of cover, so its price changes no capital.
  rows.add("price of cover", "half the net cost", rows.unchanged(), 0.5);
  rows.add("price of cover", "twice the net cost", rows.unchanged(), 2);
  rows.store(into);
}

}  // namespace granary::assess

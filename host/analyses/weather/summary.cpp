#include "host/analyses/weather/summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/analyses/weather/model.hpp"
#include "host/analyses/weather/payouts.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::weather {
namespace {

// Without an exponent or a suffix, so that figures can be compared and added up.
std::string in_full(double amount) { return std::abs(amount) >= 1000 ? format_count(amount) : format_number(amount); }

std::string years_between(double chance) { return chance > 1e-9 ? in_full(1 / chance) : "over a billion"; }

// Of the times that a station passed its return level, the share in which another did too, for pairs within a fifth of
// this distance. Absent if there were none.
double observed_joint_share(const Model& model, double period, double distance) {
  const Record& record = model.record;
  Matrix passed(model.stations.size(), record.years.size());  // 1, 0, or absent for a gap.
  for (std::size_t i = 0; i < passed.rows(); ++i)
    for (std::size_t t = 0; t < passed.columns(); ++t) {
      const double excess = model.sign() * (record.values(i, t) - model.return_level(i, period, record.years[t]));
      passed(i, t) = std::isnan(excess) ? absent : static_cast<double>(excess >= 0);
    }
  const Matrix distances = model.stations.distances();
  double passes = 0;
  double shared_passes = 0;
  for (std::size_t i = 0; i < passed.rows(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(distances(i, j) - distance) > distance / 5) continue;
      for (std::size_t t = 0; t < passed.columns(); ++t) {
        const double count = passed(i, t) + passed(j, t);
        if (count > 0) passes += count;
        if (count == 2) shared_passes += count;
      }
    }
  return passes > 0 ? shared_passes / passes : absent;
}

}  // namespace

std::string describe_model(const Result& result) {
  const Result& model = result.group("model");
  const std::vector<double> estimate = model.numbers("estimate");
  std::string text = fmt::format("Seasonal {} at {} stations", model.text("extreme"), model.array("station").size());
  if (model.has("year")) text += fmt::format(", {} to {}", model.numbers("year").front(), model.numbers("year").back());
  text += ": " + model.text("process") + (model.has("correlation") ? ", " + model.text("correlation") : "");
  text += fmt::format(", range {} km, smooth {}", in_full(estimate[0]), format_number(estimate[1]));
  return text + (std::isnan(estimate[2]) ? "." : ", dof " + format_number(estimate[2]) + ".");
}

std::string describe_joint_extremes(const Result& fit) {
  constexpr double period = 25;
  constexpr double below = 1 - 1 / period;
  const Model model = load_model(fit);
  const double distance = quantile_of_sorted(sorted_copy(fit.group("pairs").numbers("distance")), 0.5);
  const double both_below = std::pow(below, model.dependence.extremal_coefficient(distance));
  const double both_beyond = 1 - 2 * below + both_below;
  const double observed = observed_joint_share(model, period, distance);
  const std::string record =
      std::isnan(observed) ? ""
                           : fmt::format(" In the record's few such seasons it was {}.", format_percent(observed, 0));
  return fmt::format(
      "When a station passes its {}-year level, the model gives one {} km away (the median distance) a chance of {} of "
      "doing so in the same season.{} If stations were independent, it would be {}.",
      period, format_number(distance, 3), format_percent(both_beyond * period, 0), record,
      format_percent(1 / period, 0));
}

std::string describe_seasons(const Result& result) {
  const double year = result.number("year");
  return fmt::format("{} seasons{} on {}; digest {}", format_count(result.number("paths")),
                     std::isnan(year) ? "" : fmt::format(" of {}", year), result.text("device"), result.text("digest"));
}

std::string describe_method(const Result& fit) {
  if (fit.text("method") == "pairwise")
    return fmt::format("Pairwise likelihood over {} pairs on {} margins, with sandwich errors.",
                       format_count(fit.group("pairs").array("pair").size()),
                       fit.text("margins") == "gev" ? "GEV" : "rank");
  return fmt::format("Posterior medians by {}ABC: {} of {} draws kept, on {} triplets in {} groups.",
                     fit.text("method") == "abc" ? "" : "adaptive ", fit.group("model").array("draw").size(),
                     format_count(fit.number("draws")), format_count(fit.number("triplets")), fit.count("groups"));
}

Rows estimate_rows(const Result& fit) {
  Rows rows{{"Parameter", "Estimate", "Error", "2.5%", "97.5%"}};
  const std::vector<double> estimate = fit.group("model").numbers("estimate");
  for (std::size_t p = 0; p < estimate.size() && !std::isnan(estimate[p]); ++p) {
    rows.push_back({p == range_position ? "range (km)" : parameter_keys[p], in_full(estimate[p])});
    for (const char* name : {"se", "low", "high"}) rows.back().push_back(in_full(fit.numbers(name)[p]));
  }
  return rows;
}

Rows candidate_rows(const Result& fit) {
  Rows rows{{"Model", "Range (km)", "Smooth", "Dof", "Log-likelihood", "CLIC above best"}};
  const std::vector<double> clic = fit.numbers("candidate_clic");
  for (std::size_t i = 0; i < clic.size(); ++i) {
    rows.push_back({fit.values<std::string>("candidate")[i]});
    for (const double value : fit.row("candidate_estimate", i)) rows.back().push_back(in_full(value));
    rows.back().push_back(fmt::format("{:.2f}", fit.numbers("candidate_loglik")[i]));
    rows.back().push_back(format_count(clic[i] - clic[0]));
  }
  return rows;
}

Rows event_rows(const Result& events) {
  Rows rows{{"Event", "Chance", "Error", "Return period", "If independent", "Years it happened"}};
  const Result& model = events.group("model");
  const std::string record = model.has("year") ? fmt::format(" of {}", model.array("year").size()) : "";
  for (const std::string& name : events.values<std::string>("event")) {
    const auto at = [&, i = rows.size() - 1](const char* array) { return events.numbers(array)[i]; };
    // No occurrence in n seasons puts the chance below 3 / n, with 95% confidence.
    const double chance = at("probability");
    rows.push_back({name, format_percent(chance, 3), format_percent(at("probability_se"), 3),
                    chance > 0 ? years_between(chance) : "over " + in_full(events.number("paths") / 3),
                    years_between(at("independent_probability")), format_count(at("observed_years")) + record});
  }
  return rows;
}

Rows premium_rows(const Result& price) {
  Rows rows{{"Contract"}};
  for (const std::string& name : price.values<std::string>("contract")) rows.push_back({name});
  rows.push_back({"Portfolio"});
  const auto add = [&](const std::string& title, const std::string& array, std::size_t scenario) {
    std::vector<double> values = price.row(array, scenario);
    values.push_back(price.numbers("total_" + array)[scenario]);
    rows[0].push_back(title);
    for (std::size_t k = 0; k < values.size(); ++k) rows[k + 1].push_back(in_full(values[k]));
  };
  add("Expected", "expected", 0);
  add("Load", "load", 0);
  add("Premium", "premium", 0);
  if (price.has("model")) add("Error", "premium_se", 0);
  const std::vector<std::string> titles = scenario_titles(price);
  for (std::size_t scenario = 1; scenario < titles.size(); ++scenario) add(titles[scenario], "premium", scenario);
  return rows;
}

Rows load_rows(const Result& price, const std::string& order) {
  Rows rows{{"Contract", "Covariance share", "Event share", "Shapley", "Marginal variance", "Marginal surplus"}};
  const std::vector<std::string>& names = price.values<std::string>("contract");
  for (const std::string& name : names) rows.push_back({name});
  rows.push_back({"Sum"});
  const std::vector<double> loads = price.row(order, 0);
  for (std::size_t first = 0; first < loads.size(); first += names.size()) {
    for (std::size_t k = 0; k < names.size(); ++k) rows[k + 1].push_back(in_full(loads[first + k]));
    rows.back().push_back(in_full(sum_of(std::span(loads).subspan(first, names.size()))));
  }
  return rows;
}

Rows scenario_rows(const Result& price) {
  const std::vector<double> periods = price.numbers("period");
  constexpr std::size_t shown = 5;
  static_assert(payout_periods[shown] == 200, "the table shows the 1-in-200 payout");
  Rows rows{{"Scenario", "Expected", "Deviation", "Load", "Premium", "Against fitted",
             fmt::format("1 in {} payout", periods[shown])}};
  const std::vector<double> premiums = price.numbers("total_premium");
  for (const std::string& title : scenario_titles(price)) {
    const std::size_t i = rows.size() - 1;
    rows.push_back({title});
    for (const char* array : {"total_expected", "total_deviation", "total_load", "total_premium"})
      rows.back().push_back(in_full(price.numbers(array)[i]));
    rows.back().push_back(format_percent(i > 0 ? premiums[i] / premiums[0] - 1 : absent, 1));
    rows.back().push_back(in_full(price.row("total_quantile", i)[shown]));
  }
  return rows;
}

std::vector<std::string> scenario_titles(const Result& price) {
  std::vector<std::string> titles{"Fitted", "If independent", "With uncertainty"};
  titles.resize(price.array("scenario").size());
  return titles;
}

}  // namespace granary::weather

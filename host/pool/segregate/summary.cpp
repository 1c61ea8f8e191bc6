#include "host/pool/segregate/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/last_year.hpp"

namespace granary::segregate {
namespace {

std::string method_title(const std::string& method) {
  if (method == "ga") return "Genetic algorithm";
  if (method == "cv") return "CV rule";
  return method == "flat" ? "Flat share" : "Given split";
}

/// A method's variance over that of a flat share, which is the last trial.
double ratio_to_flat(const Result& trials, const std::string& name, std::size_t method) {
  const std::vector<double> variances = trials.numbers(name);
  return variances.back() > 0 ? variances[method] / variances.back() : absent;
}

std::string ratio_text(double ratio) { return std::isnan(ratio) ? "-" : fmt::format("{:.2f}", ratio); }

}  // namespace

std::string describe_split(const Result& split) {
  const auto& groups = split.values<std::string>("group");
  std::string text =
      fmt::format("Retain {} of {} units, with {} of the liability. The variance is {}",
                  format_count(std::ranges::count(groups, "retained")), format_count(groups.size()),
                  format_percent(split.number("retained_share")), format_number(split.number("variance"), 5));
  const double gap = split.number("gap");
  if (std::isnan(gap)) return text + ".";
  if (gap < 1e-8) return text + ", and is proved to be the least possible at this share, in these past years.";
  return text + fmt::format(". No split of this share can go below {}, so the gap is {}.",
                            format_number(split.number("lower_bound"), 5),
                            std::isinf(gap) ? "the whole of it" : format_number(100 * gap, 3) + "%");
}

std::string describe_held_out_test(const Result& split) {
  const std::vector<double> years = split.numbers("year");
  const std::size_t held = split.count("held_out_years");
  if (held == 0 || held >= years.size()) return "No years were held out, so these figures flatter the split.";
  const Result& trials = split.group("trials");
  const auto& methods = trials.values<std::string>("method");
  const bool by_cv = split.text("chosen_method") == "cv";
  const std::size_t method = std::ranges::find(methods, by_cv ? "cv" : "ga") - methods.begin();
  const double held_out = ratio_to_flat(trials, "held_out_variance", method);
  if (std::isnan(held_out)) return "A flat share has no variance in the held-out years, so they test nothing.";
  return fmt::format(
      "Trained on {} to {} alone, the {} left {} of the variance of keeping a flat share of everything. On {} to {}, "
      "which it had not seen, it left {}{}.",
      years.front(), years[years.size() - held - 1], by_cv ? "CV rule" : "genetic algorithm",
      ratio_text(ratio_to_flat(trials, "trained_variance", method)), years[years.size() - held], years.back(),
      ratio_text(held_out), held_out >= 1 ? ", and so did no better than a flat share" : ", which is the fairer guide");
}

TableRows trial_rows(const Result& split) {
  const Result& trials = split.group("trials");
  TableRows rows{{"Method", "Retained", "Variance, all years", "of flat", "Training years", "of flat", "Held-out years",
                  "of flat"}};
  for (const std::string& method : trials.values<std::string>("method")) {
    const std::size_t i = rows.size() - 1;
    rows.push_back({method_title(method), format_percent(trials.numbers("share")[i])});
    for (const char* name : {"variance", "trained_variance", "held_out_variance"}) {
      const double variance = trials.numbers(name)[i];
      rows.back().push_back(std::isnan(variance) ? "-" : fmt::format("{:.3e}", variance));
      rows.back().push_back(ratio_text(ratio_to_flat(trials, name, i)));
    }
  }
  if (split.count("held_out_years") == 0)
    for (auto& row : rows) row.resize(4);
  return rows;
}

TableRows unit_rows(const Result& split, std::size_t most) {
  const std::vector<double> weights = split.numbers("weight");
  std::vector<std::size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t unit) { return weights[unit]; });
  order.resize(std::min(most, order.size()));
  TableRows rows{{"Unit", "Group", "Liability", "Share", "Years", "Mean loss cost", "CV"}};
  for (const std::size_t unit : order) {
    const auto figure = [&](const char* name) { return split.values<double>(name)[unit]; };
    rows.push_back({split.values<std::string>("unit")[unit],
                    split.values<std::string>("group")[unit] + (figure("pinned") > 0 ? " (pinned)" : ""),
                    format_money(figure("liability")), format_percent(weights[unit]), format_count(figure("years")),
                    format_percent(figure("mean"), 1), ratio_text(figure("cv"))});
  }
  return rows;
}

TableRows frontier_rows(const Result& frontier) {
  TableRows rows{{"Model", "Retained", "Survival", "± se", "Mean surplus", "5th percentile", "Mean deficit"}};
  const auto& models = frontier.values<std::string>("model");
  const std::vector<double> shares = frontier.numbers("retained_share");
  for (std::size_t model = 0; model < models.size(); ++model)
    for (std::size_t point = 0; point < shares.size(); ++point) {
      const auto figure = [&](const char* name) { return frontier.row(name, point)[model]; };
      rows.push_back({models[model], format_percent(shares[point], 1), format_percent(figure("survival"), 1),
                      format_percent(figure(pool::error_name(frontier, "survival").c_str()), 1),
                      format_money(figure("surplus_mean")), format_money(figure("surplus_p05")),
                      format_money(figure("deficit_mean"))});
    }
  return rows;
}

}  // namespace granary::segregate

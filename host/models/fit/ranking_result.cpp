#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/fit/ranking.hpp"

namespace granary::fit {
namespace {

constexpr std::size_t density_points = 160;
constexpr std::size_t most_quantiles = 400;

void store_fits(const Ranking& ranking, Result& result) {
  std::vector<std::string> families;
  std::vector<std::string> labels;
  Columns each({"family"});
  Columns parameters({"parameter"});
  for (const RankedFit& fit : ranking.fits) {
    families.push_back(fit.family);
    each.put("loglik", fit.loglik, "log-likelihood");
    each.put("ks", fit.ks, "Kolmogorov-Smirnov distance");
    each.put("ks_p", fit.p.ks, "its bootstrap p-value");
    each.put("ad", fit.ad, "Anderson-Darling statistic");
    each.put("ad_p", fit.p.ad, "its bootstrap p-value");
    each.put("bootstrap_samples", fit.p.samples, "samples behind the p-values");
    each.put("aic", fit.aic, "Akaike's criterion");
    each.put("bic", fit.bic, "Schwarz's criterion");
    each.put("threshold_lr", fit.threshold.statistic, "twice the gain in log-likelihood over a threshold of 0");
    each.put("threshold_p", fit.threshold.p_value, "its p-value");
    each.put("remark", fit.remark, "a caution about the fit");
    const std::vector<std::string> names = parameter_names(fit.family);
    for (std::size_t i = 0; i < names.size(); ++i) {
      labels.push_back(fit.family + "." + names[i]);
      parameters.put("estimate", Estimate{fit.distribution->values()[i], fit.errors[i]}, "maximum-likelihood estimate");
    }
  }
  result.add_dimension("family", families, "best first");
  result.add_dimension("parameter", labels);
  each.add_to(result);
  parameters.add_to(result);
}

/// Freedman and Diaconis's bins, over all but the values that lie far out.
std::vector<double> bin_edges(const std::vector<double>& sorted) {
  const double lower = quantile_of_sorted(sorted, 0.25);
  const double upper = quantile_of_sorted(sorted, 0.75);
  const double spread = upper > lower ? upper - lower : sorted.back() - sorted.front();
  const double low = std::max(sorted.front(), lower - 6 * spread);
  const double high = std::min(sorted.back(), upper + 6 * spread);
  const auto bins = static_cast<int>(std::clamp((high - low) * std::cbrt(sorted.size()) / (2 * spread), 5.0, 60.0));
  std::vector<double> edges(bins + 1);
  for (int i = 0; i <= bins; ++i) edges[i] = std::lerp(low, high, static_cast<double>(i) / bins);
  return edges;
}

void store_densities(const Ranking& ranking, Result& result) {
  const std::vector<double>& sorted = ranking.sorted;
  const std::vector<double> edges = bin_edges(sorted);
  Columns bins({"bin"});
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const auto end = i + 2 == edges.size() ? std::ranges::upper_bound(sorted, edges[i + 1])
                                           : std::ranges::lower_bound(sorted, edges[i + 1]);
    bins.put("bin_low", edges[i], "lower edge");
    bins.put("bin_high", edges[i + 1], "upper edge");
    bins.put("bin_count", end - std::ranges::lower_bound(sorted, edges[i]), "values in the bin");
  }
  std::vector<double> xs(density_points);
  for (std::size_t i = 0; i < xs.size(); ++i) xs[i] = std::lerp(edges.front(), edges.back(), (i + 0.5) / xs.size());
  Columns curves({"family", "x"});
  for (const RankedFit& fit : ranking.fits)
    for (const double x : xs) curves.put("density", std::exp(fit.distribution->log_density(x)), "fitted density");
  result.add_index("bin", edges.size() - 1, 1);
  result.add_dimension("x", xs);
  bins.add_to(result);
  curves.add_to(result);
}

/// Every value of a short sample; of a long one, a thinning that keeps the tails.
void store_quantiles(const Ranking& ranking, Result& result) {
  const std::size_t size = ranking.sorted.size();
  std::vector<double> probabilities;
  std::vector<double> observed;
  for (std::size_t i = 0; i < size; i += 1 + (size > most_quantiles ? std::min(i, size - 1 - i) / 20 : 0)) {
    probabilities.push_back((i + 0.5) / size);
    observed.push_back(ranking.sorted[i]);
  }
  Columns fitted({"family", "probability"});
  for (const RankedFit& fit : ranking.fits)
    for (const double p : probabilities)
      fitted.put("fitted_quantile", fit.distribution->quantile(p), "fitted quantile");
  result.add_dimension("probability", probabilities, "(rank - 0.5) / n", "fraction");
  result.add("observed_quantile", {"probability"}, observed, "the value of that rank");
  fitted.add_to(result);
}

/// To the second digit of the standard error.
std::string estimate_text(Estimate found) {
  if (!(found.se > 0)) return format_number(found.value);
  const int decimals = 1 - static_cast<int>(std::floor(std::log10(found.se)));
  if (decimals > 9 || std::abs(found.value) > 1e15)
    return format_number(found.value) + " ± " + format_number(found.se, 2);
  if (decimals <= 0) return format_count(found.value) + " ± " + format_count(found.se);
  return fmt::format("{:.{}f} ± {:.{}f}", found.value, decimals, found.se, decimals);
}

std::string parameters_text(const Result& result, const std::string& family) {
  std::vector<std::string> parts;
  const auto& labels = result.values<std::string>("parameter");
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (!labels[i].starts_with(family + ".")) continue;
    const Estimate found{result.numbers("estimate")[i], result.numbers("estimate_se")[i]};
    parts.push_back(labels[i].substr(family.size() + 1) + " " + estimate_text(found));
  }
  return join(parts);
}

std::string fixed_text(double value, int decimals) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
}

}  // namespace

Result to_result(const Ranking& ranking) {
  Result result("fit");
  result.set("column", ranking.name);
  result.set("values", std::uint64_t{ranking.sorted.size()});
  result.set("criterion", criterion_names()[static_cast<int>(ranking.criterion)]);
  result.set("zero_probability", ranking.zero_probability);
  result.set("mean", mean_of(ranking.sorted));
  result.set("sd", deviation_of(ranking.sorted));
  store_fits(ranking, result);
  store_densities(ranking, result);
  store_quantiles(ranking, result);
  if (ranking.unfitted.empty()) return result;
  std::vector<std::string> families;
  std::vector<std::string> reasons;
  for (const Fit& fit : ranking.unfitted) {
    families.push_back(fit.family);
    reasons.push_back(fit.remark);
  }
  Result& group = result.add_group("unfitted");
  group.add_dimension("family", families);
  group.add("reason", {"family"}, reasons, "why the family has no fit");
  return result;
}

double parameter_of(const Result& result, const std::string& array, const std::string& family,
                    const std::string& name) {
  const auto& labels = result.values<std::string>("parameter");
  return result.values<double>(array).at(std::ranges::find(labels, family + "." + name) - labels.begin());
}

std::vector<std::vector<std::string>> ranking_rows(const Result& result) {
  std::vector<std::vector<std::string>> rows{
      {"Family", "Parameters ± se", "Log-likelihood", "KS", "p", "AD", "p", "AIC", "BIC"}};
  for (const std::string& family : result.values<std::string>("family")) {
    const auto figure = [&, i = rows.size() - 1](const char* name, int decimals) {
      return fixed_text(result.numbers(name)[i], decimals);
    };
    rows.push_back({family, parameters_text(result, family), figure("loglik", 2), figure("ks", 3), figure("ks_p", 3),
                    figure("ad", 3), figure("ad_p", 3), figure("aic", 1), figure("bic", 1)});
  }
  return rows;
}

std::vector<std::vector<std::string>> threshold_rows(const Result& result) {
  std::vector<std::vector<std::string>> rows{{"Test that the threshold is 0", "Likelihood ratio", "p"}};
  const auto& families = result.values<std::string>("family");
  for (std::size_t i = 0; i < families.size(); ++i)
    if (const double statistic = result.numbers("threshold_lr")[i]; !std::isnan(statistic))
      rows.push_back({families[i], fixed_text(statistic, 2), format_number(result.numbers("threshold_p")[i], 2)});
  return rows;
}

}  // namespace granary::fit

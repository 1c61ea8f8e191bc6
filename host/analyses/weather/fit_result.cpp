#include <algorithm>

#include "host/analyses/weather/columns.hpp"
#include "host/analyses/weather/fit.hpp"
#include "host/base/stats/special.hpp"

namespace granary::weather {
namespace {

// 95%: the posterior's middle, or normal in the logarithm.
void add_intervals(const Fit& fit, Result& result) {
  for (const auto& [name, p] : {std::pair{"low", 0.025}, {"high", 0.975}}) {
    std::vector<double> ends(3, absent);
    for (std::size_t i = 0; i < 3; ++i) {
      const double value = fit.model.dependence.parameters[i];
      if (std::isnan(fit.se[i])) continue;
      ends[i] = fit.model.posterior ? fit.model.posterior->quantile(i, p)
                                    : value * std::exp(normal_quantile(p) * fit.se[i] / value);
    }
    result.add(name, {"parameter"}, ends, "An end of the 95% interval");
  }
}

void add_candidates(const Fit& fit, Result& result) {
  const std::vector<PairwiseFit>& all = fit.candidates;
  result.add_dimension("candidate", column_of(all, [](const PairwiseFit& one) { return one.dependence.name(); }),
                       "The best first");
  result.add("candidate_estimate", {"candidate", "parameter"},
             rows_from(all, [](const PairwiseFit& one) { return one.dependence.parameters; }));
  result.add("candidate_se", {"candidate", "parameter"}, rows_from(all, &PairwiseFit::se), "Sandwich error");
  result.add("candidate_loglik", {"candidate"}, column_of(all, &PairwiseFit::loglik), "Pairwise log-likelihood");
  result.add("candidate_clic", {"candidate"}, column_of(all, &PairwiseFit::clic), "Less is better");
}

void add_margin_errors(const Fit& fit, Result& result) {
  result.add_dimension("station", fit.model.stations.names);
  for (const auto& entry : margin_members)
    result.add(std::string(entry.first) + "_se", {"station"},
               column_of(fit.margins, [&](const MarginFit& one) { return one.se.*entry.second; }));
  result.add("gev_loglik", {"station"}, column_of(fit.margins, &MarginFit::loglik));
}

void add_pairs(const Fit& fit, Result& group) {
  const std::vector<std::string>& names = fit.model.stations.names;
  group.add_index("pair", fit.pairs.size(), 1);
  group.add("first", {"pair"}, column_of(fit.pairs, [&](const StationPair& pair) { return names[pair.first]; }));
  group.add("second", {"pair"}, column_of(fit.pairs, [&](const StationPair& pair) { return names[pair.second]; }));
  group.add("distance", {"pair"}, column_of(fit.pairs, &StationPair::distance), "", "km");
  group.add("empirical", {"pair"}, fit.empirical, "Extremal coefficient by the F-madogram");
  group.add(
      "fitted", {"pair"},
      column_of(fit.pairs,
                [&](const StationPair& pair) { return fit.model.dependence.extremal_coefficient(pair.distance); }),
      "Extremal coefficient of the model");
}

void add_abc(const AbcOptions& options, const Fit& fit, Result& result) {
  result.set("digest", fit.model.posterior->digest);
  result.set("seed", fit.options.seed);
  result.set("draws", u64{options.draws} * (options.adaptive ? 2 : 1));
  result.set("triplets", u64{options.triplets});
  result.set("groups", u64{options.groups});
  result.set("effective_draws", fit.model.posterior->effective_size());
  result.add("prior_low", {"parameter"}, column_of(options.prior_low, std::identity{}));
  result.add("prior_high", {"parameter"}, column_of(options.prior_high, std::identity{}));
}

}  // namespace

Result fit_result(const Fit& fit) {
  Result result("weather_fit");
  const std::optional<AbcOptions>& abc = fit.options.abc;
  const char* abc_name = abc && abc->adaptive ? "adaptive-abc" : "abc";
  result.set("method", abc ? abc_name : "pairwise");
  result.set("margins", fit.options.rank_margins ? "rank" : "gev");
  result.set("loglik", fit.loglik);
  result.add_dimension("parameter", std::vector<std::string>(parameter_keys.begin(), parameter_keys.end()));
  result.add("se", {"parameter"}, column_of(fit.se, std::identity{}), abc ? "Posterior deviation" : "Sandwich error");
  add_intervals(fit, result);
  add_candidates(fit, result);
  add_margin_errors(fit, result);
  if (abc) add_abc(*abc, fit, result);
  store_model(fit.model, result);
  add_pairs(fit, result.add_group("pairs"));
  return result;
}

}  // namespace granary::weather

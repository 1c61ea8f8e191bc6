#include "host/analyses/index/run.hpp"

#include <algorithm>

#include "host/analyses/index/analysis.hpp"
#include "host/analyses/index/tables.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::index {
namespace {

using Numbers = std::vector<double>;

void store_premiums(const BandPremiums& premiums, Result& group) {
  group.set("premium", sum_of(premiums.premiums));
  group.add_index("band", premiums.premiums.size(), 1);
  group.add("observation_share", {"band"}, premiums.observation_shares, "P(N)", "fraction");
  group.add("loss_share", {"band"}, premiums.loss_shares, "P(H)", "fraction");
  group.add("band_premium", {"band"}, premiums.premiums, "", "money");
}

void store_copulas(const Analysis& found, Result& group) {
  std::vector<std::string> names;
  Numbers premiums;
  Columns columns({"copula"});
  for (const Candidate& fit : found.candidates) {
    const CopulaLaw& law = fit.copula.law;
    names.push_back(copula_name(law.kind));
    premiums.insert(premiums.end(), fit.premiums.premiums.begin(), fit.premiums.premiums.end());
    columns.put("rho", fit.copula.rho, "The copula's correlation");
    columns.put("df", law.has_df() ? law.df : absent, "Degrees of freedom");
    columns.put("theta", law.theta(), "The parameter of a Gumbel or Clayton copula");
    columns.put("loglik", fit.loglik, "Log pseudo-likelihood");
    columns.put("aic", fit.aic, "Akaike's criterion");
    columns.put("rmse", fit.rmse, "Against the empirical copula");
    columns.put("tail_dependence", fit.copula.tail_dependence(), "The limit of P(V < q | U < q)", "fraction");
  }
  group.set("chosen_copula", copula_name(found.chosen));
  group.add_dimension("copula", names);
  columns.add_to(group);
  group.add("band_premium_by_copula", {"copula", "band"}, premiums, "", "money");
}

void store_margins(const Analysis& found, Result& group) {
  for (std::size_t i = 0; i < 2; ++i) {
    Result& margin = group.add_group("margins").add_group(i == 0 ? "index" : "yield");
    store_survey(found.margins[i], margin);
    margin.set("normal_ks", found.normality[i].fit.ks);
    margin.set("normal_ks_p", found.normality[i].p.ks);
    margin.set("normal_ad", found.normality[i].fit.ad);
    margin.set("normal_ad_p", found.normality[i].p.ad);
  }
}

void store_performance(const std::vector<Performance>& sources, Result& group) {
  group.add_dimension("basis", std::vector<std::string>{"simulated", "integrated", "observed"});
  Columns columns({"basis"});
  for (const Performance& source : sources) {
    columns.put("expected_payout", source.expected_payout, "Discounted", "money");
    columns.put("payout_probability", source.payout_probability, "That anything is paid", "fraction");
    columns.put("poor_unpaid", source.poor_unpaid, "The share of poor yields that get no payout", "fraction");
    columns.put("good_paid", source.good_paid, "The share of good yields that get a payout", "fraction");
  }
  columns.add_to(group);
  group.add("band_probability", {"band"}, sources[integrated_basis].band_probabilities,
            "Under the index's fitted margin", "fraction");
}

// A normal or logistic margin reaches below 0, where rain and yields do not.
Numbers floored_like(const Numbers& observed, Numbers simulated) {
  if (std::ranges::min(observed) >= 0)
    for (double& value : simulated) value = std::max(value, 0.0);
  return simulated;
}

void simulate_and_store(const Analysis& found, const Request& request, Machine& machine, Digest& digest,
                        const Progress& progress, Result& group) {
  group.set("kendall", found.kendall);
  group.set("spearman", found.spearman);
  group.set("pearson", found.pearson);
  group.set("poor_yield", found.poor_yield);
  store_premiums(found.candidate(found.chosen).premiums, group);
  group.add("trigger", {"band"}, found.bands.triggers);
  group.add("payout", {"band"}, found.bands.payouts, "Of the sum insured", "fraction");
  store_copulas(found, group);
  store_margins(found, group);

  const Bands& bands = found.bands;
  const double sum = request.contract.discounted_sum();
  const Simulated simulated =
      simulate_pairs(found.law(), bands, found.poor_yield, request.simulation, machine, digest, progress);
  const Outcomes integrated = integrate_outcomes(found.law(), bands, found.poor_yield);
  const Outcomes observed = count_outcomes(bands, found.poor_yield, found.sample.index, found.sample.yield);
  std::vector<Performance> performances(basis_count);
  performances[simulated_basis] = performance_of(simulated.outcomes, bands, sum);
  performances[integrated_basis] = performance_of(integrated, bands, sum, /*exact=*/true);
  performances[observed_basis] = performance_of(observed, bands, sum);
  store_performance(performances, group);
  group.add_index("record", found.sample.index.size(), 1);
  group.add("observed_index", {"record"}, found.sample.index, "After any detrending");
  group.add("observed_yield", {"record"}, found.sample.yield, "After any detrending");
  group.add_index("draw", simulated.index.size(), 1);
  const char* const floored = "At least 0, unless an observation is negative";
  group.add("simulated_index", {"draw"}, floored_like(found.sample.index, simulated.index), floored);
  group.add("simulated_yield", {"draw"}, floored_like(found.sample.yield, simulated.yield), floored);
}

// A region that cannot be analysed does not stop the others.
void add_regions(const PairedRecords& records, const Request& request, Machine& machine, Notes& notes, Digest& digest,
                 const Progress& progress, Result& result) {
  std::vector<std::optional<Analysis>> analyses(records.regions.size());
  std::vector<std::string> problems(analyses.size());
  machine.pool().for_each(analyses.size(), [&](std::size_t i) {
    try {
      analyses[i] = analyse(records.regions[i], records, request, machine.pool());
    } catch (const InputError& error) {
      problems[i] = error.what();
    }
  });
  for (std::size_t i = 0; i < analyses.size(); ++i) {
    if (!analyses[i]) {
      notes.warn("{} counts only among all records together: {}", records.regions[i].name, problems[i]);
      continue;
    }
    review(*analyses[i], notes);
    Result& group = result.add_group("regions").add_group(fmt::format("region_{}", i + 1));
    group.set("region", records.regions[i].name);
    simulate_and_store(*analyses[i], request, machine, digest, progress_as(progress, "Regions", i, analyses.size()),
                       group);
  }
}

}  // namespace

Result run_request(const Request& request, Machine& machine, Notes& notes, const Progress& progress) {
  Result result("index");
  result.set("sum_insured", request.contract.sum_insured);
  result.set("rate", request.contract.rate);
  result.set("term", request.contract.term);
  if (request.stated) {
    store_premiums(*request.stated, result.add_group("all"));
    return result;
  }
  const PairedRecords records = read_records(request.records, notes);
  Analysis all;
  try {
    all = analyse(records.all, records, request, machine.pool());
  } catch (const InputError& error) {
    reject("{}: {}", records.source, error.what());
  }
  review(all, notes);
  Digest digest;
  digest.add(std::string_view("index 1"));
  simulate_and_store(all, request, machine, digest, progress_as(progress, "Pairs"), result.add_group("all"));
  add_regions(records, request, machine, notes, digest, progress, result);
  result.set("source", records.source);
  result.set("index", records.index_name);
  result.set("yield", records.yield_name);
  result.set("peril", peril_names()[static_cast<std::size_t>(request.contract.peril)]);
  result.set("paths", request.simulation.paths);
  result.set("seed", request.simulation.seed);
  result.set("digest", digest.hex());
  return result;
}

}  // namespace granary::index

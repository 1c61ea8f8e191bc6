#include "host/analyses/weather/price.hpp"

#include <algorithm>

#include "host/analyses/weather/columns.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/loads/loads.hpp"

namespace granary::weather {
namespace {

double total_deviation(const Moments& moments) {
  return std::sqrt(std::max(loads::total_variance(moments.covariance), 0.0));
}

Multipliers completed(Multipliers given, const Moments& moments, Notes& notes) {
  if (std::isnan(given.variance) && std::isnan(given.surplus)) {
    given.surplus = default_surplus_multiplier;
    notes.inform(
        "the portfolio's load is taken as {} standard deviations; --surplus-multiplier or --variance-multiplier sets "
        "it",
        given.surplus);
  }
  const double deviation = total_deviation(moments);
  if (std::isnan(given.variance)) given.variance = deviation > 0 ? given.surplus / deviation : 0;
  if (std::isnan(given.surplus)) given.surplus = given.variance * deviation;
  return given;
}

std::vector<loads::Loads> every_load(const Moments& moments, const Multipliers& multipliers) {
  const Matrix& covariance = moments.covariance;
  return {loads::covariance_share(moments.mean, covariance, multipliers.variance),
          loads::shared(covariance, moments.event_share, multipliers.variance),
          loads::shapley(covariance, multipliers.variance), loads::marginal_variance(covariance, multipliers.variance),
          loads::marginal_surplus(covariance, multipliers.surplus)};
}

// What is given for each contract, and then for the portfolio: the expected payout, the load and their sum.
struct Charges {
  Charges(const Moments& moments, double multiplier)
      : expected(moments.mean), load(loads::covariance_share(moments.mean, moments.covariance, multiplier).renewal) {
    expected.push_back(sum_of(expected));
    load.push_back(multiplier * loads::total_variance(moments.covariance));
    for (std::size_t k = 0; k < load.size(); ++k) premium.push_back(expected[k] + load[k]);
  }
  std::vector<double> expected;
  std::vector<double> load;
  std::vector<double> premium;
};

void add_charges(const std::vector<Payouts>& scenarios, double multiplier, Result& result) {
  for (const auto& [name, member] :
       {std::pair{"expected", &Charges::expected}, {"load", &Charges::load}, {"premium", &Charges::premium}}) {
    std::vector<double> values, errors, totals, total_errors;
    for (const Payouts& payouts : scenarios) {
      const std::vector<double> whole = Charges(payouts.moments, multiplier).*member;
      std::vector<std::vector<double>> parts;
      parts.reserve(payouts.batches.size());
      for (const Moments& batch : payouts.batches) parts.push_back(Charges(batch, multiplier).*member);
      for (std::size_t k = 0; k < whole.size(); ++k) {
        const std::vector<double> by_batch = column_of(parts, [&](const auto& part) { return part[k]; });
        const double error = deviation_of(by_batch) / std::sqrt(parts.size());
        const bool is_portfolio = k + 1 == whole.size();
        (is_portfolio ? totals : values).push_back(whole[k]);
        (is_portfolio ? total_errors : errors).push_back(error);
      }
    }
    result.add(name, {"scenario", "contract"}, values, "With the covariance-share load on renewal", "money");
    result.add(fmt::format("{}_se", name), {"scenario", "contract"}, errors, "Monte Carlo error", "money");
    result.add(fmt::format("total_{}", name), {"scenario"}, totals, "Of the portfolio", "money");
    result.add(fmt::format("total_{}_se", name), {"scenario"}, total_errors, "Monte Carlo error", "money");
  }
}

Result priced(const std::vector<std::string>& names, const std::vector<Payouts>& scenarios, Multipliers given,
              Notes& notes) {
  const Multipliers multipliers = completed(given, scenarios.front().moments, notes);
  Result result("weather_price");
  result.set("variance_multiplier", multipliers.variance);
  result.set("surplus_multiplier", multipliers.surplus);
  std::vector<std::string> labels{"fitted", "independent", "uncertain"};
  labels.resize(scenarios.size());
  result.add_dimension("scenario", labels);
  result.add_dimension("contract", names);
  result.add_dimension("other", names);
  result.add_dimension("method", std::vector<std::string>{"covariance_share", "event_share", "shapley",
                                                          "marginal_variance", "marginal_surplus"});
  add_charges(scenarios, multipliers.variance, result);
  result.add("covariance", {"scenario", "contract", "other"},
             rows_from(scenarios, [](const Payouts& one) { return one.moments.covariance.values(); }));
  result.add("total_deviation", {"scenario"},
             column_of(scenarios, [](const Payouts& one) { return total_deviation(one.moments); }),
             "Of the portfolio's payout", "money");
  for (const auto& order : {std::pair{"build_up", &loads::Loads::build_up}, {"renewal", &loads::Loads::renewal}})
    result.add(
        order.first, {"scenario", "method", "contract"},
        rows_from(scenarios,
                  [&](const Payouts& one) { return rows_from(every_load(one.moments, multipliers), order.second); }),
        "Risk load", "money");
  return result;
}

// Contracts on one station stay dependent.
Moments without_spatial_dependence(Moments moments, const std::vector<Contract>& contracts) {
  for (std::size_t k = 0; k < contracts.size(); ++k)
    for (std::size_t j = 0; j < contracts.size(); ++j)
      if (contracts[k].station != contracts[j].station) moments.covariance(k, j) = moments.event_share(k, j) = 0;
  return moments;
}

void check_tails(const Model& model, const std::vector<Contract>& contracts, Notes& notes) {
  std::vector<std::string> doubtful;
  for (const Contract& contract : contracts) {
    if (std::isnan(contract.rate) || !std::isnan(contract.limit)) continue;
    const double shape = model.margins[contract.station].shape;
    if (shape >= 0.5)
      reject(
          "contract '{}': the GEV of {} has shape {:.3g}, and from 0.5 a proportional payout has infinite variance; "
          "give it a limit",
          contract.name, model.stations.names[contract.station], shape);
    constexpr std::size_t shape_coordinate = 2;
    double shape_variance = 0;
    if (!model.margin_influence.empty())
      for (const Margin::Coordinates& year : model.margin_influence[contract.station])
        shape_variance += square(year[shape_coordinate]);
    // From a shape of 0.25 the fourth moment is infinite, and with it the variance of a simulated variance.
    if (shape >= 0.25 || shape + 3 * std::sqrt(shape_variance) >= 0.5) doubtful.push_back(contract.name);
  }
  if (!doubtful.empty())
    notes.warn(
        "the tail may be too heavy for simulated variances to settle, above all with parameter uncertainty; give a "
        "limit to {}",
        join(doubtful, 5));
}

void add_terms(const Model& model, const std::vector<Contract>& contracts, const Simulation& simulation, Result& result,
               Notes& notes) {
  result.add("station", {"contract"},
             column_of(contracts, [&](const Contract& one) { return model.stations.names[one.station]; }));
  result.add("strike", {"contract"}, column_of(contracts, &Contract::strike), "", model.units);
  result.add("limit", {"contract"}, column_of(contracts, &Contract::limit), "", model.units);
  result.add("amount", {"contract"}, column_of(contracts, &Contract::amount), "Flat payout", "money");
  result.add("rate", {"contract"}, column_of(contracts, &Contract::rate), "Payout per unit beyond the strike", "money");
  const auto chances = column_of(
      contracts, [&](const Contract& one) { return model.chance_beyond(one.station, one.strike, simulation.year); });
  result.add("probability", {"contract"}, chances, "Of a payout, from the GEV", "fraction");
  result.add("expected_exact", {"contract"},
             column_of(contracts, [&](const Contract& one) { return one.expected(model, simulation.year); }),
             "From the GEV, without simulation", "money");
  std::vector<std::string> rare;
  std::vector<std::string> certain;
  for (std::size_t k = 0; k < contracts.size(); ++k) {
    if (chances[k] * simulation.seasons < 30) rare.push_back(contracts[k].name);
    if (chances[k] > 0.999) certain.push_back(contracts[k].name);
  }
  if (!rare.empty())
    notes.warn("fewer than 30 simulated seasons are expected to reach the strike of {}; check it, or raise --paths",
               join(rare, 5));
  if (!certain.empty())
    notes.warn("nearly every season is beyond the strike of {}; check its units and sign", join(certain, 5));
}

}  // namespace

Result price_contracts(Machine& machine, const Model& model, const Simulation& simulation,
                       const std::vector<Contract>& contracts, Multipliers multipliers, Notes& notes,
                       const Progress& progress) {
  check_tails(model, contracts, notes);
  std::vector<Scenario> wanted{Scenario::fitted, Scenario::independent};
  if (!model.record.years.empty()) wanted.push_back(Scenario::uncertain);
  Digest digest;
  std::vector<Payouts> scenarios;
  scenarios.reserve(wanted.size());
  for (const Scenario scenario : wanted) {
    const Progress step = progress_as(progress, "Seasons", scenarios.size(), wanted.size());
    scenarios.push_back(simulate_payouts(machine, model, simulation, scenario, contracts, digest, step));
  }
  // Independence keeps its own tail. It takes the fitted moments, so that no noise enters the comparison of loads.
  const auto apart = [&](const Moments& moments) { return without_spatial_dependence(moments, contracts); };
  scenarios[1].moments = apart(scenarios[0].moments);
  scenarios[1].batches = column_of(scenarios[0].batches, apart);

  Result result = priced(column_of(contracts, &Contract::name), scenarios, multipliers, notes);
  describe_simulation(simulation, result);
  result.set("digest", digest.hex());
  add_terms(model, contracts, simulation, result, notes);
  if (const double longest = std::ranges::max(payout_periods); simulation.seasons < 10 * longest)
    notes.warn("payouts at return periods over {} years rest on fewer than 10 seasons, or are absent; use --paths {}",
               format_count(simulation.seasons / 10.0), 10 * longest);
  result.add_dimension("period", column_of(payout_periods, std::identity{}), "Return period", "year");
  result.add("total_quantile", {"scenario", "period"}, rows_from(scenarios, &Payouts::total_quantiles),
             "The portfolio's payout at a return period", "money");
  result.add("total_tail_mean", {"scenario", "period"}, rows_from(scenarios, &Payouts::total_tail_means),
             "Its mean from there up", "money");
  store_model(model, result);
  return result;
}

Result price_moments(const std::vector<std::string>& names, const Moments& moments, Multipliers multipliers,
                     Notes& notes) {
  return priced(names, {Payouts{moments}}, multipliers, notes);
}

}  // namespace granary::weather

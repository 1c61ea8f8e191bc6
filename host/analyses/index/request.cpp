#include "host/analyses/index/request.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/settings/reading_keys.hpp"
#include "host/base/settings/simulation_table.hpp"

namespace granary::index {
namespace {

constexpr std::size_t most_bands = 1000;

RecordsRequest read_records_request(const Setting& data) {
  data.allow(with_reading_keys({"file", "index", "yield", "region", "year", "first_year", "last_year", "detrend"}));
  for (const char* key : {"index", "yield"})
    if (data.find(key) == nullptr)
      reject("name the column of the {0} with --{0}, or with the key '{0}' under [data]", key);
  RecordsRequest request{data.at("file").data(), data.at("index").text(), data.at("yield").text(),
                         data.text_or("region", ""), data.text_or("year", "")};
  request.reading = reading_options_in(data);
  if (const Setting* year = data.find("first_year")) request.first_year = static_cast<int>(year->integer(0, 9999));
  if (const Setting* year = data.find("last_year")) request.last_year = static_cast<int>(year->integer(0, 9999));
  if (const Setting* detrend = data.find("detrend"))
    request.detrend = static_cast<Detrend>(detrend->choice({"none", "yield", "both"}));
  return request;
}

std::vector<std::string> read_families(const Setting* list) {
  if (list == nullptr) return {"lognormal", "normal", "gamma", "weibull", "logistic", "loglogistic"};
  if (list->texts().empty()) list->reject("needs one family at least");
  for (const Setting& family : list->items()) static_cast<void>(family.choice(family_names()));
  return list->texts();
}

FitRequest read_fit(const Setting& table) {
  table.allow({"index_families", "yield_families", "copula"});
  FitRequest options{read_families(table.find("index_families")), read_families(table.find("yield_families"))};
  if (const Setting* copula = table.find("copula"))
    options.copula = static_cast<CopulaChoice>(copula->choice(copula_choice_names()));
  return options;
}

std::vector<double> read_triggers(const Setting* list, Peril peril, Range range) {
  if (list == nullptr) return {};
  const std::vector<double> triggers = list->numbers(range);
  if (triggers.empty() || triggers.size() > most_bands) list->reject(fmt::format("needs 1 to {} values", most_bands));
  for (std::size_t i = 1; i < triggers.size(); ++i)
    if (peril == Peril::drought ? triggers[i] <= triggers[i - 1] : triggers[i] >= triggers[i - 1])
      list->reject(peril == Peril::drought ? "must rise for drought, since the driest band comes first"
                                           : "must fall for excess, since the wettest band comes first");
  return triggers;
}

Contract read_contract(const Setting& table) {
  table.allow({"peril", "triggers", "trigger_quantiles", "payouts", "poor_yield", "sum_insured", "rate", "term"});
  Contract contract{.poor_yield = table.optional_number("poor_yield"),
                    .sum_insured = table.number_or("sum_insured", 1, positive),
                    .rate = table.number_or("rate", 0, {-1, 1, true, false}),
                    .term = table.number_or("term", 1, {0, 100, false, false})};
  if (const Setting* peril = table.find("peril")) contract.peril = static_cast<Peril>(peril->choice(peril_names()));
  contract.triggers = read_triggers(table.find("triggers"), contract.peril, finite);
  contract.trigger_quantiles = read_triggers(table.find("trigger_quantiles"), contract.peril, open_unit_interval);
  if (!contract.triggers.empty() && !contract.trigger_quantiles.empty())
    table.at("trigger_quantiles").reject("give the triggers as values or as quantiles, not both");
  if (const Setting* payouts = table.find("payouts")) {
    contract.payouts = payouts->numbers(unit_interval);
    if (const std::size_t bands = contract.band_count(); contract.payouts.size() != bands)
      payouts->reject(fmt::format("needs {} shares, one for each trigger, not {}", bands, contract.payouts.size()));
  }
  return contract;
}

BandPremiums read_shares(const Setting& table, const Contract& contract) {
  table.allow({"observation_shares", "loss_shares"});
  const std::vector<double> observations = table.at("observation_shares").numbers(unit_interval);
  const std::vector<double> losses = table.at("loss_shares").numbers(unit_interval);
  if (losses.empty() || losses.size() != observations.size())
    table.at("loss_shares").reject("needs one share for each band, as many as observation_shares has");
  return premiums_from_shares(contract, observations, losses);
}

}  // namespace

Request read_request(const Setting& root) {
  root.allow({"data", "fit", "contract", "simulation", "bands"});
  Request request{.contract = read_contract(root.table("contract"))};
  if (const Setting* bands = root.find("bands")) {
    root.allow({"bands", "contract"});
    root.table("contract").allow({"sum_insured", "rate", "term"});
    request.stated = read_shares(*bands, request.contract);
    return request;
  }
  request.records = read_records_request(root.at("data"));
  request.fit = read_fit(root.table("fit"));
  const SimulationTable simulation(root, {"paths"});
  request.simulation = {simulation.paths(request.simulation.paths), simulation.seed()};
  return request;
}

}  // namespace granary::index

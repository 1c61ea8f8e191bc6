#include "host/analyses/weather/dependence.hpp"
#include "host/analyses/weather/margins.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

Json attribute_or_null(const Result& result, const char* name) {
  if (!result.has(name)) return nullptr;
  return std::visit([](const auto& value) { return Json(value); }, result.attribute(name));
}

void copy_attributes(const Result& result, std::initializer_list<const char*> names, Json& into) {
  for (const char* name : names) into[name] = attribute_or_null(result, name);
}

// An object for each label of a dimension.
Json named_objects(const Result& result, const char* dimension) {
  Json objects = Json::array();
  for (const std::string& name : result.values<std::string>(dimension)) objects.push_back({{"name", name}});
  return objects;
}

template <class T>
void set_each(Json& objects, const std::string& key, const std::vector<T>& values) {
  for (std::size_t i = 0; i < objects.size(); ++i) objects[i][key] = values[i];
}

Json process_json(const Result& result) {
  const Result& model = result.group("model");
  Json json{{"model", model.text("process")}, {"correlation", attribute_or_null(model, "correlation")}};
  for (std::size_t p = 0; p < 3; ++p) json[weather::parameter_keys[p]] = model.numbers("estimate")[p];
  json["extreme"] = model.text("extreme");
  return json;
}

Json candidate_processes_json(const Result& fit) {
  Json candidates = named_objects(fit, "candidate");
  for (std::size_t i = 0; i < candidates.size(); ++i)
    for (std::size_t p = 0; p < 3; ++p) {
      candidates[i][weather::parameter_keys[p]] = fit.row("candidate_estimate", i)[p];
      candidates[i][weather::parameter_keys[p] + std::string("_se")] = fit.row("candidate_se", i)[p];
    }
  set_each(candidates, "loglik", fit.numbers("candidate_loglik"));
  set_each(candidates, "clic", fit.numbers("candidate_clic"));
  return candidates;
}

Json price_scenario_json(const Result& price, std::size_t scenario) {
  Json json;
  Json contracts = named_objects(price, "contract");
  for (const std::string name : {"expected", "expected_se", "load", "load_se", "premium", "premium_se"}) {
    json[name] = price.numbers("total_" + name)[scenario];
    set_each(contracts, name, price.row(name, scenario));
  }
  json["deviation"] = price.numbers("total_deviation")[scenario];
  const std::size_t size = contracts.size();
  const std::vector<std::string>& methods = price.values<std::string>("method");
  for (const char* order : {"build_up", "renewal"}) {
    const std::vector<double> loads = price.row(order, scenario);
    for (std::size_t i = 0; i < loads.size(); ++i) contracts[i % size][order][methods[i / size]] = loads[i];
  }
  json["contracts"] = std::move(contracts);
  const std::vector<double> covariance = price.row("covariance", scenario);
  for (auto row = covariance.begin(); row != covariance.end(); row += size)
    json["covariance"].push_back(std::vector(row, row + size));
  json["tail"] = Json::array();
  for (std::size_t i = 0; price.has("period") && i < price.array("period").size(); ++i)
    json["tail"].push_back({{"return_period", price.numbers("period")[i]},
                            {"payout", price.row("total_quantile", scenario)[i]},
                            {"tail_mean", price.row("total_tail_mean", scenario)[i]}});
  return json;
}

}  // namespace

Json weather_fit_summary(const Result& fit) {
  const Result& model = fit.group("model");
  Json json = process_json(fit);
  copy_attributes(fit, {"loglik", "method", "margins"}, json);
  for (std::size_t p = 0; p < 3; ++p)
    for (const char* figure : {"se", "low", "high"})
      json[weather::parameter_keys[p] + std::string("_") + figure] = fit.numbers(figure)[p];
  json["years"] = model.array("year").size();
  json["pairs"] = fit.group("pairs").array("pair").size();
  json["centre_year"] = model.number("centre_year");
  copy_attributes(fit, {"draws", "effective_draws", "digest", "device"}, json);
  json["candidates"] = candidate_processes_json(fit);
  Json& stations = json["stations"] = named_objects(fit, "station");
  for (const auto& [name, member] : weather::margin_members) {
    set_each(stations, name, model.numbers(name));
    set_each(stations, name + std::string("_se"), fit.numbers(name + std::string("_se")));
  }
  set_each(stations, "loglik", fit.numbers("gev_loglik"));
  return json;
}

Json weather_events_summary(const Result& result) {
  Json json = process_json(result);
  copy_attributes(result, {"paths", "seed", "year", "digest", "device"}, json);
  Json& events = json["events"] = named_objects(result, "event");
  set_each(events, "at_least", result.values<std::uint64_t>("at_least"));
  for (const char* name :
       {"probability", "probability_se", "return_period", "independent_probability", "observed_years"})
    set_each(events, name, result.numbers(name));
  return json;
}

// The fitted scenario stands at the top, and the others under their names.
Json weather_price_summary(const Result& price) {
  Json json = price.has("model") ? process_json(price) : Json::object();
  copy_attributes(price, {"paths", "seed", "year", "digest", "device", "variance_multiplier", "surplus_multiplier"},
                  json);
  json.update(price_scenario_json(price, 0));
  if (price.has("model")) {
    set_each(json["contracts"], "station", price.values<std::string>("station"));
    for (const char* name : {"probability", "expected_exact"}) set_each(json["contracts"], name, price.numbers(name));
  }
  const std::size_t scenarios = price.array("scenario").size();
  json["independent"] = scenarios > 1 ? price_scenario_json(price, 1) : Json();
  json["uncertain"] = scenarios > 2 ? price_scenario_json(price, 2) : Json();
  return json;
}

}  // namespace granary::api

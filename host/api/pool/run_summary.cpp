#include "host/api/pool/run_summary.hpp"

#include "host/base/results/json.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/pool/simulation/measures.hpp"

namespace granary::api {
namespace {

Json model_json(const Result& run, std::size_t m) {
  const pool::LastYear model(run, m);
  Json entry{{"name", run.values<std::string>("model")[m]},
             {"case", run.values<std::string>("case")[m]},
             {"paths", static_cast<std::uint64_t>(model["paths"])}};
  const auto add = [&](const std::string& name) {
    for (const char* suffix : {"", "_se", "_total_se"})
      if (model.has(name + suffix)) entry[name + suffix] = model[name + suffix];
  };
  for (const pool::Measure& measure : pool::measures(pool::Shown::summary)) add(measure.name);
  for (const char* name : {"survival_gap", "survival_pricing_se", "surplus_pricing_se", "capital_low", "capital_high"})
    add(name);
  return entry;
}

Json run_json(const Result& run) {
  Json summary{{"digest", run.text("digest")},
               {"device", run.text("device")},
               {"draws", run.count("draws")},
               {"title", run.text("title")},
               {"seed", run.count("seed")},
               {"years", run.array("year").size()},
               {"target_survival", run.number("target_survival")},
               {"tail_level", run.number("tail_level")},
               {"models", Json::array()}};
  for (std::size_t m = 0; m < run.array("model").size(); ++m) summary["models"].push_back(model_json(run, m));
  for (const auto& [group, dimension] : {std::pair{"treaties", "treaty"}, {"members", "member"}, {"doubt", "model"}})
    summary[group] = run.has(group) ? json_rows(run.group(group), dimension) : Json::array();
  summary["checks"] = run.has("checks") ? checks_json(run) : Json::array();
  add_submission_json(run, summary);
  add_time_pattern_json(run, summary);
  if (run.has("doubt")) summary["doubt_digest"] = run.group("doubt").text("digest");
  if (run.has("study_file")) summary["study_file"] = run.text("study_file");
  return summary;
}

}  // namespace

Json named_models_json(const Result& group) {
  Json models = json_rows(group, "model");
  for (Json& model : models) {
    const Json name = model["model"];
    model.erase("model");
    model["name"] = name;
  }
  return models;
}

Json checks_json(const Result& result) {
  Json checks = json_rows(result.group("checks"), "case");
  for (Json& check : checks)
    for (const char* count : {"years", "outside"}) check[count] = check[count].get<int>();
  return checks;
}

void add_time_pattern_json(const Result& result, Json& summary) {
  if (!result.has("time_pattern")) return;
  for (const char* name : {"drift", "drift_se", "persistence", "persistence_se"})
    summary["time_pattern"][name] = result.group("time_pattern").number(name);
}

void add_submission_json(const Result& run, Json& summary) {
  const Result& tails = run.group("return_periods");
  Json amounts = json_rows(tails, "amount");
  for (std::size_t i = 0; i < amounts.size(); ++i) {
    amounts[i]["years"] = tails.numbers("return_period");
    for (const char* name : {"loss", "tail_mean"}) amounts[i][name] = tails.row(name, i);
  }
  summary["return_periods"] = amounts;
  summary["regions"] = json_rows(run.group("regions_in_pool"), "region");
}

Result deliver_run(Result run, Call& call) {
  Json summary = run_json(run);
  return call.deliver(std::move(run), std::move(summary));
}

}  // namespace granary::api

#include "host/cli/run_summary.hpp"

#include <cmath>
#include <numeric>

#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/pool/simulation/last_year.hpp"

namespace granary::cli {
namespace {

using pool::LastYear;
using TextRows = std::vector<std::vector<std::string>>;

Json model_json(const Result& run, std::size_t m) {
  const LastYear model(run, m);
  Json entry{{"name", run.values<std::string>("model")[m]},
             {"case", run.values<std::string>("case")[m]},
             {"paths", static_cast<std::uint64_t>(model["paths"])}};
  for (const char* name :
       {"initial_surplus", "survival", "survival_se", "survival_pricing_se", "survival_gap", "survival_gap_se",
        "surplus_mean", "surplus_mean_se", "surplus_pricing_se", "surplus_sd", "surplus_sd_se"})
    entry[name] = model[name];
  for (const int percent : {5, 50, 95}) {
    entry[fmt::format("surplus_p{:02}", percent)] = model.percentile(percent).value;
    entry[fmt::format("surplus_p{:02}_se", percent)] = model.percentile(percent).se;
  }
  for (const char* name : {"deficit_mean", "deficit_mean_se", "capital", "capital_se", "capital_low", "capital_high",
                           "var", "var_se", "tvar", "tvar_se"})
    entry[name] = model[name];
  for (const char* name : {"premium", "expected_claims", "treaty_cost"}) entry[name] = run.row(name, m).front();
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
  if (run.has("doubt")) summary["doubt_digest"] = run.group("doubt").text("digest");
  if (run.has("study_file")) summary["study_file"] = run.text("study_file");
  return summary;
}

std::string ranking(const Result& run, std::vector<std::size_t> models, const std::string& heading) {
  if (models.empty()) return {};
  std::ranges::stable_sort(models, std::greater(), [&](std::size_t m) { return LastYear(run, m)["survival"]; });
  TextRows rows{{"Rank", heading, "Initial", "Survival", "Mean surplus", "5%", "95%", "Deficit",
                 fmt::format("Capital for {:g}%", 100 * run.number("target_survival"))}};
  for (const std::size_t m : models) {
    const LastYear model(run, m);
    rows.push_back({std::to_string(rows.size()), run.values<std::string>("model")[m],
                    format_money(model["initial_surplus"]), format_share(model.estimate("survival")),
                    format_money(model["surplus_mean"]), format_money(model.percentile(5).value),
                    format_money(model.percentile(95).value), format_money(model["deficit_mean"]),
                    format_money(model["capital"])});
  }
  return "\n" + format_table(rows, 2);
}

struct Shown {
  const char* heading;
  const char* array;
};

// Text as it is, and numbers by their units.
std::string group_table(const Result& run, const std::string& name, const std::string& title,
                        const std::vector<Shown>& columns) {
  if (!run.has(name)) return {};
  const Result& group = run.group(name);
  TextRows rows(group.array(columns[0].array).size() + 1);
  std::size_t text_columns = 0;
  for (const auto& [heading, array] : columns) {
    rows[0].emplace_back(heading);
    const auto* texts = std::get_if<std::vector<std::string>>(&group.array(array).values);
    text_columns += texts != nullptr;
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const double value = texts != nullptr ? absent : group.row(array, i - 1).front();
      const std::string number = group.array(array).units == "money" ? format_money(value) : format_percent(value);
      rows[i].push_back(texts != nullptr ? (*texts)[i - 1] : number);
    }
  }
  return "\n" + title + "\n" + format_table(rows, text_columns);
}

std::string run_text(const Result& run, double seconds) {
  std::vector<std::size_t> pools;
  std::vector<std::size_t> alone;
  const std::vector<double> regions = run.numbers("regions");
  for (std::size_t m = 0; m < regions.size(); ++m)
    (regions[m] > 1 || std::ranges::max(regions) == 1 ? pools : alone).push_back(m);
  return (run.text("title").empty() ? "" : run.text("title") + "\n") +
         fmt::format("After {} years, over {} paths:\n", run.array("year").size(),
                     format_count(std::ranges::max(run.numbers("paths")))) +
         ranking(run, pools, "Model") + ranking(run, alone, "Region alone") +
         group_table(run, "treaties", "Treaties in the first year:",
                     {{"Model", "model"},
                      {"Treaty", "name"},
                      {"Attachment", "attachment"},
                      {"Width", "width"},
                      {"Cost", "cost"},
                      {"Expected recovery", "expected_recovery"},
                      {"Price error", "expected_recovery_se"},
                      {"Exhausted", "exhaustion_probability"}}) +
         group_table(run, "members", "Who pays what:",
                     {{"Model", "model"},
                      {"Region", "region"},
                      {"Survival alone", "survival_alone"},
                      {"pooled", "survival_pooled"},
                      {"Capital alone", "capital_alone"},
                      {"pooled", "capital_pooled"},
                      {"TVaR part", "tvar_contribution"},
                      {"Load", "load"}}) +
         group_table(run, "doubt", "Survival if the history had fallen otherwise:",
                     {{"Model", "model"},
                      {"As fitted", "survival"},
                      {"Monte Carlo error", "survival_se"},
                      {"5%", "survival_low"},
                      {"Median", "survival_median"},
                      {"95%", "survival_high"}}) +
         fmt::format("\n{} loss draws on {} in {:.2f} s. Digest {}\n", format_count(run.count("draws")),
                     run.text("device"), seconds, run.text("digest"));
}

}  // namespace

Json json_rows(const Result& group, const std::string& dimension) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < group.array(dimension).size(); ++i) {
    Json& row = rows.emplace_back();
    for (const Array& array : group.arrays()) {
      if (array.dimensions.front() != dimension || (array.dimensions.size() > 1 && array.dimensions[1] != "year"))
        continue;
      if (const auto* texts = std::get_if<std::vector<std::string>>(&array.values))
        row[array.name] = (*texts)[i];
      else if (!array.is_dimension())
        row[array.name] = group.row(array.name, i).front();
    }
  }
  return rows;
}

std::string format_share(Estimate share) {
  const int decimals = share.se > 0 ? std::clamp(static_cast<int>(-std::floor(std::log10(100 * share.se))), 2, 6) : 2;
  return std::isnan(share.se)
             ? format_percent(share.value)
             : fmt::format("{} ± {:.{}f}", format_percent(share.value, decimals), 100 * share.se, decimals);
}

void deliver_run(Output& output, Result& run) { output.deliver(run, run_json(run), run_text(run, output.seconds())); }

}  // namespace granary::cli

#include "host/api/analyses/summaries.hpp"
#include "host/base/results/json.hpp"
#include "host/models/fit/margin_survey.hpp"

namespace granary::api {
namespace {

// One family's part of an array over the dimension "parameter", by the parameters' names.
Json parameters_json(const Result& ranking, const std::string& array, const std::string& family) {
  Json parameters;
  for (const std::string& name : parameter_names(family))
    parameters[name] = fit::parameter_of(ranking, array, family, name);
  return parameters;
}

Json ranked_fit_json(const Result& result, std::size_t rank) {
  const std::string& family = result.values<std::string>("family")[rank];
  const std::string& remark = result.values<std::string>("remark")[rank];
  Json entry{{"family", family},
             {"parameters", parameters_json(result, "estimate", family)},
             {"standard_errors", parameters_json(result, "estimate_se", family)}};
  for (const char* name : {"loglik", "ks", "ks_p", "ad", "ad_p"}) entry[name] = result.numbers(name)[rank];
  entry["bootstrap_samples"] = static_cast<int>(result.numbers("bootstrap_samples")[rank]);
  for (const char* name : {"aic", "bic", "threshold_lr", "threshold_p"}) entry[name] = result.numbers(name)[rank];
  entry["remark"] = remark.empty() ? Json() : Json(remark);
  return entry;
}

}  // namespace

Json fit_summary(const Result& result) {
  Json summary{{"column", result.text("column")},
               {"values", result.count("values")},
               {"zero_probability", result.number("zero_probability")},
               {"criterion", result.text("criterion")},
               {"fits", Json::array()},
               {"unfitted", result.has("unfitted") ? json_rows(result.group("unfitted"), "family") : Json::array()}};
  for (std::size_t rank = 0; rank < result.array("family").size(); ++rank)
    summary["fits"].push_back(ranked_fit_json(result, rank));
  return summary;
}

Json surveys_json(const Result& groups) {
  Json all = Json::array();
  for (const Result& group : groups.groups()) {
    Json survey{{"name", group.text("variable")}, {"count", group.count("count")}};
    for (const char* name : fit::figure_names) survey[name] = group.number(name);
    for (const std::string& family : group.values<std::string>("family")) {
      Json entry{{"family", family}, {"parameters", parameters_json(group, "estimate", family)}};
      for (const char* name : {"loglik", "aic", "ks", "ks_p", "ad", "ad_p", "threshold_p"})
        entry[name] = group.values<double>(name)[survey["fits"].size()];
      survey["fits"].push_back(entry);
    }
    all.push_back(survey);
  }
  return all;
}

}  // namespace granary::api

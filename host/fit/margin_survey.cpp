#include "host/fit/margin_survey.hpp"

#include <algorithm>

#include "host/core/estimate_text.hpp"
#include "host/core/fail.hpp"
#include "host/core/words.hpp"
#include "host/io/json.hpp"
#include "host/stats/describe.hpp"

namespace granary::fit {
namespace {

constexpr std::size_t parameter_slots = 3;
constexpr std::array figure_names{"mean", "deviation", "least", "median", "most", "skewness", "kurtosis"};
constexpr std::array statistic_names{"loglik", "aic", "ks", "ad", "ks_p", "ad_p", "threshold_p"};

}  // namespace

const Distribution& MarginSurvey::best() const {
  if (fits.front().distribution) return *fits.front().distribution;
  std::vector<std::string> reasons(fits.size());
  std::ranges::transform(fits, reasons.begin(), [](const Fit& fit) { return fit.family + " (" + fit.remark + ")"; });
  reject("no family can be fitted to {}: {}", name, join(reasons));
}

MarginSurvey survey_margin(std::string name, std::vector<double> values, const std::vector<std::string>& families) {
  std::vector<Fit> fits = rank_families(families, values, Criterion::ad);
  return {std::move(name), std::move(values), std::move(fits)};
}

void store(const MarginSurvey& survey, Result& group) {
  const std::vector<double> sorted = sorted_copy(survey.values);
  const std::array figures{mean_of(sorted), deviation_of(sorted), sorted.front(),     quantile_of_sorted(sorted, 0.5),
                           sorted.back(),   skewness_of(sorted),  kurtosis_of(sorted)};
  group.set("variable", survey.name);
  group.set("count", std::uint64_t{sorted.size()});
  for (std::size_t i = 0; i < figures.size(); ++i) group.set(figure_names[i], figures[i]);

  std::vector<std::string> families, descriptions, remarks;
  std::vector<double> parameters;
  std::array<std::vector<double>, statistic_names.size()> columns;
  for (const Fit& fit : survey.fits) {
    const PValues p = survey.p_values.empty() ? PValues{} : survey.p_values[families.size()];
    const std::array row{fit.loglik, fit.aic, fit.ks, fit.ad, p.ks, p.ad, test_threshold(fit, sorted).p_value};
    for (std::size_t i = 0; i < row.size(); ++i) columns[i].push_back(row[i]);
    families.push_back(fit.family);
    descriptions.push_back(fit.distribution ? describe(*fit.distribution) : fit.family);
    remarks.push_back(fit.remark);
    if (fit.distribution) std::ranges::copy(fit.distribution->values(), std::back_inserter(parameters));
    parameters.resize(families.size() * parameter_slots, absent);
  }
  group.add_dimension("family", families, "Best first, by the Anderson-Darling statistic");
  group.add_index("parameter", parameter_slots, 1);
  group.add("parameters", {"family", "parameter"}, parameters, "In the family's own order");
  group.add("fit", {"family"}, descriptions);
  group.add("remark", {"family"}, remarks);
  for (std::size_t i = 0; i < columns.size(); ++i) group.add(statistic_names[i], {"family"}, columns[i]);
}

SurveyRows figure_rows(const Result& groups) {
  SurveyRows rows{
      {"Variable", "Best fit", "Count", "Mean", "Deviation", "Least", "Median", "Most", "Skewness", "Kurtosis"}};
  for (const Result& group : groups.groups()) {
    const bool fitted = !std::isnan(group.numbers("loglik").at(0));
    rows.push_back({group.text("variable"), fitted ? group.values<std::string>("family").at(0) : "-",
                    format_count(group.count("count"))});
    for (const char* name : figure_names) rows.back().push_back(format_amount(group.number(name)));
  }
  return rows;
}

SurveyRows ranking_rows(const Result& group) {
  constexpr std::array headers{"Log-likelihood", "AIC", "KS", "AD", "p (KS)", "p (AD)", "p (threshold 0)"};
  SurveyRows rows{{"Fit"}};
  for (const std::string& fit : group.values<std::string>("fit")) {
    const std::string& remark = group.values<std::string>("remark").at(rows.size() - 1);
    rows.push_back({remark.empty() ? fit : fmt::format("{}: {}", fit, remark)});
  }
  for (std::size_t column = 0; column < headers.size(); ++column) {
    const std::vector<double> values = group.numbers(statistic_names[column]);
    if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
    rows[0].emplace_back(headers[column]);
    for (std::size_t i = 0; i < values.size(); ++i)
      rows.at(i + 1).push_back(format_number(values[i], column < 2 ? 6 : 3));
  }
  return rows;
}

Json surveys_json(const Result& groups) {
  Json all = Json::array();
  for (const Result& group : groups.groups()) {
    Json survey{{"name", group.text("variable")}, {"count", group.count("count")}};
    for (const char* name : figure_names) survey[name] = group.number(name);
    const std::vector<std::string>& families = group.values<std::string>("family");
    survey["fits"] = Json::array();
    for (std::size_t i = 0; i < families.size() && !std::isnan(group.numbers("loglik")[i]); ++i) {
      Json fit{{"family", families[i]}};
      const std::vector<std::string> names = parameter_names(families[i]);
      for (std::size_t j = 0; j < names.size(); ++j) fit["parameters"][names[j]] = group.row("parameters", i)[j];
      for (const char* name : statistic_names) fit[name] = group.numbers(name)[i];
      survey["fits"].push_back(fit);
    }
    all.push_back(survey);
  }
  return all;
}

}  // namespace granary::fit

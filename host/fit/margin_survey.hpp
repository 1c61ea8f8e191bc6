#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/fit/inference.hpp"
#include "host/io/result.hpp"

/// The descriptive figures and ranked families of one variable, for commands that fit margins on the way to something
/// else.
namespace granary::fit {

struct MarginSurvey {
  std::string name;
  std::vector<double> values;
  std::vector<Fit> fits;          ///< By the Anderson-Darling statistic, best first.
  std::vector<PValues> p_values;  ///< Of each fit, if they were asked for.

  /// Throws InputError, with each family's reason, if none could be fitted.
  [[nodiscard]] const Distribution& best() const;
};

MarginSurvey survey_margin(std::string name, std::vector<double> values, const std::vector<std::string>& families);

/// Fills a group of its own. The functions below read such groups.
void store(const MarginSurvey& survey, Result& group);

using SurveyRows = std::vector<std::vector<std::string>>;

/// A row for each subgroup of `groups`, under a header. Two columns are text.
SurveyRows figure_rows(const Result& groups);
/// A row for each family, under a header. Columns with no values are left out.
SurveyRows ranking_rows(const Result& group);
/// An object for each subgroup of `groups`.
nlohmann::ordered_json surveys_json(const Result& groups);

}  // namespace granary::fit

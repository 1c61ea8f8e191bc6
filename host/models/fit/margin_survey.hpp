#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/models/fit/ranking.hpp"

/// Rankings and descriptive figures as parts of another command's result.
namespace granary::fit {

/// Ranks the families by the Anderson-Darling statistic, with `bootstrap` samples for the p-values. Throws InputError
/// if none can be fitted. Thread-safe.
Ranking survey_margin(const std::string& name, const std::vector<double>& values,
                      const std::vector<std::string>& families, ThreadPool& pool, int bootstrap = 0,
                      std::uint64_t seed = 1);

inline const Distribution& best_of(const Ranking& ranking) { return *ranking.fits.front().distribution; }

/// Fills a group of its own, which ranking_rows(), threshold_rows() and the functions below can read.
void store_survey(const Ranking& ranking, Result& group);

/// A row for each subgroup of `groups`, under a header. Two columns are text.
std::vector<std::vector<std::string>> figure_rows(const Result& groups);

/// An object for each subgroup of `groups`.
nlohmann::ordered_json surveys_json(const Result& groups);

}  // namespace granary::fit

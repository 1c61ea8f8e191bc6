#pragma once

#include <array>

#include "host/models/fit/ranking.hpp"

/// Rankings and descriptive figures as parts of another command's result.
namespace granary::fit {

/// Ranks the families by the Anderson-Darling statistic, with `bootstrap` samples for the p-values. Throws InputError
/// if none can be fitted. Thread-safe.
Ranking survey_margin(const std::string& name, const std::vector<double>& values,
                      const std::vector<std::string>& families, ThreadPool& pool, int bootstrap = 0,
                      std::uint64_t seed = 1);

inline const Distribution& best_of(const Ranking& ranking) { return *ranking.fits.front().distribution; }

/// The descriptive figures that a survey stores.
inline constexpr std::array figure_names{"mean", "sd", "least", "median", "most", "skewness", "kurtosis"};

/// Fills a group of its own, which ranking_rows(), threshold_rows() and figure_rows() can read.
void store_survey(const Ranking& ranking, Result& group);

/// A row for each subgroup of `groups`, under a header. Two columns are text.
std::vector<std::vector<std::string>> figure_rows(const Result& groups);

}  // namespace granary::fit

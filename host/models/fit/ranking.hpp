#pragma once

#include "host/base/core/notes.hpp"
#include "host/base/results/result.hpp"
#include "host/models/fit/inference.hpp"

/// The whole work of `granary fit`.
namespace granary::fit {

struct RankingOptions {
  std::vector<std::string> families = family_names();
  Criterion criterion = Criterion::ad;
  bool zero_mass = false;        ///< Take zeros as a mass of their own, and fit the rest.
  std::optional<int> bootstrap;  ///< Samples for the p-values. If absent, 499, or fewer for a long column.
  std::uint64_t seed = 1;
};

struct RankedFit : Fit {
  std::vector<double> errors;
  PValues p;
  ThresholdTest threshold;
};

struct Ranking {
  std::string name;
  Criterion criterion = Criterion::ad;
  std::vector<double> sorted;  ///< The values that were fitted.
  double zero_probability = 0;
  std::vector<RankedFit> fits;  ///< Best first; never empty.
  std::vector<Fit> unfitted;
};

/// Absent values are left out. Throws InputError, starting with `name`, if no family can be fitted.
Ranking rank_column(const std::string& name, std::vector<double> values, const RankingOptions& options,
                    ThreadPool& pool, Notes& notes, const Progress& progress = {});

/// A result of kind "fit", as docs/fit.md lists it.
Result to_result(const Ranking& ranking);

/// A parameter's entry in such a result's array "estimate" or "estimate_se".
double parameter_of(const Result& result, const std::string& array, const std::string& family, const std::string& name);

/// Tables of such a result, for the terminal and the page alike. The first row is the header.
std::vector<std::vector<std::string>> ranking_rows(const Result& result);
std::vector<std::vector<std::string>> threshold_rows(const Result& result);

}  // namespace granary::fit

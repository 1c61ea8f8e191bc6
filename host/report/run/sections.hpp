#pragma once

#include "host/pool/simulation/last_year.hpp"
#include "host/report/arrays.hpp"

#include <functional>

/// The sections of a run's report.
namespace granary::report {

/// The most models that a chart shows, and the most rows that a table of series or treaties has.
inline constexpr std::size_t most_charted = 12;
inline constexpr std::size_t most_listed = 120;

/// A run's models. They are ranked by survival within each case, since cases assume different losses. Cases that the
/// history rejects come last.
struct RankedModels {
  explicit RankedModels(const Result& result);

  [[nodiscard]] pool::LastYear at(std::size_t model) const { return {run, model}; }
  [[nodiscard]] const std::string& case_of(std::size_t model) const {
    return run.values<std::string>("case").at(model);
  }
  [[nodiscard]] bool is_rejected(const std::string& owner) const;
  /// The cases that have pools, in the order of `pools`; and one case's pools.
  [[nodiscard]] std::vector<std::string> cases() const;
  [[nodiscard]] std::vector<std::size_t> pools_of(const std::string& owner) const;
  /// The pools that charts show. Each has one colour throughout.
  [[nodiscard]] std::vector<std::size_t> charted() const { return first_few(pools, most_charted); }

  const Result& run;
  std::vector<std::string> names;
  Numbers years;
  std::vector<std::size_t> pools;  ///< Never empty.
  std::vector<std::size_t> alone;  ///< Single regions, where there are also pools of several.
};

void show_comparison(const RankedModels& models, Page& page);
void show_surplus(const RankedModels& models, Page& page);
void show_survival(const RankedModels& models, Page& page);
void show_deficits(const RankedModels& models, Page& page);
void show_capital(const RankedModels& models, Page& page);
void show_funds(const RankedModels& models, Page& page);
void show_prices(const Result& run, Page& page);
void show_members(const Result& run, Page& page);
void show_parameter_uncertainty(const RankedModels& models, Page& page);
/// How a model's name is shown.
using NameInWords = std::function<std::string(const std::string&)>;
void show_submission(const Result& run, Page& page, const NameInWords& in_words = std::identity());
void show_regions_in_pool(const Result& run, Page& page);
/// These take the group `checks`, or a result that may have it.
Chart history_against_model(const Result& checks, std::size_t index);
Rows check_rows(const Result& checks);
void show_checks(const Result& result, Page& page, bool with_charts = true);
void show_losses(const Result& run, Page& page);

/// The drift and persistence that a history shows; empty if they are not known.
std::string time_pattern_in_words(const Result& result);

}  // namespace granary::report

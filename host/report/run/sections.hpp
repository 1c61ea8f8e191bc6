#pragma once

#include "host/pool/simulation/last_year.hpp"
#include "host/report/arrays.hpp"

/// The sections of a run's report.
namespace granary::report {

/// The most models that a chart shows, and the most rows that a table of series or treaties has.
inline constexpr std::size_t most_charted = 12;
inline constexpr std::size_t most_listed = 120;

/// A run's models, the best survivor first.
struct RankedModels {
  explicit RankedModels(const Result& result);

  [[nodiscard]] pool::LastYear at(std::size_t model) const { return {run, model}; }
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
void show_prices(const Result& run, Page& page);
void show_members(const Result& run, Page& page);
void show_parameter_uncertainty(const RankedModels& models, Page& page);
void show_losses(const Result& run, Page& page);

}  // namespace granary::report

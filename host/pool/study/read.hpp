#pragma once

#include "granary/study.hpp"
#include "host/base/settings/simulation_table.hpp"

namespace granary {

inline constexpr std::size_t most_series = 2000;
/// With `scores`, nothing grows with the square of the series.
inline constexpr std::size_t most_series_with_scores = 20'000;
inline constexpr std::size_t most_models = 1024;
inline constexpr std::int64_t most_years = 1000;
/// A sixteenth of the default for random draws, and as a rule more precise.
inline constexpr std::uint64_t default_sobol_draws = 1 << 18;
/// A point's number within its scramble has 32 bits.
inline constexpr std::int64_t most_sobol_draws = std::int64_t{1} << 36;

/// Validates a study file's tables. Every fault is an InputError with its file, line and key.
Study read_study(const Setting& root, Notes& notes);

/// A study in memory as keys that can be overridden and read. Messages name its members, as `name`.cases[0].series[1].
Setting settings_of(const Study& study, const std::string& name);

/// Reads what to_toml() wrote. `source` names it in messages.
Study parse_study(const std::string& toml, const std::string& source);

/// The parts of read_study that have files of their own.
Model read_model(const Setting& table, const Case& owner);
Dependence read_dependence(const Setting* table, const std::vector<Series>& series, Notes& notes);

}  // namespace granary

#pragma once

#include "granary/options.hpp"

namespace granary {

struct AssessOptions : StudyOverrides, HistoryOptions, FittingOptions, SplitOptions, Compute, OutputOptions {
  std::optional<double> survival;
  std::optional<double> cost_of_capital;
  std::optional<double> brokerage;
  std::optional<double> ceded_brokerage;
  std::optional<double> alone_brokerage;
  std::optional<double> wang;
  std::optional<double> capital;
  std::optional<int> resamples;
  bool no_backtest = false;
  bool no_tornado = false;
  bool details = false;               ///< Whether summary_text() gives every table, or one screen.
  std::filesystem::path write_study;  ///< By default the study goes beside `output`, if there is one.
};

/// granary assess: fits one loss model to a history, holds it to that history, and recommends the cheapest way to
/// finance the losses. The result's attribute `study` reruns that choice.
Result assess_history(const AssessOptions& options, const Caller& caller = {});

}  // namespace granary

#pragma once

#include "host/pool/assess/capitals.hpp"

namespace granary::assess {

struct Refitting {
  int resamples = 0;
  std::size_t history_years = 0;
  /// The loss model fitted afresh to these years; empty if they cannot be fitted.
  std::function<std::optional<Case>(std::span<const std::size_t>)> refit;
};

/// How far the designs' figures depend on the years that happen to be in the history.
struct Refits {
  /// By refit and design. Terms stay, and premiums and prices follow the refit.
  std::vector<std::vector<Costs>> costs;
  /// By design: the capital for the target survival over all refits together, where premiums and prices stay as first
  /// fitted. It pays for a wrong price too.
  std::vector<double> capital_with_doubt;
};

/// Each resample draws as many whole years as the history has, with repeats. `quoted` is the book as first priced, and
/// `capitals` its funds'.
Refits refit_book(const Book& book, const pool::Prepared& quoted, std::span<const double> capitals,
                  const Refitting& refitting, double cost_of_capital, Machine& machine, Notes& notes,
                  const Progress& progress, Digest& digest);

}  // namespace granary::assess

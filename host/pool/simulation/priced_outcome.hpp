#pragma once

#include "host/pool/simulation/measured.hpp"
#include "host/pool/simulation/measures.hpp"
#include "host/pool/simulation/run.hpp"

namespace granary::pool {

/// A model's outcome, with the means to count the error of its simulated prices into any figure. The model is run again
/// on its first paths with each price moved up and down, and the figure's change gives its sensitivity.
class PricedOutcome {
 public:
  /// The model with its prices moved either way, and the pricing error that a change of 1 between the two stands for.
  struct Variation {
    Outcome above;
    Outcome below;
    std::vector<double> weights;
  };
  PricedOutcome(Outcome outcome, std::vector<Variation> variations)
      : outcome_(std::move(outcome)), variations_(std::move(variations)) {}

  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  [[nodiscard]] Measured measure(const std::function<Estimate(const Outcome&)>& figure) const;
  [[nodiscard]] Measured measure(const Measure& measure, int year) const;
  /// In the year that summaries show.
  [[nodiscard]] Measured measure(const Measure& measure) const;

 private:
  Outcome outcome_;
  std::vector<Variation> variations_;
};

/// Visits every model of a finished run in order, with its case and its position there. `varied` is what is recorded
/// at the moved prices, and so which figures can be measured.
void for_each_outcome(const Run& run, Machine& machine, const Progress& progress,
                      const std::function<void(std::size_t case_index, std::size_t model, const PricedOutcome&)>& visit,
                      Recording varied = Recording::everything);

/// Fills the measure's array, and those of its errors if it has any.
void put(Columns& columns, const Measure& measure, const Measured& figure);

}  // namespace granary::pool

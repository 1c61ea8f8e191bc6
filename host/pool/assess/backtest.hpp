#pragma once

#include "host/pool/assess/loss_model.hpp"

namespace granary::assess {

/// Scores each year after the 15th by a model that was fitted to earlier years alone, and adds the group `backtest`.
/// Returns whether the model held; the notes say how it fell short.
bool backtest(const LossHistory& history, const Simulation& simulation, Machine& machine, Notes& notes,
              const Progress& progress, Result& into);

/// The continuous ranked probability score of a forecast that draws one of these values.
double crps_of_sample(std::span<const double> forecast, double outcome);

}  // namespace granary::assess

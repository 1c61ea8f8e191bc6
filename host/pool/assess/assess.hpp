#pragma once

#include "host/pool/assess/designs.hpp"
#include "host/pool/assess/loss_model.hpp"

namespace granary::assess {

struct Settings {
  Prices prices;
  double survival = 0.95;
  std::optional<int> resamples;
  bool backtest = true;
  bool tornado = true;
  std::optional<double> capital;  ///< One on which each single fund's survival is wanted.
  /// Applies the user's changes to a study of the loss model, which has one model: the pool.
  std::function<Study(const Study&)> adjust;
};

struct Assessment {
  Result result;  ///< As docs/assess.md lists it.
  Study chosen;   ///< The recommended design, each fund starting with its capital.
};

/// Fits one loss model, holds it to the history, and compares the designs on it.
Assessment assess(const LossHistory& history, const Settings& settings, Machine& machine, Notes& notes,
                  const Progress& progress);

}  // namespace granary::assess

#pragma once

#include "host/pool/runs/rank_group.hpp"

namespace granary::batch {

struct Resampling {
  std::size_t history_years = 0;
  /// The study fitted afresh to these years of the history.
  std::function<Study(std::span<const std::size_t>)> refit;
  int resamples = 200;
  u64 paths = 5000;
};

/// The positions of `count` years, drawn from as many with repeats.
std::vector<std::size_t> resampled_years(u64 seed, int resample, std::size_t count);

/// Adds the group `doubt` to a run's result. Each resample draws as many whole years as the history has, with repeats;
/// its refit then gives the true losses, while attachments and prices stay as quoted. All refits share their draws.
void add_parameter_uncertainty(const pool::Prepared& quoted, const Resampling& resampling, batch::RankGroup& ranks,
                               Result& run);

}  // namespace granary::batch

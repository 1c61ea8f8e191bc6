#pragma once

#include "host/pool/simulation/prepare.hpp"

namespace granary::batch {

/// How one device did on a prepared study.
struct DeviceTiming {
  std::string device;
  std::string hardware;
  std::string digest;  ///< Of the paths that every device runs.
  u64 draws = 0;       ///< Of the timed run, which may be longer.
  double seconds = 0;

  [[nodiscard]] double draws_per_second() const { return static_cast<double>(draws) / seconds; }
};

/// Runs `paths` for the digest, and then more until a run has taken `least_seconds`. Starting a GPU is not timed.
DeviceTiming time_device(const pool::Prepared& prepared, const Compute& compute, u64 paths, double least_seconds,
                         const Progress& progress = {});

}  // namespace granary::batch

#pragma once

#include "host/pool/runs/job.hpp"

namespace granary::batch {

/// What a run would take, worked out without its paths or its pricing pass.
struct Plan {
  u64 paths = 0;
  double draws = 0;
  double pricing_draws = 0;  ///< Loss draws, as `draws` is.
  double host_bytes = 0;
  double gpu_bytes = 0;  ///< On each GPU.
  double output_bytes = 0;
};

Plan plan_run(Study study, Shard shard, Machine& machine, Notes& notes);

}  // namespace granary::batch

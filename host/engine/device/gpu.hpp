#pragma once

#include <memory>
#include <string>
#include <vector>

#include "host/engine/device/device.hpp"

namespace granary {

#ifdef GRANARY_HAS_CUDA
inline constexpr bool cuda_built = true;
#else
inline constexpr bool cuda_built = false;
#endif

struct GpuSurvey {
  std::vector<std::string> hardware;  ///< Of each GPU, by its ordinal.
  std::string problem;                ///< Why there are none.
};

/// Lists the GPUs without starting any.
GpuSurvey survey_gpus();

/// Starts a GPU, and says why it cannot be used. Empty if it can.
std::string gpu_problem(int ordinal);

/// A cudaError_t from start-up in plain words, with the way out. `driver_version` is 0 where there is no driver.
/// `capability` is the GPU's, 89 for 8.9, for an error that comes from loading code on it.
std::string explain_cuda_error(int code, int driver_version, int capability = 0);

std::unique_ptr<Device> open_gpu(int ordinal);

}  // namespace granary

#pragma once

#include <cstdint>
#include <string>

namespace granary {

/// Where to compute. None of these changes a result.
struct Compute {
  std::string device = "auto";  ///< auto, cpu[:portable|avx2|avx512|neon] or cuda[:N[,N]].
  int threads = 0;              ///< 0 for all that the process may use.
  std::uint64_t batch = 0;      ///< Paths to a batch; 0 to suit the device.
};

}  // namespace granary

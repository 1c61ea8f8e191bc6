#pragma once

#include <cstdint>
#include <string>

namespace granary::history {

/// The default size is that of Porth's (2011) Canadian history, which is not public.
struct SyntheticOptions {
  int years = 32;
  int regions = 10;
  int crops = 279;
  int last_year = 2024;
  std::uint64_t seed = 1;
};

/// An invented loss history as CSV, with "synthetic" in the name of every crop and "SYN" in that of every region. Like
/// a real one it has a few heavy crops, crops that start late or stop, years without loss, and weather that regions
/// share.
std::string synthetic_history(const SyntheticOptions& options);

}  // namespace granary::history

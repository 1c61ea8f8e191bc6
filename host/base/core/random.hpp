#pragma once

#include "kernels/core/philox.hpp"

namespace granary {

/// Random numbers for the host, such as for resampling: the words of one path of a stream, in order. The standard
/// library's distributions differ between implementations, and are not used.
class Random {
 public:
  Random(Stream stream, u64 path) : stream_(stream), path_(path) {}

  u32 word() {
    if (used_ % 4 == 0) block_ = portable::philox(stream_, path_, static_cast<u32>(used_ / 4));
    return block_[static_cast<int>(used_++ % 4)];
  }

  /// In (0, 1), with 52 bits.
  double uniform() {
    const u64 high = word();
    return (static_cast<double>((high << 32 | word()) >> 12) + 0.5) * 0x1p-52;
  }

  /// In [0, count).
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(uniform() * static_cast<double>(count)); }

 private:
  Stream stream_;
  u64 path_;
  u64 used_ = 0;
  portable::Pack<u32, 4> block_{};
};

}  // namespace granary

// The floor: CPU nanoseconds for one Philox4x32-10 word on one core, with all ten rounds and nothing else done.
// bench/harness.py builds it with -O2 -march=native.
#if defined(__AVX512F__)
#define GRANARY_LANES 16
#else
#define GRANARY_LANES 8
#endif

#include <algorithm>
#include <cstdio>
#include <ctime>

#include "kernels/core/philox.hpp"

namespace granary::GRANARY_TARGET {
namespace {

volatile u32 unknown = 1;

// `width` blocks go through the rounds side by side. The counters' lanes are in the order that PackDraws explains.
template <int width>
double nanoseconds_per_word() {
  constexpr u32 repeats = 8'000'000 / width;
  const u32 seed = unknown;
  Word paths = lane_index();
  Word all{};
  const std::clock_t start = std::clock();
  for (u32 i = 0; i < repeats; ++i, paths += lanes) {
    Word x[width][4];
    GRANARY_UNROLL
    for (u32 k = 0; k < width; ++k) x[k][0] = splat(i * width + k), x[k][1] = x[k][3] = splat(seed), x[k][2] = paths;
    GRANARY_UNROLL
    for (u32 round = 0; round < 10; ++round) {
      GRANARY_UNROLL
      for (auto& y : x) {
        const Product first = multiply_swapping(y[0], philox_m0), second = multiply_swapping(y[2], philox_m1);
        y[0] = second.high ^ y[1] ^ (seed + round * philox_w0), y[1] = second.low;
        y[2] = first.high ^ y[3] ^ (seed + round * philox_w1), y[3] = first.low;
      }
    }
    GRANARY_UNROLL
    for (auto& y : x) all ^= swap_middle(y[0]) ^ swap_middle(y[1]) ^ y[2] ^ y[3];
  }
  const double spent = 1e9 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  for (u32 i = 0; i < lanes; ++i) unknown = unknown ^ all[i];
  return spent / (4.0 * lanes * width * repeats);
}

}  // namespace
}  // namespace granary::GRANARY_TARGET

int main() {
  using granary::GRANARY_TARGET::nanoseconds_per_word;
  std::printf("%.4f\n", std::min({nanoseconds_per_word<2>(), nanoseconds_per_word<3>(), nanoseconds_per_word<4>()}));
}

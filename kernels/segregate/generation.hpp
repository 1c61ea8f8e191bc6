#pragma once

#include "kernels/core/shared.hpp"

namespace granary {

struct alignas(16) SplitUnit {
  float weight;
  float own_variance;  ///< The squared length of its column.
  u32 first_chance;    ///< It is retained in generation 0 if 31 random bits fall below this.
  u32 next_best;       ///< Read down the list, this names the units from the most worth retaining to the least.
};

/// Above every variance, so that any split within the band beats any outside it.
inline constexpr float infeasible_fitness = 2;

/// Splits as bits, 1 for retained: unit u of member m is bit u % 32 of genes[u / 32 * stride + m].
struct SplitPopulation {
  u32* genes;
  float* fitness;  ///< The variance, which is at most 1; or infeasible_fitness plus the miss of the band.
};

/// A GPU gives each member a warp.
inline constexpr u32 gpu_threads_per_member = 32;

/// One generation of the genetic algorithm. Each member breeds with the winner of a tournament, and is replaced by the
/// child unless that is worse. Generation 0 draws the members afresh.
struct SplitGeneration {
  Stream stream;
  u32 generation;
  u32 members;
  u32 items_per_member;  ///< 1 on a CPU, and gpu_threads_per_member on a GPU.
  u32 stride;
  u32 unit_count;
  u32 years;               ///< A multiple of 4.
  const SplitUnit* units;  ///< Heaviest first.
  const float* offset;
  const float* columns;
  float low;
  float high;
  float price;      ///< Local search values share at this price,
  float stiffness;  ///< and charges this times the square of the miss.
  bool repair;
  bool local_search;
  SplitPopulation parents;
  SplitPopulation children;

  [[nodiscard]] GRANARY_SHARED_FN u32 words() const { return (unit_count + 31) / 32; }
  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    return {(years + items_per_member - 1) / items_per_member, 0};
  }
};

}  // namespace granary

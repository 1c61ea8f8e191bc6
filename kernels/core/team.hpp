#pragma once

#include "kernels/core/kernel.hpp"

/// A team is the threads that share one task: a warp on a GPU, and a single thread on a CPU, whose lanes each hold a
/// task of their own. It is for a kernel with too few tasks to fill a GPU. The host launches team_size items for each
/// task, and every thread of a team must reach the calls below together.
namespace granary::GRANARY_TARGET {

#ifdef __CUDACC__

inline constexpr u32 team_size = 32;
GRANARY_FN u32 team_rank() { return threadIdx.x % team_size; }

/// What a thread wrote before this, the others can read after it.
GRANARY_FN void team_sync() { __syncwarp(); }

/// The least rank at which the condition holds, or team_size if there is none.
GRANARY_FN u32 first_in_team(bool condition) {
  const u32 ranks = __ballot_sync(~0U, condition);
  return ranks == 0 ? team_size : __ffs(static_cast<int>(ranks)) - 1;
}

#else

inline constexpr u32 team_size = 1;
GRANARY_FN u32 team_rank() { return 0; }
GRANARY_FN void team_sync() {}
GRANARY_FN u32 first_in_team(bool condition) { return condition ? 0 : 1; }

#endif

/// One array for the whole team, to which each of its threads gives `each` elements of its scratch.
template <class T>
GRANARY_FN T* take_for_team(Scratch& scratch, u32 each) {
  T* const of_all_sharers = scratch.take<T>(each).first - scratch_position();
  return of_all_sharers + (scratch_position() - team_rank()) * each;
}

}  // namespace granary::GRANARY_TARGET

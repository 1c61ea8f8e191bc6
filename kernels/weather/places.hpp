#pragma once

#include "kernels/core/kernel.hpp"

namespace granary::GRANARY_TARGET {

/// A position in scratch for each lane, so that each lane can keep lists of its own.
class Places {
 public:
  Places() = default;
  GRANARY_FN explicit Places(Word index) { store(at_, index * (lanes * scratch_sharers) + lane_index()); }

  [[nodiscard]] GRANARY_FN Real read(ScratchArray<Real> slots) const {
    Real value{};
    GRANARY_UNROLL
    for (u32 i = 0; i < lanes; ++i) set_lane(value, i, reinterpret_cast<const float*>(slots.first)[at_[i]]);
    return value;
  }

  GRANARY_FN void write(ScratchArray<Real> slots, Real value) const {
    GRANARY_UNROLL
    for (u32 i = 0; i < lanes; ++i) reinterpret_cast<float*>(slots.first)[at_[i]] = lane(value, i);
  }

 private:
  u32 at_[lanes];
};

}  // namespace granary::GRANARY_TARGET

#include "kernels/index/pairs.hpp"

#include "kernels/copula/frailty.hpp"
#include "kernels/copula/t_scale.hpp"
#include "kernels/core/kernel.hpp"
#include "kernels/core/philox.hpp"
#include "kernels/tally/encode.hpp"

namespace granary::GRANARY_TARGET {

GRANARY_FN void run(const IndexPairs& kernel, Work work) {
  const auto z = normals(Draws(kernel.stream, kernel.records.first_path + work.first).block(0));
  Real index = z[0];
  Real yield = fma(z[0], kernel.correlation, z[1] * kernel.complement);
  if (kernel.t_table != nullptr) {
    const Real scale = t_scale(*kernel.t_table, z[2]);
    index = t_score(*kernel.t_table, index, scale);
    yield = t_score(*kernel.t_table, yield, scale);
  } else if (kernel.frailty != nullptr) {
    const Real shared = shared_frailty(*kernel.frailty, z[2], z[3]);
    index = frailty_score(*kernel.frailty, z[0], shared) * kernel.index_turn;
    yield = 0.F - frailty_score(*kernel.frailty, z[1], shared);
  }
  Word outcome = select(yield < kernel.poor_yield, 1U, Word{});
  for (u32 i = 0; i < kernel.trigger_count; ++i)
    outcome = select(index * kernel.direction < kernel.triggers[i], outcome, outcome + 2U);
  record(kernel.records, 0, work.first, encode_count(outcome));
  if (kernel.keep_scores == 0) return;
  record(kernel.records, 1, work.first, encode(kernel.score_axis, index));
  record(kernel.records, 2, work.first, encode(kernel.score_axis, yield));
}

GRANARY_KERNEL(IndexPairs);

}  // namespace granary::GRANARY_TARGET

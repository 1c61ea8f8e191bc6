#pragma once

#include "host/engine/tally/histogram.hpp"
#include "host/models/loads/layer_prices.hpp"
#include "host/pool/simulation/contract.hpp"

namespace granary::pool {

/// What a layer pays on a subject whose draws, less `centre`, are in the histogram.
inline std::vector<loads::Draws> layer_draws(const Histogram& subject, double centre, const Piece& layer) {
  std::vector<loads::Draws> draws;
  subject.for_each_bin([&](double deviation, u64 count) {
    const double paid = layer.at(centre + deviation);
    if (draws.empty() || draws.back().value != paid) draws.push_back({paid, 0});
    draws.back().count += count;
  });
  return draws;
}

}  // namespace granary::pool

#pragma once

#include <span>

#include "kernels/tally/records.hpp"

namespace granary {

/// Adds a row's codes to its histogram, on the calling thread. Every code must name one of the bins.
void bin_row(std::span<const u32> codes, std::span<Bin> bins);

}  // namespace granary

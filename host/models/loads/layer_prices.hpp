#pragma once

#include <functional>
#include <vector>

#include "host/base/core/numbers.hpp"

/// Prices of a payment Y >= 0 that allow for its risk.
namespace granary::loads {

/// So many of the draws had this value.
struct Draws {
  double value;
  double count;
};

/// From draws in ascending order, each price with its standard error. E Y + load sd(Y):
Estimate deviation_price(const std::vector<Draws>& draws, double load);
/// Wang's: the integral of Phi(Phi^-1(P(Y > y)) + lambda) over y.
Estimate wang_price(const std::vector<Draws>& draws, double lambda);

/// The same from P(Y > y), which is 0 from `most` on. `most` may be infinite. `scale` is about the size of Y.
double deviation_price(const std::function<double(double)>& exceeds, double most, double scale, double load);
double wang_price(const std::function<double(double)>& exceeds, double most, double scale, double lambda);

}  // namespace granary::loads

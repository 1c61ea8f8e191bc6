#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

double dot(std::span<const double> x, std::span<const double> y) {
  double sums[4]{};  // Four chains hide the latency of an addition.
  std::size_t i = 0;
  for (; i + 4 <= x.size(); i += 4) {
    sums[0] += x[i] * y[i];
    sums[1] += x[i + 1] * y[i + 1];
    sums[2] += x[i + 2] * y[i + 2];
    sums[3] += x[i + 3] * y[i + 3];
  }
  for (; i < x.size(); ++i) sums[0] += x[i] * y[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

void add_multiple(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

std::vector<double> Problem::residual(const Choice& choice) const {
  std::vector<double> sum = offset;
  for (std::size_t unit = 0; unit < units(); ++unit)
    if (choice[unit] == 1) add_multiple(sum, 1, column(unit));
  return sum;
}

double Problem::variance(const Choice& choice) const {
  const std::vector<double> sum = residual(choice);
  return dot(sum, sum);
}

double Problem::share(const Choice& choice) const {
  double sum = 0;
  for (std::size_t unit = 0; unit < units(); ++unit)
    if (choice[unit] == 1) sum += weights[unit];
  return sum;
}

Problem Problem::remainder(const Choice& partial) const {
  const double retained = share(partial);
  Problem rest{.offset = residual(partial), .low = low - retained, .high = high - retained};
  for (std::size_t unit = 0; unit < units(); ++unit) {
    if (partial[unit] != undecided) continue;
    rest.columns.insert(rest.columns.end(), column(unit).begin(), column(unit).end());
    rest.weights.push_back(weights[unit]);
  }
  return rest;
}

Choice completed(Choice partial, const Choice& rest) {
  auto next = rest.begin();
  for (std::int8_t& gene : partial)
    if (gene == undecided) gene = *next++;
  return partial;
}

}  // namespace granary::segregate

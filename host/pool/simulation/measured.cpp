#include "host/pool/simulation/measured.hpp"

#include <algorithm>
#include <cmath>

namespace granary::pool {

double Measured::pricing_se() const {
  double squares = 0;
  for (const double part : pricing) squares += square(part);
  return std::sqrt(squares);
}

double Measured::total_se() const { return pricing.empty() ? se : std::sqrt(square(se) + square(pricing_se())); }

void Measured::add_pricing(const std::vector<double>& other, double factor) {
  pricing.resize(std::max(pricing.size(), other.size()));
  for (std::size_t block = 0; block < other.size(); ++block) pricing[block] += factor * other[block];
}

Measured difference(const Measured& a, const Measured& b, double paths_se) {
  Measured gap{a.value - b.value, std::isnan(a.se + b.se) ? absent : paths_se, a.pricing};
  gap.add_pricing(b.pricing, -1);
  return gap;
}

void put(Columns& columns, const std::string& name, const Measured& figure, std::string_view description,
         std::string_view units) {
  columns.put(name, Estimate{figure.value, figure.se}, description, units);
  columns.put(name + "_total_se", figure.total_se(), "standard error, with that of simulated prices", units);
}

}  // namespace granary::pool

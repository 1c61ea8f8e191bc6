#include "host/models/copula/scores_factor.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace granary {
namespace {

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

std::vector<double> standardised_column(const std::vector<std::vector<double>>& rows, std::size_t column) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const std::vector<double>& row : rows) values.push_back(row[column]);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  for (double& value : values) value -= mean;
  const double length = std::sqrt(inner(values, values));
  for (double& value : values) value /= length;
  return values;
}

}  // namespace

// Gram and Schmidt's method: each column is written in the directions found so far, and adds one if something is left.
Matrix factor_of_scores(const std::vector<std::vector<double>>& rows) {
  constexpr double negligible = 1e-6;
  const std::size_t columns = rows.front().size();
  std::vector<std::vector<double>> directions;
  std::vector<std::vector<double>> coordinates(columns);
  for (std::size_t column = 0; column < columns; ++column) {
    std::vector<double> rest = standardised_column(rows, column);
    for (const std::vector<double>& direction : directions) {
      const double along = coordinates[column].emplace_back(inner(rest, direction));
      for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= along * direction[i];
    }
    const double length = std::sqrt(inner(rest, rest));
    if (length < negligible || directions.size() == rows.size()) continue;
    for (double& value : rest) value /= length;
    directions.push_back(std::move(rest));
    coordinates[column].push_back(length);
  }
  Matrix factor(columns, directions.size());
  for (std::size_t column = 0; column < columns; ++column) std::ranges::copy(coordinates[column], &factor(column, 0));
  return factor;
}

}  // namespace granary

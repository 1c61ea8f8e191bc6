#include "host/pool/simulation/sobol_tables.hpp"

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <numeric>

#include "host/base/core/matrix.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/base/stats/special.hpp"
#include "kernels/pool/sobol.hpp"

namespace granary::pool {
namespace {

// Later columns carry too little of the variance for their order to matter, and each need only be roughly the best.
constexpr std::size_t most_turned_columns = 12;
constexpr int power_iterations = 8;

// How much each series' loss grows from a poor year to a very bad one, over the most that any does. Prices are least
// precise in the tail, so that is where the series are weighed.
std::vector<double> tail_weights(const LossTables& tables, std::span<const Series> series) {
  constexpr float poor_score = 1;
  constexpr float bad_score = 3;
  std::vector<double> weights;
  weights.reserve(series.size());
  for (const Curve& curve : tables.curves)
    weights.push_back(series[weights.size()].liability * (value_at(curve, bad_score) - value_at(curve, poor_score)));
  const double largest = std::ranges::max(weights);
  for (double& weight : weights) weight = largest > 0 ? weight / largest : 1;
  return weights;
}

// Turns a factor's columns among themselves, which changes no correlation. A direction mixes the columns from `first_`
// on. Only + - * / and square roots are used, so every machine gets the same bits.
class FactorTurner {
 public:
  FactorTurner(const LossTables& tables, std::vector<double> weights)
      : factor_(weights.size(), tables.rank), weights_(std::move(weights)) {
    std::ranges::copy(tables.factor, &factor_(0, 0));
  }

  // First comes the direction in which the weighted sum of the scores grows fastest, and then the principal components
  // of what is left.
  std::vector<float> turned() {
    for (; first_ < std::min(most_turned_columns, factor_.columns() - 1); ++first_)
      make_first(first_ == 0 ? gradient(std::vector<double>(weights_.size(), 1)) : principal_direction());
    return {factor_.values().begin(), factor_.values().end()};
  }

 private:
  using Direction = std::vector<double>;

  std::span<double> row(std::size_t series) { return {&factor_(series, first_), factor_.columns() - first_}; }

  static double product(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  }

  // Of the sum over the series of weight times slope times score. Its length is 1, or else 0.
  Direction gradient(const std::vector<double>& slopes) {
    Direction sum(row(0).size());
    for (std::size_t series = 0; series < weights_.size(); ++series)
      for (std::size_t j = 0; const double entry : row(series)) sum[j++] += weights_[series] * slopes[series] * entry;
    if (const double length = std::sqrt(product(sum, sum)); length > 0)
      for (double& part : sum) part /= length;
    return sum;
  }

  // Power iteration, from the series that has most variance left.
  Direction principal_direction() {
    std::vector<double> scores(weights_.size());
    for (std::size_t series = 0; series < scores.size(); ++series)
      scores[series] = weights_[series] * product(row(series), row(series));
    const std::span<const double> start = row(std::ranges::max_element(scores) - scores.begin());
    Direction direction(start.begin(), start.end());
    for (int iteration = 0; iteration < power_iterations; ++iteration) {
      for (std::size_t series = 0; series < scores.size(); ++series) scores[series] = product(row(series), direction);
      direction = gradient(scores);
    }
    return direction;
  }

  // Householder's reflection that takes the direction to column `first_`.
  void make_first(Direction mirror) {
    mirror[0] += std::copysign(1.0, mirror[0]);
    const double scale = 2 / product(mirror, mirror);
    for (std::size_t series = 0; series < weights_.size(); ++series) {
      const double along = scale * product(row(series), mirror);
      for (std::size_t j = 0; double& entry : row(series)) entry -= along * mirror[j++];
    }
  }

  Matrix factor_;
  std::vector<double> weights_;
  std::size_t first_ = 0;
};

// Those that all series share come first. Series with no factor follow by their weights.
std::vector<u32> variables_by_importance(const LossTables& tables, const std::vector<double>& weights) {
  std::vector<u32> variables;
  if (tables.frailty || tables.table_years) variables = {first_shared_variable, second_shared_variable};
  std::vector<u32> normals(tables.table_years ? 0 : tables.factor.empty() ? weights.size() : tables.rank);
  std::iota(normals.begin(), normals.end(), 0);
  if (tables.factor.empty()) std::ranges::stable_sort(normals, std::greater(), [&](u32 i) { return weights[i]; });
  for (const u32 normal : normals) variables.push_back(first_normal_variable + normal);
  if (tables.t_table) variables.insert(variables.begin() + 1, t_scale_variable);
  if (tables.shock_loss_cost > 0) variables.insert(variables.begin() + 1, shock_variable);
  return variables;
}

u32 reversed_high_half(u64 fraction) {
  u32 reversed = 0;
  for (u32 bit = 0; bit < sobol_bits; ++bit) reversed |= static_cast<u32>(fraction >> (63 - bit) & 1) << bit;
  return reversed;
}

// Joe and Kuo's direction numbers, from Boost. Its generator skips point 0 and runs in Gray's order, so direction k is
// its point 2^(k + 1) - 2. Variables beyond its 3,667 dimensions take them again, under scrambles of their own.
std::vector<u32> direction_numbers(const std::vector<u32>& variables) {
  const std::size_t dimensions =
      std::min<std::size_t>(variables.size(), boost::random::default_sobol_table::max_dimension);
  boost::random::sobol generator(dimensions);
  std::vector<u64> point(dimensions);
  std::vector<u32> directions(sobol_bits * std::size_t{std::ranges::max(variables) + 1});
  for (u32 bit = 0; bit < sobol_bits; ++bit) {
    generator.seed((u64{2} << bit) - 2);
    std::ranges::generate(point, std::ref(generator));
    for (std::size_t i = 0; i < variables.size(); ++i)
      directions[sobol_bits * variables[i] + bit] = reversed_high_half(point[i % dimensions]);
  }
  return directions;
}

}  // namespace

LossTables with_sobol_points(LossTables tables, std::span<const Series> series) {
  const std::vector<double> weights = tail_weights(tables, series);
  if (!tables.factor.empty()) tables.factor = FactorTurner(tables, weights).turned();
  const auto radius_at = [](double chance) { return std::sqrt(-2 * std::log(chance)); };
  const auto normal_size = [](double radius) { return -normal_quantile(std::exp(-square(radius) / 2)); };
  tables.sobol = SobolTables{direction_numbers(variables_by_importance(tables, weights)),
                             tabulate(normal_size, radius_at(0.5), radius_at(0x1p-34))};
  return tables;
}

}  // namespace granary::pool

#include "host/models/loads/layer_prices.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"

namespace granary::loads {
namespace {

double count_of(const std::vector<Draws>& draws) {
  double count = 0;
  for (const Draws& some : draws) count += some.count;
  return count;
}

// The mean and variance over the draws of one number for each.
std::pair<double, double> moments(const std::vector<Draws>& draws, const std::function<double(std::size_t)>& number) {
  const double count = count_of(draws);
  double mean = 0;
  double variance = 0;
  for (std::size_t i = 0; i < draws.size(); ++i) mean += number(i) * draws[i].count / count;
  for (std::size_t i = 0; i < draws.size(); ++i) variance += square(number(i) - mean) * draws[i].count / count;
  return {mean, variance};
}

// To first order, an estimate is the mean of each draw's influence on it.
double error_from(const std::vector<Draws>& draws, const std::function<double(std::size_t)>& influence) {
  return std::sqrt(moments(draws, influence).second / count_of(draws));
}

double distorted(double chance, double lambda) {
  return chance <= 0 || chance >= 1 ? std::clamp(chance, 0.0, 1.0) : normal_cdf(normal_quantile(chance) + lambda);
}

// Over spans that double in length, so that a long tail is followed as closely as the body, until they add nothing.
double integrate_outward(const Function& f, double most, double scale) {
  double sum = 0;
  double low = 0;
  for (double high = scale; low < most && high < 1e200; high *= 2) {
    const double part = integrate_adaptively(f, low, std::min(high, most), 1e-8);
    sum += part;
    if (part <= 1e-12 * sum) break;
    low = high;
  }
  return sum;
}

}  // namespace

Estimate deviation_price(const std::vector<Draws>& draws, double load) {
  const auto [mean, variance] = moments(draws, [&](std::size_t i) { return draws[i].value; });
  const double deviation = std::sqrt(variance);
  const double slope = deviation > 0 ? load / (2 * deviation) : 0;
  const auto influence = [&, centre = mean](std::size_t i) {
    return draws[i].value + slope * square(draws[i].value - centre);
  };
  return {mean + load * deviation, error_from(draws, influence)};
}

Estimate wang_price(const std::vector<Draws>& draws, double lambda) {
  const double count = count_of(draws);
  double price = 0;
  double reached = 0;
  double left = count;
  double influence = 0;
  std::vector<double> influences;
  for (const Draws& some : draws) {
    if (const double step = some.value - reached; step > 0 && left < count) {
      const double score = normal_quantile(left / count);
      price += step * normal_cdf(score + lambda);
      influence += step * std::exp(-lambda * (score + lambda / 2));  // The slope of the distortion.
    } else if (step > 0) {
      price += step;
    }
    influences.push_back(influence);
    reached = std::max(reached, some.value);
    left -= some.count;
  }
  return {price, error_from(draws, [&](std::size_t i) { return influences[i]; })};
}

double deviation_price(const std::function<double(double)>& exceeds, double most, double scale, double load) {
  const double mean = integrate_outward(exceeds, most, scale);
  const double mean_square = integrate_outward([&](double y) { return 2 * y * exceeds(y); }, most, scale);
  return mean + load * std::sqrt(std::max(mean_square - square(mean), 0.0));
}

double wang_price(const std::function<double(double)>& exceeds, double most, double scale, double lambda) {
  return integrate_outward([&](double y) { return distorted(exceeds(y), lambda); }, most, scale);
}

}  // namespace granary::loads

#include "host/analyses/ruin/strata.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/cumulant.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::ruin {
namespace {

constexpr std::size_t strata_per_side = 388;

// A stratum spans tail probabilities from `outer` to `inner`, on one side of the median.
struct Slice {
  bool upper;
  double outer;
  double inner;
};

Slice slice_of(std::size_t stratum) {
  const bool upper = stratum >= strata_per_side;
  const auto steps = static_cast<double>(stratum % strata_per_side);
  return {upper, std::exp2(-1.25 - steps / 4), std::exp2(-1 - steps / 4)};
}

// The cubic on [0, 1] through f at the four Gauss-Legendre points, whose mean is then right to the seventh order.
template <class F>
std::array<double, 4> gauss_cubic(const F& f) {
  constexpr std::array nodes{0.0694318442029737, 0.330009478207572, 0.669990521792428, 0.930568155797026};
  std::array<double, 4> c{f(nodes[0]), f(nodes[1]), f(nodes[2]), f(nodes[3])};
  for (int order = 1; order < 4; ++order)  // Newton's divided differences,
    for (int i = 3; i >= order; --i) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - order]);
  for (int node = 2; node >= 0; --node)  // multiplied out.
    for (int i = node; i < 3; ++i) c[i] -= nodes[node] * c[i + 1];
  return c;
}

// Subnormal floats would slow a CPU many times over.
float flushed(double x) { return std::abs(x) < 1e-24 ? 0.F : static_cast<float>(x); }

}  // namespace

double Scaling::scaled(std::size_t line, double x) const {
  constexpr double most = 1e15;  // Leaves a float room for sums and growth.
  return std::clamp((x - centres[line]) / unit, -most, most);
}

Scaling scaling_for(const Innovations& law) {
  Scaling scaling;
  double spread = 0;
  for (std::size_t line = 0; line < law.residuals.columns(); ++line) {
    const std::vector<double> values = column_of(law.residuals, line);
    scaling.centres.push_back(mean_of(values));
    spread += deviation_of(values);
  }
  for (const Distribution& margin : law.margins) {
    scaling.centres.push_back(margin.moment_limit() > 2 ? margin.mean() : margin.quantile(0.5));
    spread += std::max(margin.quantile(0.9) - margin.quantile(0.1), 1e-3 * std::abs(scaling.centres.back())) / 2;
  }
  // The unit is a power of two. Round inputs can put the spread exactly on one, where its last bit would choose.
  constexpr double off_round_numbers = 1.0000123;
  scaling.unit = spread > 0 ? std::ldexp(1.0, std::ilogb(spread * off_round_numbers)) : 1;
  return scaling;
}

Strata::Strata(const Innovations& law, const Scaling& scaling)
    : sources_(law.resampled() && law.whole_rows ? 1 : scaling.centres.size()),
      cubic_(!law.resampled()),
      means_(cubic_ ? 2 * strata_per_side : law.residuals.rows(), scaling.centres.size()) {
  for (std::size_t stratum = 0; stratum < means_.rows(); ++stratum) {
    probabilities_.push_back(cubic_ ? slice_of(stratum).inner - slice_of(stratum).outer : 1.0 / means_.rows());
    log_probabilities_.push_back(std::log(probabilities_.back()));
  }
  for (std::size_t line = 0; line < law.margins.size(); ++line) add_margin(law.margins[line], line, scaling);
  for (std::size_t line = 0; line < law.residuals.columns(); ++line)
    for (std::size_t row = 0; row < means_.rows(); ++row)
      values_.push_back(flushed(means_(row, line) = scaling.scaled(line, law.residuals(row, line))));
  add_table(std::vector<double>(means_.columns()));
}

void Strata::add_margin(const Distribution& margin, std::size_t line, const Scaling& scaling) {
  for (std::size_t stratum = 0; stratum < means_.rows(); ++stratum) {
    const Slice slice = slice_of(stratum);
    const std::array<double, 4> cubic = gauss_cubic([&](double place) {
      const double tail = std::lerp(slice.inner, slice.outer, place);
      return scaling.scaled(line, slice.upper ? margin.upper_quantile(tail) : margin.quantile(tail));
    });
    for (int power = 0; power < 4; ++power) {
      values_.push_back(flushed(cubic[power]));
      means_(stratum, line) += cubic[power] / (power + 1);
    }
  }
}

double Strata::amount(std::span<const double> tilt, std::size_t source, std::size_t stratum) const {
  return sources_ == 1 ? dot(tilt, means_.row(stratum)) : tilt[source] * means_(stratum, source);
}

std::vector<double> Strata::exponents(std::span<const double> tilt, std::size_t source) const {
  std::vector<double> exponents = log_probabilities_;
  for (std::size_t stratum = 0; stratum < exponents.size(); ++stratum)
    exponents[stratum] += amount(tilt, source, stratum);
  return exponents;
}

double Strata::cumulant(std::span<const double> tilt) const {
  double sum = 0;
  for (std::size_t source = 0; source < sources_; ++source) sum += log_sum_exp(exponents(tilt, source));
  return sum;
}

double Strata::variance(std::span<const double> tilt) const {
  double sum = 0;
  for (std::size_t source = 0; source < sources_; ++source)
    for (std::size_t stratum = 0; stratum < probabilities_.size(); ++stratum)
      sum += probabilities_[stratum] * square(amount(tilt, source, stratum));
  return sum;
}

u32 Strata::add_table(std::span<const double> tilt) {
  for (std::size_t source = 0; source < sources_; ++source) {
    std::vector<double> tilted = exponents(tilt, source);
    const double total = log_sum_exp(tilted);
    for (std::size_t stratum = 0; stratum < tilted.size(); ++stratum) {
      log_ratio_.push_back(flushed(total - amount(tilt, source, stratum)));
      tilted[stratum] = std::exp(tilted[stratum] - total);
    }
    aliases_.append(tilted);
  }
  return static_cast<u32>(log_ratio_.size() / entries_per_table() - 1);
}

RuinStrata Strata::on(Arena& arena) const {
  ensure(values_.size() < 1U << 31 && log_ratio_.size() < 1U << 31, "a gather takes signed 32-bit indices");
  return {aliases_.on(arena), static_cast<u32>(sources_), cubic_, arena.keep(values_), arena.keep(log_ratio_)};
}

}  // namespace granary::ruin

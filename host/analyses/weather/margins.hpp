#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "host/base/core/numbers.hpp"
#include "host/models/fit/distribution.hpp"

namespace granary::weather {

/// A station's GEV. For minima it describes the negated values.
struct Margin {
  double location = 1;  ///< At time 0.
  double scale = 1;
  double shape = 1;
  double trend = 0;  ///< Of the location, per year.

  [[nodiscard]] Distribution at(double time) const;
  /// Location, log scale, shape and trend: the scale on which estimates are taken to be normal.
  using Coordinates = std::array<double, 4>;
  [[nodiscard]] Coordinates coordinates() const;
  static Margin from(const Coordinates& coordinates);
};

inline constexpr std::array<std::pair<const char*, double Margin::*>, 4> margin_members{
    {{"location", &Margin::location}, {"scale", &Margin::scale}, {"shape", &Margin::shape}, {"trend", &Margin::trend}}};

struct MarginFit {
  Margin margin;
  Margin se{absent, absent, absent, absent};  ///< From the observed information; absent for a fit that is not regular.
  double loglik = absent;
  /// How far each year moves the coordinates: the inverse information times its score. Zeros where `se` is absent.
  std::vector<Margin::Coordinates> influence;
};

/// Maximum likelihood, with the shape kept within (-1, 1). Absent values are skipped.
MarginFit fit_margin(std::span<const double> values, std::span<const double> times, bool with_trend);

/// z = -1 / log F(x), and z = -1 / log(rank / (n + 1)) once the trend is taken out. Gaps stay.
std::vector<double> frechet_by_gev(std::span<const double> values, std::span<const double> times, const Margin& margin);
std::vector<double> frechet_by_rank(std::span<const double> values, std::span<const double> times, double trend);

/// Each year takes part in the estimate of a margin, and so moves every z of the station. These give how far it
/// thereby moves a quantity whose derivatives in log z are `slopes`.
std::vector<double> shifts_through_gev(std::span<const double> z, std::span<const double> times, const MarginFit& fit,
                                       std::span<const double> slopes);
std::vector<double> shifts_through_ranks(std::span<const double> z, std::span<const double> slopes);

}  // namespace granary::weather

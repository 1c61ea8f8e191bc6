#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "granary/study.hpp"
#include "host/models/fit/distribution.hpp"
#include "host/pool/simulation/tabled_law.hpp"
#include "kernels/core/table.hpp"

namespace granary::pool {

/// The law of one series' yearly loss cost: zero with some probability, else its family's draw times the severity
/// multiplier, floored at 0 and capped. A column of a year-loss table may stand for the family.
class LossCost {
 public:
  LossCost(const Series& series, const Simulation& simulation);
  LossCost(TabledLaw column, const Simulation& simulation);

  /// The same law, raised to the shock's loss cost with the shock's probability. It has closed forms, but no table.
  [[nodiscard]] LossCost with(const Shock& shock) const;
  /// The same law, shock and all, times a factor and capped again. It too has no table.
  [[nodiscard]] LossCost drifted(double factor) const;

  /// P(X > x), for x >= 0.
  [[nodiscard]] double survival(double x) const;
  /// P(X >= x), which counts the masses at the cap and at the shock.
  [[nodiscard]] double reaches(double x) const;
  /// E min(max(X - attachment, 0), width).
  [[nodiscard]] double layer_mean(double attachment, double width) const;
  /// That mean under each of these drifts.
  [[nodiscard]] std::vector<double> drifted_means(double attachment, double width,
                                                  const std::vector<double>& factors) const;
  [[nodiscard]] double mean() const { return layer_mean(0, unlimited); }
  /// The mean absolute deviation of a layer's payment, which exists whenever the mean does.
  [[nodiscard]] double layer_spread(double attachment, double width) const;
  /// Moments of a lower order than this are finite.
  [[nodiscard]] double moment_limit() const;
  /// The probability that the floor moves up to zero.
  [[nodiscard]] double floored_mass() const;

  /// The loss cost at a normal score, before any shock.
  [[nodiscard]] double at_score(double z) const;
  [[nodiscard]] Curve table() const;
  /// Bounds E|table - exact| / E[X], and so the relative bias of any price, from the table's worst point in each
  /// segment.
  [[nodiscard]] double table_error(const Curve& table) const;

 private:
  [[nodiscard]] double unshocked_layer(double low, double high) const;
  [[nodiscard]] double undrifted_layer(double attachment, double width) const;

  std::optional<Distribution> family_;       // Either this is set,
  std::shared_ptr<const TabledLaw> column_;  // or this.
  double zero_probability_ = 0;
  double multiplier_;
  double cap_;
  Shock shock_;
  double drift_ = 1;
};

/// The laws of a case's series, with no shock and no drift.
std::vector<LossCost> loss_costs_of(const Case& owner, const Simulation& simulation);

/// The shock that prices allow for: the case's own, or none if that comes as a surprise.
inline Shock priced_shock(const Case& owner) { return owner.shock.priced ? owner.shock : Shock{}; }

/// The attachment at which a layer pays (1 - ler) of the mean, given the layer's mean as a function of it.
/// `what` names the layer in the error for a width that cannot pay that much.
double solve_attachment(const std::function<double(double)>& layer_mean, double mean, const Layer& layer,
                        const std::string& what);

}  // namespace granary::pool

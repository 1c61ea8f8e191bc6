#pragma once

#include <cstdint>
#include <span>
#include <vector>

/// The search for a split uses only +, -, *, / and square roots, in a fixed order, so it is the same on every machine.
namespace granary::segregate {

/// For each unit: 1 to retain it, 0 to cede it.
using Choice = std::vector<std::int8_t>;
/// In a partial choice, a unit that is still open.
inline constexpr std::int8_t undecided = -1;

/// Minimise |offset + sum of the retained units' columns|^2, with the retained weight between low and high.
struct Problem {
  std::vector<double> offset;   ///< One value a year.
  std::vector<double> columns;  ///< Unit by unit.
  std::vector<double> weights;  ///< Above 0.
  double low = 0;
  double high = 1;

  [[nodiscard]] std::size_t years() const { return offset.size(); }
  [[nodiscard]] std::size_t units() const { return weights.size(); }
  /// What a pass over one column counts for in a search's budget of work: its years, and 20 for the overhead.
  [[nodiscard]] double column_work() const { return years() + 20.0; }
  [[nodiscard]] std::span<const double> column(std::size_t unit) const { return {&columns[unit * years()], years()}; }

  /// The vector whose squared length is the variance.
  [[nodiscard]] std::vector<double> residual(const Choice& choice) const;
  [[nodiscard]] double variance(const Choice& choice) const;
  [[nodiscard]] double share(const Choice& choice) const;
  /// How far a share lies outside the band.
  [[nodiscard]] double miss(double share) const { return share < low ? low - share : share > high ? share - high : 0; }
  [[nodiscard]] bool allows(const Choice& choice) const { return miss(share(choice)) == 0; }

  /// The problem over the undecided units of a partial choice, in their order.
  [[nodiscard]] Problem remainder(const Choice& partial) const;
};

/// The partial choice with its undecided units taken, in order, from `rest`.
Choice completed(Choice partial, const Choice& rest);

double dot(std::span<const double> x, std::span<const double> y);
/// y += factor x
void add_multiple(std::span<double> y, double factor, std::span<const double> x);

}  // namespace granary::segregate

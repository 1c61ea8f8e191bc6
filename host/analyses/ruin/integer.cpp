#include <algorithm>
#include <cmath>

#include "host/analyses/ruin/adjustment.hpp"
#include "host/analyses/ruin/classical.hpp"
#include "host/base/core/fail.hpp"

namespace granary::ruin {
namespace {

// P(X > j) for j from 0, summed from the top so that small tails keep their digits.
std::vector<double> tails_of(const std::vector<double>& masses) {
  std::vector<double> tails(masses.size());
  for (std::size_t j = masses.size() - 1; j > 0; --j) tails[j - 1] = tails[j] + masses[j];
  return tails;
}

// Summing the recursion psi(u + 1) f(0) = psi(u) - ... over u leaves no subtraction, so tiny values stay accurate:
// psi(u) f(0) = sum over 0 < y < u of S(y) psi(u - y), plus the sum over y >= u of S(y). psi(0) is the mean.
std::vector<double> ultimate_ruin(const std::vector<double>& masses, std::size_t most_capital) {
  const std::vector<double> tails = tails_of(masses);
  const std::vector<double> beyond = tails_of(tails);
  std::vector<double> psi{tails[0] + beyond[0]};
  for (std::size_t u = 1; u <= most_capital; ++u) {
    double sum = u <= beyond.size() ? beyond[u - 1] : 0;
    for (std::size_t y = 1; y < std::min(u, tails.size()); ++y) sum += tails[y] * psi[u - y];
    psi.push_back(sum / masses[0]);
  }
  return psi;
}

// Steps back from the horizon: with n periods left, psi(u) and the expected deficit follow from those with n - 1.
void finite_ruin(const std::vector<double>& masses, std::size_t premium, const Surplus& surplus, Cell* cells) {
  const auto most_capital = static_cast<std::size_t>(std::ranges::max(surplus.capitals));
  std::vector<double> psi(most_capital + premium * surplus.horizon + 1);
  std::vector<double> deficit = psi;
  for (u32 period = 0; period < surplus.horizon; ++period) {
    std::vector<double> next_psi(psi.size() - premium);
    std::vector<double> next_deficit = next_psi;
    for (std::size_t u = 0; u < next_psi.size(); ++u)
      for (std::size_t j = 0; j < masses.size(); ++j) {
        const bool ruined = j >= u + premium;
        next_psi[u] += masses[j] * (ruined ? 1 : psi[u + premium - j]);
        next_deficit[u] += masses[j] * (ruined ? static_cast<double>(j - u - premium) : deficit[u + premium - j]);
      }
    psi = std::move(next_psi);
    deficit = std::move(next_deficit);
    for (std::size_t i = 0; i < surplus.capitals.size(); ++i) {
      const auto u = static_cast<std::size_t>(surplus.capitals[i]);
      cells[i].by_period.push_back(std::min(psi[u], 1.0));
      cells[i].probability.value = cells[i].by_period.back();
      cells[i].deficit.value = deficit[u] / psi[u];
      cells[i].method = "recursion";
    }
  }
}

Adjustment integer_adjustment(const std::vector<double>& masses, double premium, double mean) {
  if (static_cast<double>(masses.size() - 1) <= premium)
    return {.margin = premium - mean, .explanation = "no period's claims can exceed the premium"};
  Adjustment found = net_profit(premium, mean, false);
  if (!found.explanation.empty()) return found;
  const auto cumulant = [&](double t) {
    std::vector<double> exponents(masses.size());
    for (std::size_t j = 0; j < masses.size(); ++j) exponents[j] = std::log(masses[j]) + t * (j - premium);
    return log_sum_exp(exponents);
  };
  found.coefficient = positive_root(cumulant, 1, infinity);
  return found;
}

}  // namespace

Outlook assess_integer(const std::vector<double>& probabilities, const Surplus& surplus) {
  std::vector<double> masses = probabilities;
  while (masses.back() == 0) masses.pop_back();
  const double most_capital = std::ranges::max(surplus.capitals);
  const double states = most_capital + std::ranges::max(surplus.premiums) * surplus.horizon;
  constexpr double most_states = 1e7;  // A vector over them takes 80 MB.
  constexpr double most_terms = 2e10;  // To bound the time.
  if (states > most_states || states * surplus.horizon * masses.size() > most_terms)
    reject("the recursion would follow {:.0f} values of the surplus over {} periods; count money in larger units",
           states, surplus.horizon);
  Outlook outlook{.cells = std::vector<Cell>(surplus.cells()), .mean_claims = 0};
  for (std::size_t j = 0; j < masses.size(); ++j) outlook.mean_claims += j * masses[j];
  Cell* cell = outlook.cells.data();
  for (const double premium : surplus.premiums) {
    const Adjustment& found =
        outlook.adjustments.emplace_back(integer_adjustment(masses, premium, outlook.mean_claims));
    finite_ruin(masses, static_cast<std::size_t>(premium), surplus, cell);
    std::vector<double> psi;
    if (premium == 1 && found.margin > 0) psi = ultimate_ruin(masses, static_cast<std::size_t>(most_capital));
    for (const double capital : surplus.capitals) {
      if (found.certain_ruin) cell->ultimate = 1;
      if (!psi.empty()) cell->ultimate = psi[static_cast<std::size_t>(capital)];
      cell++->bound = std::exp(-found.coefficient * capital);
    }
  }
  return outlook;
}

}  // namespace granary::ruin

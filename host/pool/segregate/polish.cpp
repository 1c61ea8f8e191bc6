#include "host/pool/segregate/polish.hpp"

#include <algorithm>

#include "host/base/core/numbers.hpp"

namespace granary::segregate {
namespace {

/// Flips among a few candidates. With their overlaps at hand, a pair's effect takes three additions.
class Neighbourhood {
 public:
  Neighbourhood(const Problem& problem, Choice& choice, double price)
      : problem_(problem), choice_(choice), share_(problem.share(choice)) {
    const std::vector<double> residual = problem.residual(choice);
    least_gain_ = 1e-10 * dot(residual, residual);
    for (std::size_t unit = 0; unit < problem.units(); ++unit) {
      const double sign = choice[unit] == 1 ? -1 : 1;
      const auto column = problem.column(unit);
      flips_.push_back(
          {unit, sign, 2 * sign * dot(column, residual) + dot(column, column), sign * problem.weights[unit]});
    }
    // A heavy unit's own variance would always rule it out, so the first-order effect alone is ranked.
    std::vector<std::pair<double, std::size_t>> ranks;
    for (const Flip& flip : flips_) {
      const double own = dot(problem.column(flip.unit), problem.column(flip.unit));
      ranks.emplace_back((flip.rise - own - price * flip.shift) / problem.weights[flip.unit], flip.unit);
    }
    const std::size_t count = std::min(ranks.size(), most_flip_candidates);
    std::ranges::partial_sort(ranks, ranks.begin() + static_cast<std::ptrdiff_t>(count));
    std::vector<Flip> chosen(count);
    for (std::size_t i = 0; i < count; ++i) chosen[i] = flips_[ranks[i].second];
    flips_ = std::move(chosen);
    overlaps_.resize(count * count);
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t j = 0; j < i; ++j)
        overlaps_[i * count + j] = overlaps_[j * count + i] =
            2 * dot(problem.column(flips_[i].unit), problem.column(flips_[j].unit));
  }

  /// Makes the best move. False if none helps.
  bool improve() {
    const std::size_t count = flips_.size();
    std::pair best{problem_.miss(share_), -least_gain_};
    if (best.first > 0) best = {best.first * (1 - 1e-9) - 1e-15, infinity};
    std::pair move{count, count};
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t j = 0; j <= i; ++j) {
        const Flip& a = flips_[i];
        const Flip b = j < i ? flips_[j] : Flip{};
        const std::pair outcome{problem_.miss(share_ + a.shift + b.shift),
                                a.rise + b.rise + a.sign * b.sign * overlaps_[i * count + j]};
        if (outcome >= best) continue;
        best = outcome;
        move = {i, j};
      }
    if (move.first == count) return false;
    make(move.first);
    if (move.second != move.first) make(move.second);
    return true;
  }

 private:
  struct Flip {
    std::size_t unit = 0;
    double sign = 0;
    double rise = 0;   ///< In the variance.
    double shift = 0;  ///< In the share.
  };

  void make(std::size_t index) {
    Flip& flip = flips_[index];
    for (std::size_t i = 0; i < flips_.size(); ++i)
      flips_[i].rise += flip.sign * flips_[i].sign * overlaps_[index * flips_.size() + i];
    share_ += flip.shift;
    choice_[flip.unit] ^= 1;
    flip = {flip.unit, -flip.sign, -flip.rise, -flip.shift};
  }

  const Problem& problem_;
  Choice& choice_;
  double share_;
  double least_gain_;
  std::vector<Flip> flips_;
  std::vector<double> overlaps_;  ///< Twice the dot products of the candidates' columns, and 0 on the diagonal.
};

}  // namespace

Choice polished(const Problem& problem, Choice choice, double price) {
  for (int round = 0; round < 20; ++round) {
    Neighbourhood neighbourhood(problem, choice, price);
    std::size_t moves = 0;
    while (moves < most_flip_candidates && neighbourhood.improve()) ++moves;
    if (moves == 0) break;
  }
  return choice;
}

}  // namespace granary::segregate

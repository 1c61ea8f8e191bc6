#include "host/pool/segregate/branch.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/pool/segregate/polish.hpp"
#include "host/pool/segregate/relaxation.hpp"

namespace granary::segregate {
namespace {

constexpr std::size_t always_finished = 24;
constexpr double work_per_effort = 1e9;
/// Once the gap is this small, closing it gets a tenth of the work.
constexpr double small_gap = 1e-4;

struct Node {
  Choice partial;
  std::vector<double> hint;  ///< The parent's relaxed residual.
};

/// The unit that the relaxation gains most from holding in part; the heaviest if it holds none so.
std::size_t unit_to_branch_on(const Problem& rest, const Relaxation& relaxed) {
  std::pair<double, double> best{-1, 0};
  std::size_t chosen = 0;
  for (std::size_t unit = 0; unit < rest.units(); ++unit) {
    const double part = std::min(relaxed.retained[unit], 1 - relaxed.retained[unit]);
    const double size = dot(rest.column(unit), rest.column(unit)) + relaxed.bound * square(rest.weights[unit]);
    const std::pair merit{part > 1e-9 ? part * size : 0, rest.weights[unit]};
    if (merit <= best) continue;
    best = merit;
    chosen = unit;
  }
  return chosen;
}

class Tree {
 public:
  Tree(const Problem& problem, Choice choice)
      : problem_(problem), variance_(problem.variance(choice)), proof_{std::move(choice)} {
    open_.emplace(0, Node{Choice(problem.units(), undecided)});
  }

  Proof search(double most_work) {
    while (!open_.empty() && open_.begin()->first < cutoff()) {
      const bool close = open_.begin()->first >= variance_ * (1 - small_gap);
      if (work_ > most_work * (close ? 0.1 : 1)) break;
      auto next = open_.extract(open_.begin());
      expand(next.key(), std::move(next.mapped()));
      ++proof_.branches;
    }
    proof_.bound = open_.empty() ? cutoff() : std::min(cutoff(), open_.begin()->first);
    return proof_;
  }

 private:
  /// A branch that cannot go below this is closed.
  [[nodiscard]] double cutoff() const { return variance_ * (1 - 1e-10); }

  void offer(const Choice& choice) {
    if (!problem_.allows(choice)) return;
    const double variance = problem_.variance(choice);
    if (variance >= variance_) return;
    variance_ = variance;
    proof_.choice = choice;
  }

  /// Polishes the rounded relaxation if, with its miss made good at the going price, it would beat the best split.
  void try_rounding(const Problem& rest, const Relaxation& relaxed, const Choice& partial) {
    const Choice rounded = relaxed.rounded();
    const double edge = relaxed.price > 0 ? rest.low : rest.high;
    if (rest.variance(rounded) + relaxed.price * (edge - rest.share(rounded)) >= cutoff()) return;
    offer(completed(partial, polished(rest, rounded, relaxed.price)));
    const double candidates = std::min(rest.units(), most_flip_candidates);
    work_ += 4 * rest.column_work() * (rest.units() + square(candidates));
  }

  void expand(double parent_bound, Node node) {
    const Problem rest = problem_.remainder(node.partial);
    work_ += problem_.column_work() * problem_.units();
    if (rest.units() == 0) return offer(node.partial);
    const Relaxation relaxed = relax(rest, cutoff(), node.hint);
    work_ += relaxed.work;
    if (relaxed.bound >= cutoff()) return;
    try_rounding(rest, relaxed, node.partial);

    Choice settled(rest.units(), undecided);
    node.hint = rest.offset;
    for (std::size_t unit = 0; unit < rest.units(); ++unit) {
      add_multiple(node.hint, relaxed.retained[unit], rest.column(unit));
      if (relaxed.bound + std::abs(relaxed.costs[unit]) >= cutoff()) settled[unit] = relaxed.costs[unit] < 0 ? 1 : 0;
    }
    const std::size_t unit = unit_to_branch_on(rest, relaxed);
    for (const bool retain : {false, true}) {
      const double bound = relaxed.bound + std::max(0.0, retain ? relaxed.costs[unit] : -relaxed.costs[unit]);
      settled[unit] = retain ? 1 : 0;
      if (bound < cutoff())
        open_.emplace(std::max(bound, parent_bound), Node{completed(node.partial, settled), node.hint});
    }
  }

  const Problem& problem_;
  double variance_;
  Proof proof_;
  std::multimap<double, Node> open_;  ///< By bound; equal bounds in the order of their making.
  double work_ = 0;
};

}  // namespace

Proof prove(const Problem& problem, Choice choice, double effort) {
  return Tree(problem, std::move(choice))
      .search(problem.units() <= always_finished ? infinity : effort * work_per_effort);
}

}  // namespace granary::segregate

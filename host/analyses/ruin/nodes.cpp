#include "host/analyses/ruin/nodes.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "host/analyses/ruin/algebra.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/copula/frailty.hpp"
#include "host/models/fit/scores.hpp"

namespace granary::ruin {
namespace {

constexpr double score_reach = 37;  // The normal's tail beyond is 6e-300.
// A result that leans on nodes beyond this would also lean on some beyond the reach.
constexpr double outer_radius = 30;
constexpr double samples_per_score = 128;
constexpr double largest_amount = 1e150;  // Sums and products of two such amounts stay finite.

struct Nodes {
  std::vector<double> amount;
  std::vector<double> log_weight;
  std::vector<bool> outer;
};

// Turns points in the space of independent normals into nodes. Each margin is interpolated in a fine table.
class NodeMaker {
 public:
  NodeMaker(const Innovations& law, const std::vector<double>& weights)
      : law_(law), tables_(weights.size(), static_cast<std::size_t>(2 * score_reach * samples_per_score) + 2) {
    for (std::size_t line = 0; line < tables_.rows(); ++line)
      for (std::size_t i = 0; i < tables_.columns() && weights[line] != 0; ++i) {
        const double value = value_at_score(law.margins[line], i / samples_per_score - score_reach);
        tables_(line, i) = weights[line] * std::clamp(value, -largest_amount, largest_amount);
      }
  }

  [[nodiscard]] std::size_t dimensions() const {
    switch (law_.copula.kind) {
      case Copula::independent:
      case Copula::gaussian:
        return law_.factor.columns();
      case Copula::t:
        return law_.factor.columns() + 1;  // The last gives the scale that all lines share.
      case Copula::gumbel:
      case Copula::clayton:
        return law_.margins.size() + Frailty(law_.copula).shared_normals();
    }
    unreachable();
  }

  // `log_volume` is the point's share of the space, up to a constant.
  void add(const std::vector<double>& point, double log_volume, Nodes& nodes) const {
    const double squares = dot(point, point);
    if (squares > square(score_reach)) return;
    const std::vector<double> scores = scores_at(point);
    double amount = 0;
    for (std::size_t line = 0; line < tables_.rows(); ++line) {
      const double z = scores[line];
      const double place = (std::clamp(z, -score_reach, score_reach) + score_reach) * samples_per_score;
      const auto i = static_cast<std::size_t>(place);
      amount += std::lerp(tables_(line, i), tables_(line, i + 1), place - i);
    }
    nodes.amount.push_back(amount);
    nodes.log_weight.push_back(log_volume - squares / 2);
    nodes.outer.push_back(squares > square(outer_radius));
  }

 private:
  // Each line's normal score.
  [[nodiscard]] std::vector<double> scores_at(const std::vector<double>& point) const {
    switch (law_.copula.kind) {
      case Copula::independent:
      case Copula::gaussian:
        return times(law_.factor, point);
      case Copula::t:
        return t_scores(times(law_.factor, point), point.back());
      case Copula::gumbel:
      case Copula::clayton:
        return frailty_scores(point);
    }
    unreachable();
  }

  // The point's last one or two coordinates give the frailty.
  [[nodiscard]] std::vector<double> frailty_scores(const std::vector<double>& point) const {
    const Frailty frailty(law_.copula);
    std::vector<double> scores(law_.margins.size());
    const double shared = frailty.shared(point[scores.size()], point.back());
    for (std::size_t line = 0; line < scores.size(); ++line)
      scores[line] = frailty.score(frailty.own(point[line]) + shared);
    return scores;
  }

  [[nodiscard]] std::vector<double> t_scores(std::vector<double> normals, double shared_normal) const {
    constexpr double least_tail = 1e-299;  // About that of score_reach.
    const double df = law_.copula.df;
    const double scale = std::sqrt(df / chi_squared_at(shared_normal));
    for (double& z : normals) {
      if (z == 0) continue;
      const double tail = std::max(student_cdf(-std::abs(z) * scale, df), least_tail);
      z = std::copysign(normal_quantile(tail), z);
    }
    return normals;
  }

  [[nodiscard]] double chi_squared_at(double z) const {
    const double tail = normal_cdf(-std::abs(z));
    const double df = law_.copula.df;
    const double value = z < 0 ? chi_squared_quantile(tail, df) : chi_squared_upper_quantile(tail, df);
    return std::max(value, 1e-300);  // It is a divisor.
  }

  const Innovations& law_;
  Matrix tables_;
};

// The trapezoid rule in x, with z = 3 sinh(x), so that the nodes thin out toward the far tails.
Nodes grid_nodes(const NodeMaker& maker) {
  constexpr double stretch = 3;
  constexpr double last_x = 3.2;  // There z is 36.7, just within score_reach.
  // The nodes to either side of 0: 201 to an axis make 40,401 in two dimensions, and 57 make 185,193 in three.
  const int half = maker.dimensions() < 3 ? 100 : 28;
  const int side = 2 * half + 1;
  Nodes nodes;
  std::vector<double> point(maker.dimensions());
  for (int number = 0; number < std::pow(side, point.size()); ++number) {
    double log_volume = 0;
    int rest = number;
    for (double& z : point) {
      const double x = last_x * (rest % side - half) / half;
      rest /= side;
      z = stretch * std::sinh(x);
      log_volume += std::log(std::cosh(x));
    }
    maker.add(point, log_volume, nodes);
  }
  return nodes;
}

// Roberts's additive sequence, through a normal that is widened as far as the dimension allows.
Nodes quasi_random_nodes(const NodeMaker& maker) {
  std::vector<double> point(maker.dimensions());
  const auto size = static_cast<double>(point.size());
  const double base = find_root([&](double x) { return std::pow(x, size + 1) - x - 1; }, 1, 2);
  // A wider normal reaches the tails, but the spread of its weights grows with the width to the power of the dimension.
  // This width keeps that power below exp(2.5).
  const double width = 1 + 2.5 / size;
  constexpr int count = 1 << 18;  // About as many as the largest grid has.
  Nodes nodes;
  for (int number = 1; number <= count; ++number) {
    double step = 1;
    for (double& z : point) {
      step /= base;
      const double uniform = std::fmod(0.5 + number * step, 1.0);
      z = width * normal_quantile(std::max(uniform, 1e-12));  // The sequence may land on 0.
    }
    maker.add(point, dot(point, point) / (2 * square(width)), nodes);
  }
  return nodes;
}

std::vector<double> exponents_at(const Nodes& nodes, double t) {
  std::vector<double> exponents = nodes.log_weight;
  for (std::size_t i = 0; i < exponents.size(); ++i) exponents[i] += t * nodes.amount[i];
  return exponents;
}

}  // namespace

Cumulant copula_cumulant(const Innovations& law, const std::vector<double>& weights) {
  const NodeMaker maker(law, weights);
  Cumulant cumulant{.approximate = maker.dimensions() > 3};
  const auto nodes = std::make_shared<Nodes>(cumulant.approximate ? quasi_random_nodes(maker) : grid_nodes(maker));
  // The mean is known exactly. Matching it removes the error that would matter most at a small margin of profit.
  const double log_total = log_sum_exp(nodes->log_weight);
  double error = 0;
  for (std::size_t line = 0; line < weights.size(); ++line)
    if (weights[line] != 0) error -= weights[line] * law.margins[line].mean();
  for (std::size_t i = 0; i < nodes->amount.size(); ++i)
    error += std::exp(nodes->log_weight[i] - log_total) * nodes->amount[i];
  cumulant.at = [=](double t) { return log_sum_exp(exponents_at(*nodes, t)) - log_total - t * error; };
  cumulant.reliable = [nodes, approximate = cumulant.approximate](double t) {
    const std::vector<double> exponents = exponents_at(*nodes, t);
    const double total = log_sum_exp(exponents);
    double outer = 0;
    for (std::size_t i = 0; i < exponents.size(); ++i) outer += nodes->outer[i] ? std::exp(exponents[i] - total) : 0;
    // A sum is trusted while no one scattered node bears a thousandth of it, or a grid's outer nodes a millionth.
    const double heaviest = std::exp(std::ranges::max(exponents) - total);
    return approximate ? heaviest < 1e-3 : outer < 1e-6;
  };
  return cumulant;
}

}  // namespace granary::ruin

// Fits of a pair's copula by maximum pseudo-likelihood, or by Kendall's tau.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "host/base/stats/ranks.hpp"
#include "host/base/stats/solve.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/copula/pair.hpp"

namespace granary {
namespace {

// A rank, with ties averaged, is a multiple of a half.
std::size_t doubled_rank(double u, std::size_t count) { return std::lround(u * 2 * (count + 1)); }

// The log pseudo-likelihood of a t copula at one df, as a function of rho. An infinite df gives the Gaussian's.
class PairLikelihood {
 public:
  PairLikelihood(std::span<const double> u, std::span<const double> v, double df) : df_(df) {
    // Quantiles are slow, and the two variables and the two tails share theirs.
    std::vector<double> known(u.size() + 2, absent);
    const auto variate = [&](double p) {
      double& x = known[doubled_rank(std::min(p, 1 - p), u.size())];
      if (std::isnan(x)) x = student_quantile(std::min(p, 1 - p), df);
      return p > 0.5 ? -x : x;
    };
    // The constant of a bivariate t's density is 1 / (2 pi), whatever its df.
    for (std::size_t i = 0; i < u.size(); ++i) {
      const double x = variate(u[i]);
      const double y = variate(v[i]);
      squares_.push_back(x * x + y * y);
      products_.push_back(2 * x * y);
      constant_ -= std::log(2 * std::numbers::pi) + student_log_density(x, df) + student_log_density(y, df);
    }
  }

  [[nodiscard]] double at(double rho) const {
    double sum = constant_ - squares_.size() * std::log1p(-rho * rho) / 2;
    for (std::size_t i = 0; i < squares_.size(); ++i) {
      const double distance = (squares_[i] - rho * products_[i]) / (1 - rho * rho);
      sum -= std::isfinite(df_) ? (df_ + 2) / 2 * std::log1p(distance / df_) : distance / 2;
    }
    return sum;
  }

 private:
  double df_;
  double constant_ = 0;
  std::vector<double> squares_;
  std::vector<double> products_;
};

// Scans before it refines, since a small sample's likelihood can have two peaks.
double maximize(const Function& f, double low, double high, int steps) {
  const auto point = [&](int step) { return std::lerp(low, high, std::clamp(step, 0, steps) * 1.0 / steps); };
  std::vector<double> values(steps + 1);
  for (int step = 0; step <= steps; ++step) values[step] = f(point(step));
  const auto best = static_cast<int>(std::ranges::max_element(values) - values.begin());
  const double refined = minimize_between([&](double x) { return -f(x); }, point(best - 1), point(best + 1));
  return f(refined) > values[best] ? refined : point(best);
}

CopulaFit fit_at(std::span<const double> u, std::span<const double> v, CopulaLaw law) {
  const PairLikelihood likelihood(u, v, law.df);
  const double rho = maximize([&](double trial) { return likelihood.at(trial); }, -most_rho, most_rho, 10);
  return {{law, rho}, likelihood.at(rho)};
}

CopulaFit scored(CopulaFit fit, int parameters, std::span<const double> u, std::span<const double> v) {
  const std::vector<double> empirical = empirical_copula(u, v);
  double squares = 0;
  for (std::size_t i = 0; i < u.size(); ++i) squares += square(fit.copula.cdf(u[i], v[i]) - empirical[i]);
  fit.rmse = std::sqrt(squares / u.size());
  fit.aic = 2 * (parameters - fit.loglik);
  return fit;
}

}  // namespace

CopulaFit fit_gaussian_copula(std::span<const double> u, std::span<const double> v) {
  return scored(fit_at(u, v, CopulaLaw::gaussian()), 1, u, v);
}

CopulaFit fit_t_copula(std::span<const double> u, std::span<const double> v) {
  // The search is over the logarithm of df, from 0 at the least to 1 at the most.
  const auto law_at = [](double place) { return CopulaLaw::t(least_df * std::pow(most_df / least_df, place)); };
  const double place = maximize([&](double trial) { return fit_at(u, v, law_at(trial)).loglik; }, 0, 1, 8);
  const bool at_bound = place > 1 - 1e-5;
  return scored(fit_at(u, v, law_at(at_bound ? 1 : place)), 2, u, v);
}

CopulaFit fit_by_kendall(Copula kind, std::span<const double> u, std::span<const double> v) {
  const double tau = kendall(u, v);
  const CopulaLaw law{.kind = kind, .kendall = std::min(std::abs(tau), most_kendall)};
  CopulaFit fit{.copula = {.law = law, .rho = absent, .opposed = tau < 0}, .loglik = 0};
  for (std::size_t i = 0; i < u.size(); ++i) fit.loglik += fit.copula.log_density(u[i], v[i]);
  return scored(fit, 1, u, v);
}

// Takes the pairs in order of u, and counts their v in a Fenwick tree.
std::vector<double> empirical_copula(std::span<const double> u, std::span<const double> v) {
  const std::size_t count = u.size();
  std::vector<std::size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return u[i]; });
  std::vector<double> tree(2 * count + 1);
  std::vector<double> shares(count);
  std::size_t entered = 0;
  for (const std::size_t i : order) {
    for (; entered < count && u[order[entered]] <= u[i]; ++entered)
      for (std::size_t node = doubled_rank(v[order[entered]], count); node < tree.size(); node += node & -node)
        ++tree[node];
    for (std::size_t node = doubled_rank(v[i], count); node > 0; node -= node & -node) shares[i] += tree[node];
    shares[i] /= count;
  }
  return shares;
}

}  // namespace granary

#pragma once

#include <span>
#include <vector>

/// Ranks and rank correlations, of values that are not NaN. A correlation is absent where either side is constant.
namespace granary {

/// From 1; ties share the mean of their ranks.
std::vector<double> average_ranks(std::span<const double> values);

/// rank / (n + 1).
std::vector<double> pseudo_observations(std::span<const double> values);

double spearman(std::span<const double> x, std::span<const double> y);

/// Kendall's tau-b, which allows for ties, in time n log n.
double kendall(std::span<const double> x, std::span<const double> y);

}  // namespace granary

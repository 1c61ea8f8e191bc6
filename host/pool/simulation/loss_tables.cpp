#include "host/pool/simulation/loss_tables.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/special.hpp"
#include "host/models/copula/copula.hpp"
#include "host/models/copula/correlation.hpp"
#include "host/models/copula/scores_factor.hpp"
#include "host/models/copula/t_tables.hpp"
#include "kernels/pool/losses.hpp"

namespace granary::pool {
namespace {

std::string case_prefix(const Case& owner) { return owner.name.empty() ? "" : "case '" + owner.name + "': "; }

Matrix copula_correlation(const Case& owner, Notes& notes) {
  const Dependence& dependence = owner.dependence;
  Matrix matrix = Matrix::identity(owner.series.size());
  std::size_t clamped = 0;
  for (std::size_t i = 0; i < matrix.rows(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      const double rho = dependence.spearman[i][j] * dependence.correlation_multiplier;
      clamped += std::abs(rho) > 1;
      matrix(i, j) = matrix(j, i) = correlation_from_spearman(std::clamp(rho, -1.0, 1.0));
    }
  if (clamped > 0)
    notes.warn("{}correlation_multiplier {} takes {} correlations beyond 1 in size; they are held there",
               case_prefix(owner), dependence.correlation_multiplier, clamped);
  return matrix;
}

Matrix factor_of_spearman(const Case& owner, Notes& notes) {
  const CorrelationFactor found = factor_nearest_correlation(copula_correlation(owner, notes));
  if (found.smallest_eigenvalue < 0)
    notes.warn(
        "{}the Spearman matrix, once converted, is no correlation matrix (smallest eigenvalue {:.3g}). It was "
        "repaired to the nearest one, of rank {}; the largest change is {:.3g}, between {} and {}",
        case_prefix(owner), found.smallest_eigenvalue, found.factor.columns(), found.largest_change,
        owner.series[found.changed_column].label(), owner.series[found.changed_row].label());
  return found.factor;
}

void tabulate_factor(const Case& owner, LossTables& tables, Notes& notes) {
  const std::vector<std::vector<double>>& scores = owner.dependence.scores;
  const Matrix factor = scores.empty() ? factor_of_spearman(owner, notes) : factor_of_scores(scores);
  tables.rank = factor.columns();
  // Rounding to a fixed grid clears entries that are zero but for noise.
  for (const double entry : factor.values())
    tables.factor.push_back(static_cast<float>(std::round(entry * 0x1p24) * 0x1p-24 + 0.0));
}

void tabulate_t_scale(const Case& owner, LossTables& tables, Notes& notes) {
  if (owner.dependence.df >= gaussian_df) return;
  if (owner.dependence.scores.empty())
    notes.inform("Spearman's rho becomes the t copula's correlation by 2 sin(pi rho / 6), which is approximate for t");
  tables.t_table = tabulate_t(owner.dependence.df);
}

void tabulate_dependence(const Case& owner, LossTables& tables, Notes& notes) {
  switch (owner.dependence.copula) {
    case Copula::independent:
      return;
    case Copula::gaussian:
      return tabulate_factor(owner, tables, notes);
    case Copula::t:
      tabulate_factor(owner, tables, notes);
      return tabulate_t_scale(owner, tables, notes);
    case Copula::gumbel:
    case Copula::clayton:
      tables.frailty = CopulaLaw::of(owner.dependence).frailty_table();
      return;
  }
}

// Without scores, each series takes a normal of its own from the year's share of the stream.
void check_series_count(const Case& owner) {
  constexpr std::size_t most_own_normals = 4 * blocks_per_year - 1;
  if (owner.dependence.scores.empty() && owner.year_losses.empty() && owner.series.size() > most_own_normals)
    reject("{}this copula can draw {} series at most", case_prefix(owner), format_count(most_own_normals));
}

void note_margins(const Case& owner, const std::vector<LossCost>& laws, const LossTables& tables, Notes& notes) {
  std::vector<std::string> floored;
  std::vector<std::string> rough;
  for (std::size_t i = 0; i < laws.size(); ++i) {
    const std::string label = owner.series[i].label();
    if (laws[i].floored_mass() > 1e-12) floored.push_back(fmt::format("{} {:.3g}", label, laws[i].floored_mass()));
    if (tables.table_error[i] > 1e-3) rough.push_back(fmt::format("{} {:.2g}%", label, 100 * tables.table_error[i]));
  }
  if (!floored.empty())
    notes.warn("{}loss costs below 0 are floored there, in prices too. The probability moved: {}", case_prefix(owner),
               join(floored, 20));
  if (!rough.empty())
    notes.warn("{}these series are so extreme that their simulated mean may be off by: {}", case_prefix(owner),
               join(rough, 20));
}

TableYears table_years_of(const YearLosses& table, std::size_t series, const Simulation& simulation) {
  const std::size_t count = table.loss_costs.size() / series;
  const std::size_t stride = 4 * ceil_div(series, 4);
  TableYears years{std::vector<float>(count * stride), {.size = static_cast<u32>(count)}};
  for (std::size_t year = 0; year < count; ++year)
    for (std::size_t i = 0; i < series; ++i)
      years.loss_costs[year * stride + i] = static_cast<float>(
          std::min(table.loss_costs[year * series + i] * simulation.severity_multiplier, simulation.cap));
  if (table.weights.empty()) return years;
  std::vector<double> shares = table.weights;
  const double heaviest = std::ranges::max(shares);
  for (double& share : shares) share /= heaviest;  // Alias tables are made from floats.
  years.choice.append(shares);
  return years;
}

// Reported errors treat the table as the truth, although it is a sample itself.
void note_short_table(const Case& owner, const Simulation& simulation, Notes& notes) {
  const std::size_t years = owner.year_losses.loss_costs.size() / owner.series.size();
  const double needed = 10 / (1 - simulation.tail_level);
  if (years > 0 && years < needed * (1 - 1e-9))
    notes.warn(
        "{}the year-loss table has only {} distinct years, and no year is drawn worse than its worst. That flatters "
        "capital and high layers, and no standard error allows for it",
        case_prefix(owner), format_count(years));
}

}  // namespace

void LossTables::take_from_study(const Case& owner, const Simulation& simulation) {
  persistence = owner.dependence.persistence;
  if (!owner.year_losses.empty())
    table_years = std::make_shared<TableYears>(table_years_of(owner.year_losses, owner.series.size(), simulation));
}

double LossTables::largest(std::size_t series) const {
  return std::max(curves[series].table.by_power[0][table_segments - 1], shock_loss_cost);
}

LossTables tabulate_losses(const Case& owner, const Simulation& simulation, const std::vector<LossCost>& laws,
                           ThreadPool& pool, Notes& notes) {
  check_series_count(owner);
  LossTables tables{std::vector<Curve>(laws.size()), std::vector<double>(laws.size()),
                    std::vector<double>(laws.size())};
  pool.for_each(laws.size(), [&](std::size_t i) {
    tables.curves[i] = laws[i].table();
    tables.table_error[i] = laws[i].table_error(tables.curves[i]);
    tables.mean[i] = laws[i].with(owner.shock).mean();
  });
  note_margins(owner, laws, tables, notes);
  note_short_table(owner, simulation, notes);
  tabulate_dependence(owner, tables, notes);
  tables.take_from_study(owner, simulation);
  if (owner.shock.probability > 0) {
    tables.shock_threshold = static_cast<float>(-normal_quantile(std::min(owner.shock.probability, 1 - 1e-15)));
    tables.shock_loss_cost = static_cast<float>(owner.shock.loss_cost);
  }
  return tables;
}

}  // namespace granary::pool

#include "host/analyses/ruin/paths.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "host/analyses/ruin/adjustment.hpp"
#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/tilting.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/tabulate.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/scores.hpp"

namespace granary::ruin {
namespace {

// Distributions are cut off at a tail probability of 3e-30, which may show in a probability of ruin below this.
constexpr double least_trusted = 1e-22;
// The values of the lines that a path draws at a time. With their words, these fit a GPU's shared memory.
constexpr u32 stretch_values = 16;

// An autoregression in the form that the kernels take.
class Process {
 public:
  Process(const Autoregression& model, const Surplus& surplus)
      : model_(model), scaling_(scaling_for(model.innovations)), signs_(loss_signs(model, surplus.interest)) {
    follow_centre(surplus);
    const Innovations& law = model.innovations;
    if (law.resampled()) residuals_.emplace(strata());
    factor_ = law.copula.has_correlations() ? law.factor : Matrix::identity(law.margins.size());
    for (std::size_t line = 0; line < law.margins.size(); ++line)
      curves_.push_back(
          tabulate([&](double z) { return scaling_.scaled(line, value_at_score(law.margins[line], z)); }));
    if (const std::optional<TTable> table = law.copula.t_table()) t_table_.push_back(*table);
    if (const std::optional<FrailtyTable> table = law.copula.frailty_table()) frailty_.push_back(*table);
    check_invariants();
  }

  [[nodiscard]] double unit() const { return scaling_.unit; }
  [[nodiscard]] Strata strata() const { return {model_.innovations, scaling_}; }
  [[nodiscard]] double work_per_period() const { return model_.lines() * (4 + model_.lines() / 4.0); }

  // The discounted cumulative net loss if every innovation were at its centre, in the kernels' unit.
  [[nodiscard]] double drift(u32 period, double premium) const {
    return (central_loss_[period] - premium * annuity_[period]) / unit();
  }

  // With `tilted`, the innovations come from those strata.
  RuinProcess on(Arena& arena, Stream stream, const Strata* tilted = nullptr) const {
    RuinProcess process{stream, static_cast<u32>(model_.lines()), arena.keep(to_floats(model_.coefficients.values())),
                        arena.keep(to_floats(signs_)), arena.keep(to_floats(discount_))};
    if (tilted != nullptr || residuals_)
      process.strata = (tilted != nullptr ? *tilted : *residuals_).on(arena);
    else
      process.copula = {static_cast<u32>(factor_.columns()), arena.keep(to_floats(factor_.values())),
                        arena.keep(curves_), arena.keep(t_table_), arena.keep(frailty_)};
    process.words = std::max(process.strata.sources * (1 + process.strata.cubic),
                             process.copula.rank + static_cast<u32>(t_table_.size() + 2 * frailty_.size()));
    process.stretch = std::max(stretch_values / process.lines, 1U);
    return process;
  }

 private:
  void check_invariants() const {
    const std::size_t lines = model_.lines();
    ensure(lines > 0 && model_.coefficients.rows() == lines && model_.coefficients.columns() == lines,
           "an autoregression has a coefficient for each pair of lines");
    if (residuals_) return;
    ensure(curves_.size() == lines && factor_.rows() == lines, "each line has a margin and a row of the factor");
    ensure(factor_.columns() > 0, "the kernel takes a factor without columns to mean resampled residuals");
    for (std::size_t line = 0; line < lines; ++line)
      for (std::size_t column = line + 1; column < factor_.columns(); ++column)
        ensure(factor_(line, column) == 0, "the kernel reads the factor only as far as its diagonal");
  }

  void follow_centre(const Surplus& surplus) {
    std::vector<double> state = model_.initial;
    double discount = 1;
    double annuity = 0;
    double loss = 0;
    for (u32 period = 0; period < surplus.horizon; ++period) {
      state = times(model_.coefficients, state);
      for (std::size_t line = 0; line < state.size(); ++line)
        state[line] += scaling_.centres[line] + model_.shift[line];
      annuity += discount;  // Premiums come at a period's start, and claims at its end.
      discount /= 1 + surplus.interest;
      loss += discount * dot(signs_, state);
      annuity_.push_back(annuity);
      discount_.push_back(discount);
      central_loss_.push_back(loss);
    }
  }

  const Autoregression& model_;
  Scaling scaling_;
  std::vector<double> signs_;
  std::vector<double> discount_;
  std::vector<double> annuity_;
  std::vector<double> central_loss_;
  std::optional<Strata> residuals_;
  Matrix factor_;
  std::vector<Curve> curves_;
  std::vector<FrailtyTable> frailty_;
  std::vector<TTable> t_table_;
};

Experiment plain_experiment(const Process& process, const GridRows& rows, const Surplus& surplus, u64 seed) {
  return {rows.layout(), surplus.horizon * (process.work_per_period() + surplus.premiums.size()),
          [&process, &rows, &surplus, seed](Device& device) {
            std::vector<double> drift;
            for (u32 period = 0; period < surplus.horizon; ++period)
              for (const double premium : surplus.premiums) drift.push_back(process.drift(period, premium));
            Arena arena(device);
            const RuinPaths kernel{process.on(arena, stream_for(seed, StreamOwner::ruin, 0)), rows.on(arena),
                                   surplus.horizon, arena.keep(to_floats(drift))};
            return recorder_for(device, kernel, arena);
          }};
}

// The rows hold W, W d and their sum, for ruined paths. The third gives the covariance that the ratio's error needs.
void read_tilted(const Tally& tally, double scale, double unit, Cell& cell) {
  const Histogram weights = tally.histogram(0);
  const auto paths = static_cast<double>(tally.paths);
  const double ruined = weights.count() / paths;
  if (ruined == 0) return;
  const auto second_moment = [&](u32 row) { return ruined * tally.histogram(row).mean_of(square).value; };
  const double weight = ruined * weights.mean().value;
  const double spread = std::max(second_moment(0) - square(weight), 0.0);
  cell.probability = {std::min(scale * weight, 1.0), paths > 1 ? scale * std::sqrt(spread / (paths - 1)) : absent};
  const double deficit = ruined * tally.histogram(1).mean().value / weight;
  const double cross = (second_moment(2) - second_moment(1) - second_moment(0)) / 2;
  const double residual = second_moment(1) - 2 * deficit * cross + square(deficit) * second_moment(0);
  cell.deficit = {unit * deficit,
                  weights.count() > 1 ? unit * std::sqrt(std::max(residual, 0.0) / paths) / weight : absent};
}

void tilt_cell(const Process& process, TiltPlanner& planner, const std::vector<double>& gaps, Runner& runner,
               const std::string& what, Cell& cell) {
  const TiltPlan plan = planner.plan(gaps);
  cell.method = "tilted";
  cell.probability = {0, 0};
  cell.deficit = {};
  if (plan.scale == 0) return;
  const Axis axis = make_axis(0x1p-16, 0, 0x1p23);
  Experiment experiment{.work_per_path = 2 * plan.target.size * process.work_per_period()};
  for (int row = 0; row < 3; ++row) experiment.layout.add(axis);
  experiment.bind = [&](Device& device) {
    Arena arena(device);
    const TiltedRuinPaths kernel{
        process.on(arena, stream_for(runner.simulation.seed, StreamOwner::ruin, 1), &plan.strata), plan.on(arena),
        arena.keep(to_floats(gaps, -1)), axis};
    return recorder_for(device, kernel, arena);
  };
  read_tilted(runner.run(experiment, what), plan.scale, process.unit(), cell);
  if (cell.probability.se > 0.1 * cell.probability.value)
    runner.notes.warn("{}: the relative error is over 10%, and may itself be understated; use more paths", what);
}

std::string tilting_obstacle(const Autoregression& model, double interest) {
  if (!is_stationary(spectral_radius(model.coefficients))) return "the autoregression is not stationary";
  if (model.innovations.has_copula()) return "the lines are joined by a copula";
  const std::vector<double> weights = loss_weights(model, interest);
  const std::vector<double> signs = loss_signs(model, interest);
  const std::vector<Distribution>& margins = model.innovations.margins;
  for (std::size_t line = 0; line < margins.size(); ++line)
    if (mgf_limit(margins[line], weights[line]) == 0 || mgf_limit(margins[line], signs[line]) == 0)
      return fmt::format("{} has a heavy tail", model.names[line]);
  return {};
}

void tilt_cells(const Process& process, const Autoregression& model, const Surplus& surplus, Runner& runner,
                const std::string& label, std::vector<Cell>& cells) {
  TiltPlanner planner(process.strata(), model, surplus);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (runner.simulation.sampling == Sampling::automatic && cells[i].probability.value >= rare_ruin) continue;
    const double premium = surplus.premiums[i / surplus.capitals.size()];
    const double capital = surplus.capitals[i % surplus.capitals.size()];
    std::vector<double> gaps(surplus.horizon);
    for (u32 period = 0; period < surplus.horizon; ++period)
      gaps[period] = capital / process.unit() - process.drift(period, premium);
    const std::string what = fmt::format("{}, premium {:g}, capital {:g}", label, premium, capital);
    tilt_cell(process, planner, gaps, runner, what, cells[i]);
    if (!model.innovations.resampled() && cells[i].probability.value < least_trusted)
      runner.notes.warn("probabilities under {:g} may be understated, since each distribution is cut off at 3e-30",
                        least_trusted);
  }
}

// Whether an explosive model stays within the range of the kernels' floats.
bool fits_floats(const Autoregression& model, const Surplus& surplus, Notes& notes, const std::string& label) {
  const double radius = spectral_radius(model.coefficients);
  const double periods = std::log(1e16) / std::log(radius);
  if (radius <= 1 || surplus.horizon <= periods) return true;
  notes.warn("{}: nothing is simulated, since claims grow {}-fold each period; a horizon of up to {} would be", label,
             format_number(radius), std::floor(periods));
  return false;
}

}  // namespace

Outlook assess(const Autoregression& model, const Surplus& surplus, Runner& runner, const std::string& label) {
  const Sampling sampling = runner.simulation.sampling;
  const std::string obstacle = tilting_obstacle(model, surplus.interest);
  if (sampling == Sampling::tilted && !obstacle.empty())
    reject("{}: paths cannot be tilted, since {}; use auto or plain sampling", label, obstacle);
  Outlook outlook = theory_of(model, surplus);
  if (!fits_floats(model, surplus, runner.notes, label)) return outlook;
  const Process process(model, surplus);
  const GridRows rows(surplus, process.unit());
  double moment_limit = infinity;
  for (const Distribution& margin : model.innovations.margins)
    moment_limit = std::min(moment_limit, margin.moment_limit());
  rows.read(runner.run(plain_experiment(process, rows, surplus, runner.simulation.seed), label), moment_limit,
            outlook.cells, runner.notes);
  if (sampling != Sampling::plain && obstacle.empty())
    tilt_cells(process, model, surplus, runner, label, outlook.cells);
  note_rare_ruin(outlook.cells, runner, label,
                 obstacle.empty() ? "use auto sampling" : "tilting cannot help, since " + obstacle);
  return outlook;
}

}  // namespace granary::ruin

#include "host/analyses/ruin/run.hpp"

#include <cmath>

#include "host/analyses/ruin/classical.hpp"
#include "host/analyses/ruin/fitted.hpp"
#include "host/analyses/ruin/paths.hpp"
#include "host/analyses/ruin/premium_checks.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/stats/describe.hpp"
#include "host/base/stats/ranks.hpp"
#include "host/models/copula/correlation.hpp"

namespace granary::ruin {
namespace {

void store_cells(const std::vector<Cell>& cells, const Surplus& surplus, Result& group) {
  Columns columns({"premium", "capital"});
  Columns periods({"premium", "capital", "period"});
  for (const Cell& cell : cells) {
    columns.put("probability", cell.probability, "Ruin within the horizon", "fraction");
    columns.put("method", cell.method, "How the probability and deficit were found");
    columns.put("deficit_mean", cell.deficit, "Discounted, given ruin", "money");
    columns.put("ultimate_probability", cell.ultimate, "Ruin at any time", "fraction");
    columns.put("bound", cell.bound, "Upper bound on ruin at any time", "fraction");
    columns.put("shortcut_bound", cell.shortcut_bound, "From the exponential shortcut", "fraction");
    for (u32 period = 0; period < surplus.horizon; ++period)
      periods.put("ruin_by_period", cell.by_period.empty() ? absent : cell.by_period[period],
                  "From plain paths, or the recursion", "fraction");
  }
  columns.add_to(group);
  periods.add_to(group);
}

void store_outlook(const Outlook& outlook, const Surplus& surplus, Result& group) {
  group.set("mean_claims", outlook.mean_claims);
  group.set("no_bound", outlook.no_bound);
  group.add_dimension("premium", surplus.premiums, "A period", "money");
  group.add_dimension("capital", surplus.capitals, "The initial surplus", "money");
  group.add_index("period", surplus.horizon, 1);
  Columns columns({"premium"});
  for (const Adjustment& found : outlook.adjustments) {
    columns.put("margin", found.margin, "The premium with its interest, less the mean claims", "money");
    columns.put("certain_ruin", found.certain_ruin ? 1.0 : 0.0, "1 where ruin is certain");
    columns.put("adjustment_coefficient", found.coefficient, "The exact root");
    columns.put("shortcut_coefficient", found.shortcut, "The root if the claims were one exponential");
    columns.put("explanation", found.explanation, "Why there is no adjustment coefficient");
  }
  columns.add_to(group);
  store_cells(outlook.cells, surplus, group);
}

std::string describe_innovations(const Innovations& law) {
  if (law.resampled()) return "resampled residuals";
  return law.has_copula() ? "families under " + law.copula.describe() : "independent families";
}

void store_model(const Autoregression& model, double interest, Result& group) {
  const double radius = spectral_radius(model.coefficients);
  group.set("spectral_radius", radius);
  group.set("innovations", describe_innovations(model.innovations));
  group.add_dimension("line", model.names);
  group.add_dimension("other_line", model.names);
  std::vector<std::string> roles, laws;
  for (const bool premium : model.is_premium) roles.emplace_back(premium ? "premium" : "claims");
  for (const Distribution& margin : model.innovations.margins) laws.push_back(describe(margin));
  laws.resize(model.lines(), "resampled");
  group.add("role", {"line"}, roles);
  group.add("innovation", {"line"}, laws);
  group.add("coefficients", {"line", "other_line"}, model.coefficients.values(), "Of each line on the last period's");
  group.add("initial", {"line"}, model.initial, "The period before the first", "money");
  group.add("stationary_mean", {"line"}, stationary_means(model), "", "money");
  group.add("weight", {"line"},
            is_stationary(radius) ? loss_weights(model, interest) : std::vector(model.lines(), absent),
            "The present cost of a unit innovation");
  if (model.innovations.copula.has_correlations())
    group.add("copula_correlation", {"line", "other_line"}, correlation_of(model.innovations.factor).values());
}

void store_fit(const Fitted& fitted, Result& result) {
  Result& model = result.add_group("autoregression");
  model.set("loglik", fitted.var.loglik);
  model.set("observations", u64{fitted.var.remainders.rows()});
  model.add("coefficients_se", {"line", "other_line"}, fitted.var.coefficients_se.values());
  model.add("intercept", {"line"}, fitted.var.intercept, "", "money");
  model.add("intercept_se", {"line"}, fitted.var.intercept_se, "", "money");
  model.add("residual_covariance", {"line", "other_line"}, fitted.var.covariance.values());

  Result& history = result.add_group("history");
  history.set("source", fitted.history.source);
  history.set("period_length", fitted.history.period_length);
  history.add_dimension("period", fitted.history.periods);
  history.add_dimension("line", fitted.history.names);
  history.add_dimension("other_line", fitted.history.names);
  const Matrix& amounts = fitted.history.values;
  history.add("amount", {"period", "line"}, amounts.values(), "", "money");
  for (const auto& [name, measure] :
       {std::pair{"covariance", &covariance_of}, {"correlation", &pearson}, {"spearman", &spearman}}) {
    std::vector<double> values;
    for (std::size_t i = 0; i < amounts.columns(); ++i)
      for (std::size_t j = 0; j < amounts.columns(); ++j)
        values.push_back(measure(column_of(amounts, i), column_of(amounts, j)));
    history.add(name, {"line", "other_line"}, values);
  }
  for (std::size_t i = 0; i < fitted.margins.size(); ++i)
    store_survey(fitted.margins[i], result.add_group("margins").add_group(fmt::format("line_{}", i + 1)));
  for (std::size_t i = 0; i < fitted.innovations.size(); ++i)
    store_survey(fitted.innovations[i], result.add_group("innovations").add_group(fmt::format("line_{}", i + 1)));
}

void assess_lines(const Autoregression& model, const Autoregression& apart, const Surplus& surplus, Runner& runner,
                  Result& result) {
  result.set("model", "autoregression");
  store_model(model, surplus.interest, result.add_group("autoregression"));
  const Outlook outlook = assess(model, surplus, runner, "the lines together");
  if (outlook.approximate)
    runner.notes.inform("under a copula of over three dimensions, the adjustment coefficient is good to about 1%");
  store_outlook(outlook, surplus, result.add_group("ruin"));
  if (model.lines() == 1) return;
  // The comparison is tilted only where it can be: a line that is stationary among the others may not be so alone.
  if (runner.simulation.sampling == Sampling::tilted && !is_stationary(spectral_radius(apart.coefficients)))
    runner.simulation.sampling = Sampling::automatic;
  store_outlook(assess(apart, surplus, runner, "the lines taken as independent"), surplus,
                result.add_group("independent"));
}

// A reader would take it that dependence protects the insurer, when the cause may be a heavier tail in the new fit.
void note_riskier_refit(const Result& together, const Result& apart, Notes& notes) {
  const std::vector<double> dependent = together.numbers("probability");
  const std::vector<double> dependent_se = together.numbers("probability_se");
  const std::vector<double> independent = apart.numbers("probability");
  const std::vector<double> independent_se = apart.numbers("probability_se");
  for (std::size_t cell = 0; cell < dependent.size(); ++cell)
    if (independent[cell] - dependent[cell] > 3 * std::hypot(dependent_se[cell], independent_se[cell]))
      return notes.warn(
          "ruin is likelier with the lines taken as independent, but they were also fitted anew, which may be the "
          "cause; --independent same-fit shows what dependence alone does");
}

void assess_into(const FitRequest& fit, const Surplus& surplus, Runner& runner, Result& result) {
  const Fitted fitted =
      fit_history(read_claims(fit, runner.notes), fit, runner.simulation.seed, runner.machine.pool(), runner.notes);
  assess_lines(fitted.model, fit.refit_apart ? fitted.apart : without_dependence(fitted.model), surplus, runner,
               result);
  store_fit(fitted, result);
  note_doubtful_premiums(fitted, surplus, runner.notes);
  if (!result.has("independent")) return;
  result.add_group("independent").set("fit", fit.refit_apart ? "refit" : "same-fit");
  if (fit.refit_apart) note_riskier_refit(result.group("ruin"), result.group("independent"), runner.notes);
}

void assess_into(const Autoregression& model, const Surplus& surplus, Runner& runner, Result& result) {
  assess_lines(model, without_dependence(model), surplus, runner, result);
}

void assess_into(const CompoundPoisson& poisson, const Surplus& surplus, Runner& runner, Result& result) {
  result.set("model", "compound_poisson");
  result.set("claims", fmt::format("{:g} a period, each {}", poisson.rate, describe(poisson.claims)));
  store_outlook(assess(poisson, surplus, runner), surplus, result.add_group("ruin"));
}

void assess_into(const IntegerClaims& claims, const Surplus& surplus, Runner& runner, Result& result) {
  const Outlook outlook = assess_integer(claims.probabilities, surplus);
  for (const Cell& cell : outlook.cells) runner.digest.add(cell.by_period);
  result.set("model", "integer_claims");
  store_outlook(outlook, surplus, result.add_group("ruin"));
}

}  // namespace

Result run_request(const Request& request, Machine& machine, Notes& notes, const Progress& progress) {
  Result result("ruin");
  Runner runner{machine, notes, request.simulation, progress};
  runner.digest.add(std::string_view("ruin 1"));
  const Surplus& surplus = request.surplus;
  std::visit([&](const auto& model) { assess_into(model, surplus, runner, result); }, request.model);
  result.set("interest", surplus.interest);
  result.set("horizon", u64{surplus.horizon});
  result.set("paths", std::holds_alternative<IntegerClaims>(request.model) ? 0 : request.simulation.paths);
  result.set("seed", request.simulation.seed);
  result.set("digest", runner.digest.hex());
  return result;
}

}  // namespace granary::ruin

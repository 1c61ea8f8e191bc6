#include "host/analyses/ruin/request.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/settings/reading_keys.hpp"
#include "host/base/settings/simulation_table.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/copula/correlation.hpp"
#include "host/models/fit/margin_settings.hpp"

namespace granary::ruin {
namespace {

constexpr std::size_t most_cells = 2500;

std::vector<double> read_amounts(const Setting& setting, bool whole) {
  const std::vector<double> amounts =
      setting.kind() == Setting::Kind::list ? setting.numbers(non_negative) : std::vector{setting.number(non_negative)};
  if (amounts.empty()) setting.reject("needs one value at least");
  for (const double amount : amounts) {
    if (whole && amount != std::floor(amount))
      setting.reject(fmt::format("must be a whole number with integer claims, not {}", amount));
    if (std::ranges::count(amounts, amount) > 1) setting.reject(fmt::format("{} is given twice", amount));
  }
  return amounts;
}

bool has_premium_lines(const Request& request) {
  if (const auto* fit = std::get_if<FitRequest>(&request.model)) return !fit->premium_lines.empty();
  const auto* model = std::get_if<Autoregression>(&request.model);
  return model != nullptr && std::ranges::count(model->is_premium, true) > 0;
}

Surplus read_surplus(const Setting& root, const Request& request) {
  const Setting* table = root.find("surplus");
  const bool whole = std::holds_alternative<IntegerClaims>(request.model);
  if (table != nullptr) table->allow({"premium", "capital", "interest", "horizon"});
  for (const std::string key : {"premium", "capital"})
    if ((table == nullptr || table->find(key) == nullptr) && (key == "capital" || !has_premium_lines(request)))
      reject("no {0} is given; add --{0}, or the key '{0}' under [surplus], with one amount or several", key);
  Surplus surplus{table->find("premium") != nullptr ? read_amounts(table->at("premium"), whole) : std::vector{0.0},
                  read_amounts(table->at("capital"), whole), table->number_or("interest", 0, unit_interval)};
  surplus.horizon = static_cast<std::uint32_t>(table->integer_or("horizon", surplus.horizon, 1, most_periods));
  if (surplus.interest > 0 && (whole || std::holds_alternative<CompoundPoisson>(request.model)))
    table->at("interest").reject("the integer and compound Poisson models have no interest");
  if (surplus.cells() > most_cells)
    table->reject(fmt::format("has {} pairs of premium and capital; the limit is {}", surplus.cells(), most_cells));
  return surplus;
}

Simulation read_simulation(const Setting& root) {
  const SimulationTable table(root, {"paths", "sampling"});
  Simulation simulation{.seed = table.seed()};
  simulation.paths = table.paths(simulation.paths);
  if (const Setting* sampling = table.keys().find("sampling"))
    simulation.sampling = static_cast<Sampling>(sampling->choice(sampling_names()));
  return simulation;
}

// `stated` is whether the table gives the correlations or Kendall's tau, which are otherwise fitted.
CopulaLaw read_copula(const Setting& table, bool stated) {
  CopulaLaw law = CopulaLaw::gaussian();
  if (const Setting* kind = table.find("copula")) law.kind = static_cast<Copula>(kind->choice(copula_names()));
  std::vector<std::string> keys{"copula"};
  if (law.has_correlations() && stated) keys.emplace_back("correlation");
  if (law.has_df()) keys.emplace_back("df");
  if (law.has_kendall()) keys.emplace_back("kendall");
  table.allow(keys);
  if (law.has_kendall() && !stated && table.find("kendall") == nullptr) return {.kind = law.kind, .kendall = absent};
  if (law.has_kendall()) law.kendall = table.at("kendall").number({0, most_kendall, false, false});
  if (law.has_df()) law.df = table.at("df").number({1, infinity, false, false});
  return law.simplified();
}

FitRequest read_fit_request(const Setting& root) {
  root.allow({"data", "dependence", "surplus", "simulation"});
  const Setting& data = root.at("data");
  data.allow(with_reading_keys({"file", "lines", "premium_lines", "period", "first_year", "last_year", "intercept",
                                "innovations", "families", "bootstrap", "independent"}));
  FitRequest request{.file = data.at("file").data(),
                     .reading = reading_options_in(data),
                     .period = data.text_or("period", ""),
                     .intercept = data.flag_or("intercept", true),
                     .bootstrap = static_cast<int>(data.integer_or("bootstrap", 0, 0, 100'000))};
  if (const Setting* lines = data.find("lines")) request.lines = lines->texts();
  if (const Setting* lines = data.find("premium_lines")) request.premium_lines = lines->texts();
  if (const Setting* year = data.find("first_year")) request.first_year = static_cast<int>(year->integer(0, 9999));
  if (const Setting* year = data.find("last_year")) request.last_year = static_cast<int>(year->integer(0, 9999));
  if (const Setting* kind = data.find("innovations")) request.resample = kind->choice({"residuals", "families"}) == 0;
  if (const Setting* how = data.find("independent")) request.refit_apart = how->choice({"refit", "same-fit"}) == 0;
  if (const Setting* families = data.find("families"))
    for (const Setting& family : families->items())
      request.families.push_back(family_names()[family.choice(family_names())]);
  if (const Setting* dependence = root.find("dependence")) {
    if (request.resample)
      dependence->reject("resampled residuals carry their own dependence; a copula needs --innovations families");
    request.copula = read_copula(*dependence, false);
  }
  return request;
}

void read_row(const Setting& setting, Matrix& matrix, std::size_t row, Range range) {
  const std::vector<double> values = setting.numbers(range);
  if (values.size() != matrix.columns())
    setting.reject(fmt::format("needs {} numbers, one for each line, not {}", matrix.columns(), values.size()));
  std::ranges::copy(values, &matrix(row, 0));
}

// One number for every pair, or the whole matrix.
Matrix read_correlation(const Setting& setting, std::size_t lines) {
  constexpr Range range{-1, 1, false, false};
  const bool whole = setting.kind() == Setting::Kind::list;
  Matrix matrix(lines, lines, whole ? 0 : setting.number(range));
  if (whole && setting.items().size() != lines) setting.reject(fmt::format("needs {} rows, one for each line", lines));
  for (std::size_t row = 0; row < lines; ++row) {
    if (whole) read_row(setting.items()[row], matrix, row, range);
    if (whole && matrix(row, row) != 1) setting.reject(fmt::format("row {} must have 1 on the diagonal", row + 1));
    matrix(row, row) = 1;
    for (std::size_t column = 0; column < row; ++column)
      if (matrix(row, column) != matrix(column, row))
        setting.reject(fmt::format("is not symmetric at row {}, column {}", row + 1, column + 1));
  }
  return matrix;
}

Autoregression read_lines(const Setting& root, Notes& notes) {
  root.allow({"line", "dependence", "surplus", "simulation"});
  const std::vector<Setting>& lines = root.tables("line");
  if (lines.empty()) root.reject("names no model: it needs [data], [[line]], [compound_poisson] or [integer_claims]");
  Autoregression model{.coefficients = Matrix(lines.size(), lines.size()), .shift = std::vector<double>(lines.size())};
  for (const Setting& line : lines) {
    model.innovations.margins.push_back(read_distribution(line, {"name", "role", "coefficients", "initial"}));
    if (const Setting* row = line.find("coefficients")) read_row(*row, model.coefficients, model.lines(), finite);
    const std::string& name = line.at("name").text();
    if (std::ranges::count(model.names, name) > 0) line.at("name").reject("another line has this name");
    model.names.push_back(name);
    model.is_premium.push_back(line.find("role") != nullptr && line.at("role").choice({"claims", "premium"}) == 1);
    model.initial.push_back(line.number_or("initial", 0));
  }
  const Setting* dependence = root.find("dependence");
  if (dependence != nullptr) model.innovations.copula = read_copula(*dependence, true);
  if (model.innovations.copula.has_correlations()) {
    const Matrix correlation = read_correlation(dependence->at("correlation"), model.lines());
    model.innovations.factor = copula_factor(correlation, model.names, notes);
  }
  return model;
}

CompoundPoisson read_poisson(const Setting& root) {
  root.allow({"compound_poisson", "surplus", "simulation"});
  const Setting& table = root.at("compound_poisson");
  const Distribution claims = read_distribution(table, {"rate"});
  if (claims.quantile(0) < 0) table.at("family").reject("claims must not be negative, and this distribution can be");
  return {table.at("rate").number(positive), claims};
}

IntegerClaims read_integer(const Setting& root) {
  root.allow({"integer_claims", "surplus"});
  root.at("integer_claims").allow({"probabilities"});
  const Setting& setting = root.at("integer_claims").at("probabilities");
  const std::vector<double> probabilities = setting.numbers(unit_interval);
  if (std::abs(sum_of(probabilities) - 1) > 1e-9)
    setting.reject(fmt::format("must add up to 1, not {:.12g}", sum_of(probabilities)));
  return {probabilities};
}

}  // namespace

Matrix copula_factor(const Matrix& correlation, const std::vector<std::string>& names, Notes& notes) {
  const CorrelationFactor found = factor_nearest_correlation(correlation);
  if (found.smallest_eigenvalue < 0)
    notes.warn(
        "the correlations cannot all hold, so the nearest valid ones are used; that of {} and {} moved most, by {}",
        names[found.changed_row], names[found.changed_column], format_number(found.largest_change));
  return found.factor;
}

Request read_request(const Setting& root, Notes& notes) {
  root.allow({"data", "line", "compound_poisson", "integer_claims", "dependence", "surplus", "simulation"});
  Request request;
  if (root.find("compound_poisson") != nullptr)
    request.model = read_poisson(root);
  else if (root.find("integer_claims") != nullptr)
    request.model = read_integer(root);
  else if (root.find("data") != nullptr && root.find("line") == nullptr)
    request.model = read_fit_request(root);
  else
    request.model = read_lines(root, notes);
  request.surplus = read_surplus(root, request);
  request.simulation = read_simulation(root);
  return request;
}

}  // namespace granary::ruin

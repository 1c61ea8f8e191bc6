#include "host/pool/study/rules.hpp"

#include <algorithm>

#include "host/base/core/words.hpp"
#include "host/pool/study/read.hpp"

namespace granary {
namespace {

constexpr Range multiple_of_claims{0, 1e6, false, false};
constexpr Range part_of_premium{-1, 1000, false, false};
constexpr std::size_t most_load_points = 64;

Experience read_experience(const Setting& table, const Model& model) {
  table.allow({"years", "lag"});
  if (model.premium == PremiumBasis::actual)
    table.reject("sets the rates from past claims, so it cannot go with premium = \"actual\"");
  return {static_cast<int>(table.at("years").integer(1, most_years)),
          static_cast<int>(table.integer_or("lag", 0, 0, most_years))};
}

std::vector<LoadPoint> read_load_table(const Setting& list) {
  std::vector<LoadPoint> points;
  for (const Setting& entry : list.items()) {
    entry.allow({"surplus", "load"});
    const Range above_last{points.empty() ? -multiple_of_claims.high : points.back().surplus, multiple_of_claims.high};
    points.push_back({entry.at("surplus").number(above_last), entry.at("load").number(part_of_premium)});
  }
  if (points.size() < 2 || points.size() > most_load_points)
    list.reject(fmt::format("must have from 2 to {} points, not {}", most_load_points, points.size()));
  return points;
}

SurplusLoad read_surplus_load(const Setting& table) {
  table.allow({"target", "years", "min", "max", "table"});
  if (const Setting* list = table.find("table")) {
    if (table.items().size() > 1) table.reject("give either 'table', or 'target', 'years', 'min' and 'max'");
    return {.table = read_load_table(*list)};
  }
  const double least = table.at("min").number(part_of_premium);
  return {table.at("target").number(multiple_of_claims), table.at("years").number({1, infinity, false, true}), least,
          table.at("max").number({least, infinity, false, false})};
}

Backstop read_backstop(const Setting& table, const Model& model) {
  table.allow({"deductible", "share", "cost"});
  const Backstop backstop{table.at("deductible").number(unit_interval), table.at("share").number(unit_interval),
                          table.number_or("cost", 0, unit_interval)};
  if (backstop.cost + model.expense_ratio > 1)
    table.reject(fmt::format("a cost of {} and an expense_ratio of {} take more than the whole premium", backstop.cost,
                             model.expense_ratio));
  return backstop;
}

CapitalCall read_capital_call(const Setting& table) {
  table.allow({"floor", "limit"});
  return {table.at("floor").number(multiple_of_claims), table.at("limit").number({0, infinity, false, false})};
}

Dividend read_dividend(const Setting& table, const Model& model) {
  table.allow({"ceiling", "share"});
  const Dividend dividend{table.at("ceiling").number(multiple_of_claims), table.at("share").number(unit_interval)};
  if (model.capital_call && dividend.ceiling < model.capital_call->floor)
    table.at("ceiling").reject(fmt::format("must be at least the capital call's floor, {}, or calls would be paid out",
                                           model.capital_call->floor));
  return dividend;
}

std::string inline_table(std::initializer_list<std::pair<const char*, double>> entries) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : entries) parts.push_back(fmt::format("{} = {}", key, toml_number(value)));
  return "{ " + join(parts) + " }";
}

std::string written_surplus_load(const SurplusLoad& load) {
  if (load.table.empty())
    return inline_table({{"target", load.target}, {"years", load.years}, {"min", load.min}, {"max", load.max}});
  std::vector<std::string> points;
  points.reserve(load.table.size());
  for (const LoadPoint& point : load.table)
    points.push_back(inline_table({{"surplus", point.surplus}, {"load", point.load}}));
  return "{ table = [" + join(points) + "] }";
}

}  // namespace

bool is_managed(const Model& model) {
  const Model passive;
  return rules_of(model) != rules_of(passive);
}

bool has_managed_model(const Study& study) {
  return std::ranges::any_of(study.cases,
                             [](const Case& owner) { return std::ranges::any_of(owner.models, is_managed); });
}

bool takes_recovery_test(const Study& study) {
  const bool long_enough = study.simulation.years >= RecoveryTest{}.after_years;
  return study.simulation.recovery_test || (long_enough && has_managed_model(study));
}

std::vector<std::string> rule_keys() {
  return {"expense_ratio", "borrowing_rate", "experience", "surplus_load", "backstop", "capital_call", "dividend"};
}

void read_rules(const Setting& table, Model& model) {
  model.expense_ratio = table.number_or("expense_ratio", 0, unit_interval);
  model.borrowing_rate = table.optional_number("borrowing_rate", {-1, 1, true, false});
  if (const Setting* rule = table.find("experience")) model.experience = read_experience(*rule, model);
  if (const Setting* rule = table.find("surplus_load")) model.surplus_load = read_surplus_load(*rule);
  if (const Setting* rule = table.find("backstop")) model.backstop = read_backstop(*rule, model);
  if (const Setting* rule = table.find("capital_call")) model.capital_call = read_capital_call(*rule);
  if (const Setting* rule = table.find("dividend")) model.dividend = read_dividend(*rule, model);
}

RecoveryTest read_recovery_test(const Setting& table, int simulated_years) {
  table.allow({"after_years", "quantile", "horizon", "mean_years", "within_years", "within_share", "paths"});
  RecoveryTest test;
  test.after_years = static_cast<int>(table.integer_or("after_years", test.after_years, 1, most_years));
  test.quantile = table.number_or("quantile", test.quantile, open_unit_interval);
  test.horizon = static_cast<int>(table.integer_or("horizon", test.horizon, 1, most_years));
  test.mean_years = table.number_or("mean_years", test.mean_years, non_negative);
  test.within_years = static_cast<int>(table.integer_or("within_years", test.within_years, 0, most_years));
  test.within_share = table.number_or("within_share", test.within_share, unit_interval);
  test.paths = table.integer_or("paths", static_cast<std::int64_t>(test.paths), 1, most_paths);
  if (test.after_years > simulated_years)
    table.reject(
        fmt::format("starts from the surplus after {} years, and the simulation has only {}; lower after_years",
                    test.after_years, simulated_years));
  if (test.within_years > test.horizon || test.mean_years >= test.horizon)
    table.reject(fmt::format("a horizon of {} years is too short to judge mean_years = {} and within_years = {}",
                             test.horizon, test.mean_years, test.within_years));
  return test;
}

std::vector<std::pair<std::string, std::string>> written_rules(const Model& model) {
  std::vector<std::pair<std::string, std::string>> rules;
  if (model.expense_ratio != 0) rules.emplace_back("expense_ratio", toml_number(model.expense_ratio));
  if (model.borrowing_rate) rules.emplace_back("borrowing_rate", toml_number(*model.borrowing_rate));
  if (const auto& rule = model.experience)
    rules.emplace_back("experience", inline_table({{"years", rule->years}, {"lag", rule->lag}}));
  if (model.surplus_load) rules.emplace_back("surplus_load", written_surplus_load(*model.surplus_load));
  if (const auto& rule = model.backstop)
    rules.emplace_back("backstop",
                       inline_table({{"deductible", rule->deductible}, {"share", rule->share}, {"cost", rule->cost}}));
  if (const auto& rule = model.capital_call)
    rules.emplace_back("capital_call", inline_table({{"floor", rule->floor}, {"limit", rule->limit}}));
  if (const auto& rule = model.dividend)
    rules.emplace_back("dividend", inline_table({{"ceiling", rule->ceiling}, {"share", rule->share}}));
  return rules;
}

std::string written_recovery_test(const RecoveryTest& test) {
  return inline_table({{"after_years", test.after_years},
                       {"quantile", test.quantile},
                       {"horizon", test.horizon},
                       {"mean_years", test.mean_years},
                       {"within_years", test.within_years},
                       {"within_share", test.within_share},
                       {"paths", test.paths}});
}

}  // namespace granary

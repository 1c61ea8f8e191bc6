#pragma once

#include <tuple>

#include "granary/study.hpp"
#include "host/base/settings/settings.hpp"

/// The rules by which a fund is managed, as a study states them.
namespace granary {

/// Every rule of a model, for comparing or copying them.
template <class SomeModel>
auto rules_of(SomeModel& model) {
  return std::tie(model.expense_ratio, model.borrowing_rate, model.experience, model.surplus_load, model.backstop,
                  model.capital_call, model.dividend);
}

/// Whether a model has any rule. One that has none is passive.
bool is_managed(const Model& model);
/// Whether its premium rate differs from path to path.
inline bool rate_varies(const Model& model) { return model.experience || model.surplus_load; }
bool has_managed_model(const Study& study);

/// Whether a study's models take the recovery test.
bool takes_recovery_test(const Study& study);

/// The keys of a model's table that state its rules.
std::vector<std::string> rule_keys();
/// Reads those keys into a model whose other terms are set.
void read_rules(const Setting& table, Model& model);
RecoveryTest read_recovery_test(const Setting& table, int simulated_years);

/// What the readers above take, as TOML: each rule's key and value, and the test's table.
std::vector<std::pair<std::string, std::string>> written_rules(const Model& model);
std::string written_recovery_test(const RecoveryTest& test);

}  // namespace granary

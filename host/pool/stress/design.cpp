#include "host/pool/stress/design.hpp"

#include <algorithm>

#include "host/base/core/digest.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/members.hpp"
#include "host/pool/simulation/pricing.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/scope.hpp"

namespace granary::stress {
namespace {

constexpr std::size_t most_cells = 100'000;

// A key may be quoted whole, "shock.probability", or left as TOML's dotted key, which nests.
void for_each_leaf(const Setting& table, const std::string& prefix,
                   const std::function<void(const std::string&, const Setting&)>& visit) {
  for (const Setting& item : table.items()) {
    if (item.kind() == Setting::Kind::table)
      for_each_leaf(item, prefix + item.key() + ".", visit);
    else
      visit(prefix + item.key(), item);
  }
}

// A file that a study names is relative to the study, and one that an override names is not.
std::string value_text(const std::string& key, const Setting& value) {
  const bool names_file = key.ends_with("spearman") || key.ends_with("scores") || key.ends_with("year_losses.file");
  return value.kind() == Setting::Kind::text && names_file ? toml_string(value.path().string()) : value.written();
}

void require_table(const Setting& value) {
  if (value.kind() != Setting::Kind::table)
    value.reject("must be a table of keys, such as { shock.probability = 0.1 }");
}

void check_comparable(const Study& base, const Cell& cell) {
  const Simulation& simulation = cell.study.simulation;
  if (simulation.survival_se)
    reject("simulation.survival_se does not apply to a stress, whose scenarios all run the same paths");
  if (simulation.paths != base.simulation.paths || simulation.seed != base.simulation.seed ||
      model_names(cell.study) != model_names(base))
    reject("scenario '{}' changes the paths, the seed or the list of models, so it cannot be paired with the base case",
           cell.name);
  if (!cell.hold_premiums) return;
  // Holding the prices of contracts that have none yet shows at once whether they can be held.
  for (std::size_t c = 0; c < base.cases.size(); ++c)
    for (std::size_t m = 0; m < base.cases[c].models.size(); ++m) {
      const auto contract_in = [&](const Study& study) {
        const Case& owner = study.cases[c];
        return pool::Contract(owner, owner.models[m], study.simulation, series_of(owner, owner.models[m]));
      };
      pool::Contract contract = contract_in(cell.study);
      pool::hold_prices(contract_in(base), contract);
    }
}

Study read_with_stand_alone_models(const Setting& root, Notes& notes) {
  Study study = read_study(root, notes);
  pool::add_stand_alone_models(study);
  return study;
}

}  // namespace

Design::Design(Setting root) : root_(std::move(root)) {
  const Setting* table = root_.find("stress");
  if (table == nullptr) return;
  table->allow({"hold_premiums", "grid", "scenario"});
  hold_ = table->flag_or("hold_premiums", false);
  for (const Setting& entry : table->tables("scenario")) {
    entry.allow({"name", "set", "hold_premiums"});
    Scenario scenario{entry.at("name").text(), {}, {}, entry.place()};
    if (const Setting* hold = entry.find("hold_premiums")) scenario.hold_premiums = hold->flag();
    require_table(entry.at("set"));
    for_each_leaf(entry.at("set"), "", [&](const std::string& key, const Setting& value) {
      scenario.assignments.push_back(key + "=" + value_text(key, value));
    });
    add(scenario);
  }
  const Setting* grid = table->find("grid");
  if (grid == nullptr) return;
  require_table(*grid);
  for_each_leaf(*grid, "", [&](const std::string& key, const Setting& list) {
    GridAxis axis{key, {}, list.place()};
    for (const Setting& value : list.items()) axis.values.push_back(value_text(key, value));
    add(axis);
  });
}

void Design::add(Scenario scenario) {
  if (scenario.name.empty() || std::ranges::count(scenarios_, scenario.name, &Scenario::name) > 0)
    reject("{}: a scenario needs a name of its own, and '{}' is empty or taken", scenario.origin, scenario.name);
  scenarios_.push_back(std::move(scenario));
}

void Design::add(GridAxis axis) {
  if (axis.values.empty() || std::ranges::count(axis.values, "") > 0)
    reject("{}: '{}' needs a list of values", axis.origin, axis.key);
  if (axis.key.find('.') == std::string::npos) reject("{}: '{}' must have the form table.key", axis.origin, axis.key);
  if (std::ranges::count(axes_, axis.key, &GridAxis::key) > 0)
    reject("{}: the grid already has '{}'", axis.origin, axis.key);
  for (const std::string& value : axis.values)
    if (std::ranges::count(axis.values, value) > 1)
      reject("{}: '{}' has the value {} twice", axis.origin, axis.key, value);
  axes_.push_back(std::move(axis));
  if (size() > most_cells)
    reject("{}: the grid would have {} cells, and the limit is {}", axes_.back().origin, size(), most_cells);
}

void Design::add_scenario(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos)
    reject("--scenario: '{}' must have the form NAME:table.key=value;table.key=value", text);
  add({text.substr(0, colon), split(text.substr(colon + 1), ';'), {}, "--scenario"});
}

void Design::add_axis(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) reject("--grid: '{}' must have the form table.key=value,value", text);
  add(GridAxis{text.substr(0, equals), split(text.substr(equals + 1), ','), "--grid"});
}

std::size_t Design::size() const {
  std::size_t count = scenarios_.size();
  for (const GridAxis& axis : axes_) count *= axis.values.size();
  return count;
}

Study Design::base(Notes& notes) const { return read_with_stand_alone_models(root_, notes); }

std::vector<std::string> Design::assignments(std::size_t index) const {
  const Scenario& scenario = scenario_of(index);
  std::vector<std::string> all = scenario.assignments;
  std::size_t stride = size() / scenarios_.size();
  for (const GridAxis& axis : axes_) {
    stride /= axis.values.size();
    if (std::ranges::any_of(scenario.assignments,
                            [&](const std::string& other) { return other.starts_with(axis.key + "="); }))
      reject("{}: '{}' is set both by the grid and by the scenario '{}'", axis.origin, axis.key, scenario.name);
    all.push_back(axis.key + "=" + axis.values[index / stride % axis.values.size()]);
  }
  return all;
}

Cell Design::cell(std::size_t index, Notes& notes) const {
  const Scenario& scenario = scenario_of(index);
  Cell cell{scenario.name, assignments(index), scenario.hold_premiums.value_or(hold_)};
  Setting root = root_;
  const std::size_t own = scenario.assignments.size();
  for (std::size_t i = 0; i < cell.assignments.size(); ++i)
    root.assign(cell.assignments[i], i < own ? scenario.origin : axes_[i - own].origin);
  cell.study = read_with_stand_alone_models(root, notes);
  return cell;
}

std::string Design::validate(Notes& notes) const {
  const Study unstressed = base(notes);
  if (size() == 1 && axes_.empty())
    reject("{}: there is nothing to stress; give --grid or --scenario, or add a [stress] table", root_.place());
  Digest digest;
  digest.add(to_toml(unstressed));
  for (std::size_t index = 0; index < size(); ++index) {
    const Cell each = cell(index, notes);
    check_comparable(unstressed, each);
    digest.add(to_toml(each.study)).add(each.hold_premiums);
  }
  return digest.hex();
}

}  // namespace granary::stress

#include "host/pool/runs/compare.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/stats/special.hpp"
#include "host/pool/simulation/last_year.hpp"
#include "host/pool/simulation/measures.hpp"
#include "host/pool/simulation/prepare.hpp"

namespace granary::compare {
namespace {

std::string attribute_text(const Result& result, const std::string& name) {
  return result.has(name)
             ? std::visit([](const auto& value) { return fmt::format("{}", value); }, result.attribute(name))
             : "absent";
}

bool has_known_changes(const Result& result) {
  return result.has(changes_attribute) && !result.text(changes_attribute).empty();
}

void add_study_causes(const Result& first, const Result& second, std::vector<std::string>& causes) {
  const std::vector<std::string> a = split(first.text("study"), '\n');
  const std::vector<std::string> b = split(second.text("study"), '\n');
  // Where a line was added or removed, all that follow it differ too, and only the first says anything.
  const std::size_t most_shown = a.size() == b.size() ? 8 : 1;
  std::size_t shown = 0;
  for (std::size_t line = 0; line < std::min(a.size(), b.size()) && shown < most_shown; ++line)
    if (a[line] != b[line]) {
      causes.push_back(
          fmt::format("the studies differ: '{}' against '{}'", a[line].substr(0, 60), b[line].substr(0, 60)));
      ++shown;
    }
  if (a == b && first.has("prepared") && pool::tables_digest(first) != pool::tables_digest(second))
    causes.emplace_back(
        "the study is the same, but its tables or prices differ in their last bits, as unlike C libraries can make "
        "them");
}

std::vector<std::string> causes_of(const Result& first, const Result& second) {
  std::vector<std::string> causes;
  for (const auto& [name, result] : {std::pair{"first", &first}, {"second", &second}})
    if (const std::string notice = change_notice(*result); !notice.empty())
      causes.push_back(fmt::format("the {} result {}", name, notice));
  const bool has_studies = first.has("study") && second.has("study");
  if (has_studies) add_study_causes(first, second, causes);
  for (const char* name : {has_studies ? "draws" : "command", "granary_version", "commit", "device"})
    if (attribute_text(first, name) != attribute_text(second, name))
      causes.push_back(
          fmt::format("{}: {} against {}", name, attribute_text(first, name), attribute_text(second, name)));
  return causes;
}

// `slack` is further error that the two results do not share. An estimate with no error cannot be judged.
void add_difference(Comparison& comparison, const std::string& quantity, const std::string& where, Estimate a,
                    Estimate b, double slack = 0) {
  const double gap = std::abs(a.value - b.value);
  const double error = std::hypot(a.se, b.se, std::hypot(slack, 1e-6 * a.value));
  if (!std::isnan(gap) && !std::isnan(a.se + b.se))
    comparison.differences.push_back({quantity, where, a.value, b.value, gap > 0 ? gap / error : 0});
}

// A result with no total errors gives the error due to prices for survival and the final surplus alone. The other
// amounts then take that of the surplus, discounted if they stand at the start.
Estimate with_whole_error(const Result& run, const pool::LastYear& model, const pool::Measure& measure) {
  const Estimate figure = model.estimate(measure.name);
  if (!measure.has_error) return {figure.value, 0};
  if (run.has("survival_total_se")) return figure;
  const bool at_start = measure.kind == pool::Measure::Kind::total;
  const double growth = at_start ? std::pow(1 + run.number("interest"), run.array("year").size()) : 1;
  const double pricing =
      measure.units == std::string("money") ? model["surplus_pricing_se"] / growth : model["survival_pricing_se"];
  return {figure.value, std::hypot(figure.se, pricing)};
}

// Models are matched by name, and compared in the last year, with the error of their prices.
void compare_runs(const Result& first, const Result& second, Comparison& comparison) {
  const auto& names = first.values<std::string>("model");
  const auto& others = second.values<std::string>("model");
  if (!std::ranges::is_permutation(names, others)) {
    comparison.causes.push_back(fmt::format("the models differ: {} against {}", join(names, 10), join(others, 10)));
    comparison.verdict = Verdict::different;
  }
  for (std::size_t m = 0; m < names.size(); ++m) {
    const auto other = std::ranges::find(others, names[m]);
    if (other == others.end()) continue;
    const pool::LastYear a(first, m);
    const pool::LastYear b(second, other - others.begin());
    const std::string where = "model " + names[m];
    for (const pool::Measure& measure : pool::measures(pool::Shown::summary)) {
      if (!a.has(measure.name) || !b.has(measure.name) || measure.kind == pool::Measure::Kind::terms) continue;
      // A share of 0 or 1 shows no error, but one path could change it.
      const double one_path = measure.units == std::string("fraction") ? 1 / std::min(a["paths"], b["paths"]) : 0;
      add_difference(comparison, measure.name, where, with_whole_error(first, a, measure),
                     with_whole_error(second, b, measure), one_path);
    }
  }
}

std::string cell_name(const Result& group, const Array& array, std::size_t cell) {
  std::vector<std::string> parts;
  for (const std::string& dimension : std::vector(array.dimensions.rbegin(), array.dimensions.rend())) {
    const Array& labels = group.array(dimension);
    const std::string label =
        std::visit([&](const auto& all) { return fmt::format("{}", all[cell % all.size()]); }, labels.values);
    parts.insert(parts.begin(), fmt::format("{} {}", dimension, label));
    cell /= labels.size();
  }
  return join(parts);
}

// Absent values count as equal, which == would not allow.
bool same_values(const Array& a, const Array& b) {
  const auto* numbers = std::get_if<std::vector<double>>(&a.values);
  const auto* others = std::get_if<std::vector<double>>(&b.values);
  if (numbers == nullptr || others == nullptr) return a.values == b.values;
  return std::ranges::equal(*numbers, *others,
                            [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
}

// The paths of the arrays and groups on which two results disagree.
struct Disagreements {
  std::vector<std::string> unequal;
  std::vector<std::string> unmatched;  // In one result alone, as where a later release stores more.
};

void list_unmatched(const Result& own, const Result& other, const std::string& path, Disagreements& found) {
  for (const Array& array : own.arrays())
    if (!other.has(array.name) && !array.name.ends_with("_total_se")) found.unmatched.push_back(path + array.name);
  for (const Result& group : own.groups())
    if (!other.has(group.name()) && group.name() != "notes") found.unmatched.push_back(path + group.name());
}

// Estimates are compared by their errors. The other arrays that differ are listed.
void compare_groups(const Result& first, const Result& second, const std::string& path, Comparison& comparison,
                    Disagreements& found) {
  list_unmatched(first, second, path, found);
  list_unmatched(second, first, path, found);
  for (const Array& array : first.arrays()) {
    if (!second.has(array.name)) continue;
    const bool fits = second.array(array.name).size() == array.size();
    if (fits && same_values(array, second.array(array.name))) continue;
    found.unequal.push_back(path + array.name);
    if (!fits || !first.has(array.name + "_se") || !second.has(array.name + "_se")) continue;
    const std::vector<double> a = first.numbers(array.name), a_se = first.numbers(pool::error_name(first, array.name));
    const std::vector<double> b = second.numbers(array.name),
                              b_se = second.numbers(pool::error_name(second, array.name));
    for (std::size_t i = 0; i < a.size(); ++i)
      add_difference(comparison, path + array.name, cell_name(first, array, i), {a[i], a_se[i]}, {b[i], b_se[i]});
  }
  for (const Result& group : first.groups())
    if (group.name() != "notes" && second.has(group.name()))
      compare_groups(group, second.group(group.name()), path + group.name() + "/", comparison, found);
}

}  // namespace

Comparison compare(const Result& first, const Result& second) {
  if (first.text("kind") != second.text("kind"))
    reject("a {} result cannot be compared with a {} result", first.text("kind"), second.text("kind"));
  Comparison comparison{Verdict::within_sampling_error, causes_of(first, second)};
  const bool same_digest = attribute_text(first, "digest") == attribute_text(second, "digest");
  Disagreements found;
  // The digest of a changed result stands for nothing, so its arrays are compared one by one.
  const bool changed = first.has(changes_attribute) || second.has(changes_attribute);
  if (first.text("kind") == "run" && !(same_digest && changed))
    compare_runs(first, second, comparison);
  else
    compare_groups(first, second, "", comparison, found);
  if (!found.unequal.empty()) comparison.causes.push_back("these arrays differ: " + join(found.unequal, 12));
  if (!found.unmatched.empty()) comparison.causes.push_back("only one result has: " + join(found.unmatched, 12));
  std::ranges::stable_sort(comparison.differences, std::greater(), &Difference::errors);
  const double count = std::max<double>(comparison.differences.size(), 1);
  // Bonferroni: a chance of one in a thousand, shared among all the gaps and both their signs.
  comparison.limit = std::max(4.0, -normal_quantile(0.0005 / count));
  const bool known_changes = has_known_changes(first) || has_known_changes(second);
  const bool same_arrays = found.unequal.empty() && (found.unmatched.empty() || !changed);
  if (same_digest && same_arrays && !known_changes)
    comparison.verdict = Verdict::identical;
  else if (known_changes || (same_digest && changed) || comparison.differences.empty() ||
           comparison.differences.front().errors > comparison.limit)
    comparison.verdict = Verdict::different;
  return comparison;
}

}  // namespace granary::compare

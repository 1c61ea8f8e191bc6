#include "host/pool/segregate/choose.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/table.hpp"
#include "host/pool/segregate/shares.hpp"

namespace granary::segregate {
namespace {

/// Lets a share that lies exactly on the edge of the band pass, however its sum is rounded.
constexpr double share_slack = 1e-12;

std::vector<std::size_t> units_named(const Units& units, const std::string& name) {
  const std::string key = name_key(name);
  std::vector<std::size_t> found;
  for (const auto part : {&Unit::name, &Unit::crop, &Unit::region}) {
    for (std::size_t unit = 0; unit < units.list.size(); ++unit)
      if (!key.empty() && name_key(units.list[unit].*part) == key) found.push_back(unit);
    if (!found.empty()) break;
  }
  return found;
}

[[noreturn]] void reject_unknown(const Units& units, const char* flag, const std::string& name) {
  std::vector<std::string> names;
  for (const Unit& unit : units.list) names.insert(names.end(), {unit.name, unit.crop});
  reject("{} {}: no unit of that name has liability in the last year; the nearest is {}", flag, name,
         nearest_word(name, names));
}

void set_band(Problem& problem, double share, double tolerance) {
  problem.low = share - tolerance - share_slack;
  problem.high = share + tolerance + share_slack;
}

/// The reachable shares nearest to a band that none meets, and the words for the runs around it.
struct Alternatives {
  double nearest = infinity;
  std::string listed;
};

Alternatives alternatives_to(double share, const std::vector<ShareRun>& runs, double pinned) {
  const auto above = std::ranges::lower_bound(runs, share - pinned, {}, &ShareRun::last) - runs.begin();
  Alternatives found;
  std::vector<std::string> words;
  for (auto i = std::max<std::ptrdiff_t>(above - 4, 0); i < std::min(above + 4, std::ssize(runs)); ++i) {
    const double first = runs[i].first + pinned;
    const double last = runs[i].last + pinned;
    words.push_back(first == last ? fmt::format("{:.6g}", first) : fmt::format("{:.6g} to {:.6g}", first, last));
    const double closest = std::clamp(share, first, last);
    if (std::abs(closest - share) < std::abs(found.nearest - share)) found.nearest = closest;
  }
  found.listed =
      fmt::format("the {}shares that can be met are {}", words.size() < runs.size() ? "nearest " : "", join(words));
  return found;
}

}  // namespace

Choice pinned_units(const Units& units, const Options& options, bool strict) {
  Choice pins(units.list.size(), undecided);
  for (const bool retain : {true, false})
    for (const std::string& name : retain ? options.retain : options.cede) {
      const std::vector<std::size_t> named = units_named(units, name);
      if (named.empty() && strict) reject_unknown(units, retain ? "--retain" : "--cede", name);
      for (const std::size_t unit : named) {
        if (!retain && pins[unit] == 1 && strict)
          reject("--cede {}: {} is pinned by --retain too", name, units.list[unit].name);
        pins[unit] = retain ? 1 : 0;
      }
    }
  return pins;
}

Choice choose_by_cv(const Units& units, const Choice& pins, const Options& options) {
  std::vector<std::size_t> order(units.list.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t unit) { return units.list[unit].cv; });
  double retained = 1;
  for (const std::size_t unit : order)
    if (pins[unit] == 0) retained -= units.list[unit].weight;
  Choice choice = pins;
  for (const std::size_t unit : order) {
    if (pins[unit] != undecided) continue;
    const double after = retained - units.list[unit].weight;
    const bool cede =
        retained > options.share + share_slack && after >= options.share - options.tolerance - share_slack;
    choice[unit] = cede ? 0 : 1;
    if (cede) retained = after;
  }
  return choice;
}

Solution choose_by_search(Problem problem, const Choice& pins, const Options& options, Machine& machine, Notes& notes) {
  set_band(problem, options.share, options.tolerance);
  Problem rest = problem.remainder(pins);
  if (const ReachableShares shares(rest); !shares.meets_band()) {
    const Alternatives others = alternatives_to(options.share, shares.runs(), problem.share(pins));
    const std::string fault = fmt::format(
        "no split of the {} units{} retains a share of {} ± {}; {}", format_count(pins.size()),
        rest.units() < pins.size() ? ", with these pins," : "", options.share, options.tolerance, others.listed);
    if (!options.nearest_share) reject("{}. Change --share, --tolerance or --unit", fault);
    notes.warn("{}. The split is for a share of {:.6g}", fault, others.nearest);
    set_band(problem, others.nearest, options.tolerance);
    rest = problem.remainder(pins);
  }
  Solution solution = search(rest, options.search, machine);
  solution.choice = completed(pins, solution.choice);
  return solution;
}

}  // namespace granary::segregate

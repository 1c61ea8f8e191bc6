#include "host/pool/assess/findings.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::assess {
namespace {

void put_cover(const Findings& findings, const Design& design, Columns& out) {
  double recovery = 0;
  double limit = 0;
  for (const std::size_t fund : design.funds())
    if (const pool::PlacedTreaty* cover = outside_cover(findings.contracts()[fund])) {
      recovery += cover->expected_recovery(0);
      limit += cover->limit(0);
    }
  const bool buys = limit > 0;
  const pool::PlacedTreaty* shared =
      design.shared_fund ? outside_cover(findings.contracts()[*design.shared_fund]) : nullptr;
  const double cost = recovery + findings.capitals.sum({{&design, 0, 1}}).value;
  const double saved = buys ? findings.saving(design, findings.design(design.without_cover)).value : absent;
  const auto if_bought = [&](double value) { return buys ? value : absent; };
  out.put("attachment", shared != nullptr ? shared->attachment : absent, "the pool's cover starts at this loss cost",
          "fraction");
  out.put("width", shared != nullptr ? shared->terms.layer.width : absent, "and is this wide", "fraction");
  out.put("attachment_amount", shared != nullptr ? shared->attachment * shared->base[0] : absent,
          "the attachment in the first year", "money");
  out.put("limit", if_bought(limit), "the most that cover pays in the first year", "money");
  out.put("attachment_period", if_bought(design.periods.attachment), "return period of the attachment; 1 is the ground",
          "year");
  out.put("exhaustion_period", if_bought(design.periods.exhaustion), "return period of the cover's end", "year");
  out.put("on_bound", if_bought(design.on_bound), "1 where the search for the cover ended on a limit");
  out.put("brokerage", if_bought(design.brokerage), "cover costs at least its expected recovery and this much more",
          "fraction");
  out.put("wang", shared != nullptr ? *shared->terms.wang : absent, "and at least Wang's price at this lambda");
  out.put("cover_cost", if_bought(cost), "the first year's cost of cover", "money");
  out.put("expected_recovery", if_bought(recovery), "its expected recovery", "money");
  out.put("rate_on_line", if_bought(cost / limit), "its cost over its limit", "fraction");
  out.put("loss_on_line", if_bought(recovery / limit), "its expected recovery over its limit", "fraction");
  out.put("break_even", if_bought(cost + saved), "the cost at which the cover would save nothing", "money");
}

void put_refits(const Refits& refits, std::size_t design, Columns& each, Columns& by_refit) {
  std::vector<double> capitals;
  double cheapest = 0;
  for (const std::vector<Costs>& refit : refits.costs) {
    capitals.push_back(refit[design].capital);
    cheapest += std::ranges::min_element(refit, {}, &Costs::yearly_cost) == refit.begin() + design;
    by_refit.put("capital_by_refit", refit[design].capital, "capital under each refit", "money");
    by_refit.put("yearly_cost_by_refit", refit[design].yearly_cost, "yearly cost under each refit", "money");
  }
  std::ranges::sort(capitals);
  const auto at = [&](double p) { return capitals.empty() ? absent : quantile_of_sorted(capitals, p); };
  each.put("cheapest_share", capitals.empty() ? absent : cheapest / capitals.size(),
           "share of refits in which it is cheapest", "fraction");
  each.put("capital_refit_low", at(0.05), "5th percentile of its capital over the refits", "money");
  each.put("capital_refit_high", at(0.95), "95th percentile of the same", "money");
  each.put("capital_with_doubt", refits.capital_with_doubt[design], "capital that also allows for premiums being wrong",
           "money");
}

// Each region's part in a shared fund: its claims in the fund's worst first years, less their mean, over all regions'.
std::vector<double> parts_in(const Findings& findings, std::size_t fund, Machine& machine, const Progress& progress) {
  const Case& owner = findings.prepared.study.cases[0];
  Simulation simulation = findings.prepared.study.simulation;
  simulation.pricing_draws = pool::first_year_draws(simulation, owner);
  const pool::Members members = pool::allocate(owner, simulation, findings.prepared.cases[0].losses,
                                               findings.contracts()[fund], machine, progress, false);
  std::vector<double> parts;
  parts.reserve(members.regions.size());
  for (const pool::Member& member : members.regions) parts.push_back(member.tvar.value - member.expected_claims);
  const double whole = sum_of(parts);
  for (double& part : parts) part /= whole;
  return parts;
}

}  // namespace

const Design& Findings::design(const std::string& name) const {
  return *std::ranges::find(book.designs, name, &Design::name);
}

pool::Measured Findings::yearly_cost(const Design& of) const {
  return capitals.sum({{&of, settings.prices.cost_of_capital, 1}});
}

pool::Measured Findings::saving(const Design& of, const Design& other) const {
  const double rate = settings.prices.cost_of_capital;
  return capitals.sum({{&other, rate, 1}, {&of, -rate, -1}});
}

const Design& Findings::cheapest() const {
  return *std::ranges::min_element(book.designs, {}, [&](const Design& each) { return yearly_cost(each).value; });
}

void describe_designs(const Findings& findings, const Refits& refits, std::span<const double> past_capitals,
                      Result& into) {
  const Design& best = findings.recommended;
  std::vector<std::string> names;
  Columns each({"design"});
  Columns by_refit({"design", "refit"});
  for (const Design& design : findings.book.designs) {
    each.put("title_of_design", design.title, "the design in words");
    put(each, "capital", findings.capital(design), "its funds' capitals for the target survival, added up", "money");
    put(each, "net_cost", findings.capitals.sum({{&design, 0, 1}}),
        "the first year's cost of outside cover, less its expected recovery", "money");
    put(each, "yearly_cost", findings.yearly_cost(design), "that, and the cost of its capital", "money");
    put(each, "extra_cost", findings.saving(best, design), "its yearly cost over the recommended design's", "money");
    double past = 0;
    for (const std::size_t fund : design.funds()) past += past_capitals[fund];
    each.put("capital_from_past_years", past, "its capital if every year is one of the as-if years", "money");
    if (const std::optional<double> capital = findings.settings.capital)
      put(each, "survival",
          design.own_funds.empty() ? findings.capitals.survival(*design.shared_fund, *capital) : pool::Measured{},
          "survival on the given capital, for a design of one fund", "fraction");
    put_refits(refits, names.size(), each, by_refit);
    put_cover(findings, design, each);
    names.push_back(design.name);
  }
  into.add_dimension("design", names);
  if (!refits.costs.empty()) into.add_index("refit", refits.costs.size(), 1);
  each.add_to(into);
  by_refit.add_to(into);
}

void describe_retentions(const Findings& findings, Result& into) {
  const Design& best = findings.recommended;
  if (best.retentions.empty() || outside_cover(findings.contracts()[*best.shared_fund]) == nullptr) return;
  const double capital = findings.capital(best).value;
  const double yearly_cost = findings.yearly_cost(best).value;
  Columns out({"retention"});
  for (const Retention& retention : best.retentions) {
    out.put("attachment_period", retention.attachment_period, "return period of the attachment; 1 is the ground",
            "year");
    out.put("capital", std::max(capital + retention.extra_capital, 0.0), "the design's capital", "money");
    out.put("yearly_cost", yearly_cost + retention.extra_cost, "its yearly cost", "money");
  }
  Result& group = into.add_group("retentions");
  group.add_index("retention", best.retentions.size(), 1);
  out.add_to(group);
}

void describe_members(const Findings& findings, Machine& machine, const Progress& progress, Result& into) {
  const Design& best = findings.recommended;
  const std::vector<std::size_t>& alone = findings.design("alone").own_funds;
  const std::vector<double> capitals = findings.capitals.by_fund();
  const std::vector<double> parts =
      best.shared_fund ? parts_in(findings, *best.shared_fund, machine, progress_as(progress, "members' parts"))
                       : std::vector<double>();
  const double rate = findings.settings.prices.cost_of_capital;
  std::vector<std::string> regions;
  Columns out({"region"});
  for (std::size_t r = 0; r < alone.size(); ++r) {
    double capital = 0;
    double cover = 0;
    const auto bear = [&](std::size_t fund, double part) {
      capital += part * capitals[fund];
      cover += part * net_cost(findings.contracts()[fund], best.brokerage);
    };
    if (!best.own_funds.empty()) bear(best.own_funds[r], 1);
    if (best.shared_fund) bear(*best.shared_fund, parts[r]);
    const pool::Contract& own = findings.contracts()[alone[r]];
    regions.push_back(own.model.regions.front());
    out.put("expected_claims", own.expected_claims(0), "its expected claims in the first year", "money");
    out.put("premium", own.expected_claims(0) + cover, "those, and its part of the net cost of cover", "money");
    out.put("capital", capital, "its part of the capital", "money");
    out.put("yearly_cost", cover + rate * capital, "its part of the yearly cost", "money");
    out.put("capital_alone", capitals[alone[r]], "its capital on its own, with no cover", "money");
    out.put("saving", rate * (capitals[alone[r]] - capital) - cover, "what it saves a year against that", "money");
  }
  Result& group = into.add_group("members");
  group.add_dimension("region", regions);
  out.add_to(group);
}

}  // namespace granary::assess

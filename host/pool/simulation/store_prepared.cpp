#include "host/base/core/digest.hpp"
#include "host/base/core/fail.hpp"
#include "host/models/copula/copula.hpp"
#include "host/pool/simulation/prepare.hpp"
#include "host/pool/study/read.hpp"

namespace granary::pool {
namespace {

// Each array of the group `prepared` is a flat list of values, with no names. One walk serves to store and to load it,
// so the order of a walk is the file format: never change one. Something new goes into an array of its own, which
// earlier files then lack. Loading checks that a walk uses its array up exactly.
template <class Visit, class... Values>
void visit_each(Visit& visit, Values&... values) {
  (visit(values), ...);
}

template <class Visit>
void visit_table(CubicTable& table, Visit visit) {
  for (u32 segment = 0; segment < table_segments; ++segment)
    for (int power = 0; power < 4; ++power) {
      visit(table.by_segment[segment].at[power]);
      table.by_power[power][segment] = table.by_segment[segment].at[power];
    }
}

template <class Visit>
void visit_curve(Curve& curve, Visit visit) {
  visit_table(curve.table, visit);
  visit_each(visit, curve.placement.scale, curve.placement.offset, curve.placement.warped);
}

template <class Visit>
void visit_tables(LossTables& tables, Visit visit) {
  for (Curve& curve : tables.curves) visit_curve(curve, visit);
  for (float& entry : tables.factor) visit(entry);
  visit_each(visit, tables.shock_threshold, tables.shock_loss_cost);
  if (!tables.t_table) return;
  visit_curve(tables.t_table->log_scale, visit);
  visit_table(tables.t_table->score, visit);
  visit_each(visit, tables.t_table->shift, tables.t_table->position_unit, tables.t_table->largest);
}

template <class Visit>
void visit_member(Member& member, Visit visit) {
  visit_each(visit, member.expected_claims, member.tvar.value, member.tvar.se, member.load.value, member.load.se);
}

template <class Visit>
void visit_prices(PreparedCase& prepared, Visit visit) {
  for (double& value : prepared.losses.mean) visit(value);
  for (double& value : prepared.losses.table_error) visit(value);
  for (Contract& contract : prepared.contracts) {
    visit(contract.moment_limit);
    for (Position& p : contract.positions) visit_each(visit, p.attachment, p.priced_mean, p.true_mean, p.spread);
    for (PlacedTreaty& treaty : contract.treaties) {
      visit(treaty.attachment);
      for (TreatyYear& y : treaty.years) visit_each(visit, y.recovery, y.recovery_se, y.attaches, y.exhausts);
    }
  }
  for (Members& members : prepared.members) {
    visit_member(members.whole, visit);
    for (Member& member : members.regions) visit_member(member, visit);
  }
}

template <class Visit>
void visit_error_directions(PreparedCase& prepared, Visit visit) {
  for (Contract& contract : prepared.contracts)
    for (PlacedTreaty& treaty : contract.treaties) {
      bool known = !treaty.error_direction.empty();
      visit(known);
      treaty.error_direction.resize(known ? pricing_blocks : 0);
      for (double& part : treaty.error_direction) visit(part);
    }
}

template <class Visit>
void visit_risk_loads(PreparedCase& prepared, Visit visit) {
  for (Contract& contract : prepared.contracts)
    for (PlacedTreaty& treaty : contract.treaties)
      if (treaty.terms.sd_load || treaty.terms.wang)
        for (TreatyYear& year : treaty.years) visit_each(visit, year.risk_load, year.risk_load_se);
}

template <class Visit>
void visit_frailty(LossTables& tables, Visit visit) {
  if (!tables.frailty) return;
  FrailtyTable& table = *tables.frailty;
  for (Curve* curve : {&table.own, &table.shared[0], &table.shared[1], &table.score}) visit_curve(*curve, visit);
  visit(table.softened);
}

// Prices that are held bring their own drift, which need not be the study's.
template <class Visit>
void visit_drifted_means(PreparedCase& prepared, int years, Visit visit) {
  for (Contract& contract : prepared.contracts) {
    bool priced = !contract.priced_drift.by_year.empty();
    visit(priced);
    contract.priced_drift.by_year.resize(priced ? years : 0);
    for (double& factor : contract.priced_drift.by_year) visit(factor);
    for (Position& position : contract.positions) {
      position.priced_means.by_year.resize(contract.priced_drift.by_year.size());
      position.true_means.by_year.resize(contract.drift.by_year.size());
      for (double& mean : position.priced_means.by_year) visit(mean);
      for (double& mean : position.true_means.by_year) visit(mean);
    }
  }
}

template <class Stored, class Walk>
void store_values(Result& group, const std::string& name, const std::string& description, Walk walk) {
  std::vector<Stored> values;
  walk([&](auto value) { values.push_back(static_cast<Stored>(value)); });
  if (values.empty()) return;
  group.add_index(name + "_index", values.size());
  group.add(name, {name + "_index"}, std::move(values), description);
}

template <class Stored, class Walk>
void load_values(const Result& group, const std::string& name, Walk walk) {
  const std::vector<Stored>& values = group.values<Stored>(name);
  std::size_t next = 0;
  walk([&]<class T>(T& value) {
    value = next < values.size() ? static_cast<T>(values[next]) : T{};
    ++next;
  });
  if (next != values.size()) reject("the stored {} do not fit the stored study", name);
}

PreparedCase load_case(const Result& group, const Case& owner, const Simulation& simulation) {
  const std::size_t series = owner.series.size();
  PreparedCase prepared{{std::vector<Curve>(series), std::vector<double>(series), std::vector<double>(series),
                         std::min<std::size_t>(group.count("rank"), series)}};
  prepared.losses.factor.resize(series * prepared.losses.rank);
  if (group.count("t_copula") != 0) prepared.losses.t_table.emplace();
  for (const Model& model : owner.models) {
    const std::string key = fmt::format("members_digest_{}", prepared.contracts.size() + 1);
    if (group.has(key)) {
      prepared.members.push_back({.model = prepared.contracts.size(), .digest = group.text(key)});
      for (const std::string& region : regions_of(owner, model)) prepared.members.back().regions.push_back({region});
    }
    prepared.contracts.emplace_back(owner, model, simulation, series_of(owner, model));
  }
  load_values<float>(group, "tables", [&](auto visit) { visit_tables(prepared.losses, visit); });
  load_values<double>(group, "prices", [&](auto visit) { visit_prices(prepared, visit); });
  if (group.has("risk_loads"))
    load_values<double>(group, "risk_loads", [&](auto visit) { visit_risk_loads(prepared, visit); });
  prepared.losses.take_from_study(owner, simulation);
  if (CopulaLaw::of(owner.dependence).simplified().has_kendall()) {
    prepared.losses.frailty.emplace();
    load_values<float>(group, "frailty", [&](auto visit) { visit_frailty(prepared.losses, visit); });
  }
  if (owner.drift.rate != 0 || group.has("drifted_means"))
    load_values<double>(group, "drifted_means",
                        [&](auto visit) { visit_drifted_means(prepared, simulation.years, visit); });
  if (group.has("price_errors"))
    load_values<double>(group, "price_errors", [&](auto visit) { visit_error_directions(prepared, visit); });
  for (Contract& contract : prepared.contracts) contract.set_bases();
  return prepared;
}

}  // namespace

void store_prepared(const Prepared& prepared, Result& into) {
  into.set("study", to_toml(prepared.study));
  for (std::size_t i = 0; i < prepared.cases.size(); ++i) {
    PreparedCase copy = prepared.cases[i];
    Result& group = into.add_group("prepared").add_group(fmt::format("case_{}", i + 1));
    group.set("rank", std::uint64_t{copy.losses.rank});
    group.set("t_copula", std::int64_t{copy.losses.t_table.has_value()});
    for (const Members& members : copy.members)
      group.set(fmt::format("members_digest_{}", members.model + 1), members.digest);
    store_values<float>(group, "tables", "quantile tables, factor and shock",
                        [&](auto visit) { visit_tables(copy.losses, visit); });
    store_values<double>(group, "prices", "attachments, prices and shares",
                         [&](auto visit) { visit_prices(copy, visit); });
    store_values<double>(group, "risk_loads", "what sd_load and wang add to prices",
                         [&](auto visit) { visit_risk_loads(copy, visit); });
    store_values<float>(group, "frailty", "tables of a Gumbel or Clayton copula",
                        [&](auto visit) { visit_frailty(copy.losses, visit); });
    const auto drifts = [](const Contract& each) {
      return !each.drift.by_year.empty() || !each.priced_drift.by_year.empty();
    };
    if (std::ranges::any_of(copy.contracts, drifts))
      store_values<double>(group, "drifted_means", "mean loss costs in each year of a drift",
                           [&](auto visit) { visit_drifted_means(copy, prepared.study.simulation.years, visit); });
    store_values<double>(group, "price_errors", "how the errors of sampled prices go together",
                         [&](auto visit) { visit_error_directions(copy, visit); });
  }
}

Prepared load_prepared(const Result& from) {
  Prepared prepared{parse_study(from.text("study"), "the stored study")};
  for (const Case& owner : prepared.study.cases) {
    const Result& group = from.group("prepared").group(fmt::format("case_{}", prepared.cases.size() + 1));
    prepared.cases.push_back(load_case(group, owner, prepared.study.simulation));
  }
  return prepared;
}

std::string tables_digest(const Result& from) {
  Digest digest;
  for (const Result& group : from.group("prepared").groups()) {
    digest.add(group.values<float>("tables")).add(group.values<double>("prices"));
    if (group.has("risk_loads")) digest.add(group.values<double>("risk_loads"));
    if (group.has("frailty")) digest.add(group.values<float>("frailty"));
    if (group.has("drifted_means")) digest.add(group.values<double>("drifted_means"));
  }
  return digest.hex();
}

}  // namespace granary::pool

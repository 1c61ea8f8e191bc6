#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/results/columns.hpp"
#include "host/models/copula/correlation.hpp"
#include "host/models/copula/pair.hpp"
#include "host/pool/simulation/price_moves.hpp"
#include "host/pool/simulation/results.hpp"
#include "host/pool/study/names.hpp"
#include "host/pool/study/read.hpp"

namespace granary::pool {
namespace {

void describe_case(const Case& owner, const LossTables& tables, Result& group) {
  group.set("name", owner.name);
  group.set("copula", word_for(owner.dependence.copula));
  const CopulaLaw law = CopulaLaw::of(owner.dependence);
  if (law.has_df()) group.set("df", law.df);
  if (law.has_kendall()) {
    group.set("kendall", law.kendall);
    group.set("tail_dependence", PairCopula{law}.tail_dependence());
  }
  if (owner.dependence.persistence != 0) group.set("persistence", owner.dependence.persistence);
  if (owner.drift.rate != 0) {
    group.set("drift_rate", owner.drift.rate);
    group.set("drift_priced", std::int64_t{owner.drift.priced});
  }
  if (tables.table_years) group.set("table_years", u64{tables.table_years->choice.size});
  group.set("shock_probability", owner.shock.probability);
  group.set("shock_loss_cost", owner.shock.loss_cost);
  group.set("shock_priced", std::int64_t{owner.shock.priced});
  std::vector<std::string> labels;
  Columns columns({"series"});
  for (const Series& series : owner.series) {
    columns.put("distribution",
                tables.table_years ? "year-loss table" : describe(Distribution(series.family, series.parameters)),
                "family and parameters");
    columns.put("zero_probability", tables.table_years ? absent : series.zero_probability,
                "probability of a year with no loss", "fraction");
    columns.put("liability", series.liability, "liability in the first year", "money");
    columns.put("liability_growth", series.liability_growth, "yearly growth, as a part of the first year's",
                "fraction");
    columns.put("mean_loss_cost", tables.mean[labels.size()], "expected loss cost, with any shock", "fraction");
    columns.put("table_error", tables.table_error[labels.size()], "mean error of the quantile table, over the mean",
                "fraction");
    labels.push_back(series.label());
  }
  group.add_dimension("series", labels);
  columns.add_to(group);
  if (tables.factor.empty() || labels.size() > most_series) return;
  Matrix factor(labels.size(), tables.rank);
  std::ranges::copy(tables.factor, factor.data());
  const Matrix correlation = correlation_of(factor);
  group.add_dimension("other_series", labels);
  group.add("correlation", {"series", "other_series"},
            std::vector<float>(correlation.values().begin(), correlation.values().end()),
            "the copula's correlation, after any repair");
}

// Rows that are numbered, since their names may repeat. A table with no rows is left out.
struct NumberedRows {
  std::string dimension;
  Columns columns{{dimension}};
  std::size_t count = 0;

  Result* add_to(Result& owner, const std::string& name) const {
    if (count == 0) return nullptr;
    Result& group = owner.add_group(name);
    group.add_index(dimension, count, 1);
    columns.add_to(group);
    return &group;
  }
};

void put_layers(const Case& owner, const Contract& contract, NumberedRows& rows) {
  for (const Position& position : contract.positions) {
    rows.columns.put("model", contract.model.name, "the reinsurance pool");
    rows.columns.put("series", owner.series[position.series].label(), "the series");
    rows.columns.put("attachment", position.attachment, "attachment, as a loss cost", "fraction");
    rows.columns.put("width", position.width, "width, as a loss cost", "fraction");
    rows.columns.put("expected_payment", position.priced_mean, "pure price, as a loss cost", "fraction");
    rows.columns.put("premium", contract.premium_rate(position) * position.liability, "first year's premium", "money");
    ++rows.count;
  }
}

void put_treaty(const Contract& contract, const PlacedTreaty& treaty, NumberedRows& rows, Columns& yearly) {
  rows.columns.put("model", contract.model.name, "the buyer");
  rows.columns.put("name", treaty.name, "the treaty");
  rows.columns.put("type", word_for(treaty.terms.type), "layer, stop_loss, quota_share or banded");
  rows.columns.put("subject", word_for(treaty.terms.subject), "all, ceded, retained or claims");
  rows.columns.put("order", treaty.terms.order, "the order in which it applies");
  put(rows.columns, "attachment",
      treaty.is_layer() ? Measured{treaty.attachment, attachment_error(treaty)} : Measured{},
      "as a loss cost, or a stop loss's loss ratio", "fraction");
  rows.columns.put("width", treaty.is_layer() ? treaty.terms.layer.width : absent, "as the attachment", "fraction");
  rows.columns.put("share", treaty.terms.share, "placed or ceded share", "fraction");
  ++rows.count;
  for (int year = 0; year < std::ssize(treaty.years); ++year) {
    yearly.put("base", treaty.base[year], "the subject's liability for a layer, else its premium", "money");
    yearly.put("cost", treaty.cost(year), "cost", "money");
    put(yearly, "expected_recovery",
        {treaty.expected_recovery(year), treaty.base[year] * treaty.years[year].recovery_se},
        "expected recovery, as priced", "money");
    yearly.put("rate_on_line", treaty.cost(year) / treaty.limit(year), "cost over the placed limit", "fraction");
    yearly.put("loss_on_line", treaty.expected_recovery(year) / treaty.limit(year),
               "expected recovery over the placed limit", "fraction");
    yearly.put("attachment_probability", treaty.years[year].attaches, "chance of a recovery", "fraction");
    yearly.put("exhaustion_probability", treaty.years[year].exhausts, "chance that the limit is paid", "fraction");
  }
}

// A region's part of the pool's capital is its part of the pool's TVaR in excess of the mean.
void put_members(const Case& owner, const Members& members, std::span<const Standing> standings, NumberedRows& rows) {
  const Model& model = owner.models[members.model];
  const Standing& pool = standings[members.model];
  const double excess = members.whole.tvar.value - members.whole.expected_claims;
  for (const Member& member : members.regions) {
    const Standing& alone = standings[find_model(owner, stand_alone(owner, model, member.region))];
    const double part = excess > 0 ? (member.tvar.value - member.expected_claims) / excess : absent;
    rows.columns.put("model", model.name, "the pool");
    rows.columns.put("region", member.region, "the member");
    rows.columns.put("expected_claims", member.expected_claims, "first year's expected claims", "money");
    put(rows.columns, "survival_alone", alone.survival, "survival on its own", "fraction");
    put(rows.columns, "survival_pooled", pool.survival, "the pool's survival", "fraction");
    put(rows.columns, "capital_alone", alone.capital, "capital for the target survival on its own", "money");
    rows.columns.put("capital_pooled", part * pool.capital.value, "its part of the pool's capital", "money");
    put(rows.columns, "tvar_contribution", {member.tvar.value, member.tvar.se},
        "its mean claims in the pool's worst first years", "money");
    put(rows.columns, "load", {member.load.value, member.load.se}, "its covariance share of the risk load", "money");
    rows.columns.put("pool_tvar", members.whole.tvar.value, "TVaR of the pool's first-year claims", "money");
    rows.columns.put("pool_load", members.whole.load.value, "the pool's risk load", "money");
    ++rows.count;
  }
}

}  // namespace

void describe_terms(const Prepared& prepared, Result& into) {
  NumberedRows layers{"layer"};
  NumberedRows treaties{"treaty"};
  Columns yearly({"treaty", "year"});
  for (std::size_t index = 0; index < prepared.cases.size(); ++index) {
    const Case& owner = prepared.study.cases[index];
    describe_case(owner, prepared.cases[index].losses,
                  into.add_group("cases").add_group(fmt::format("case_{}", index + 1)));
    for (const Contract& contract : prepared.cases[index].contracts) {
      if (contract.model.pool == Pool::reinsurance) put_layers(owner, contract, layers);
      for (const PlacedTreaty& treaty : contract.treaties) put_treaty(contract, treaty, treaties, yearly);
    }
  }
  layers.add_to(into, "layers");
  if (Result* group = treaties.add_to(into, "treaties")) {
    group->add_index("year", prepared.study.simulation.years, 1);
    yearly.add_to(*group);
  }
}

void describe_members(const Prepared& prepared, std::span<const Standing> standings, Result& into) {
  NumberedRows rows{"member"};
  std::size_t first = 0;
  for (std::size_t index = 0; index < prepared.cases.size(); ++index) {
    const Case& owner = prepared.study.cases[index];
    for (const Members& members : prepared.cases[index].members)
      put_members(owner, members, standings.subspan(first), rows);
    first += owner.models.size();
  }
  rows.add_to(into, "members");
}

}  // namespace granary::pool

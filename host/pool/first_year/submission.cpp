#include "host/pool/first_year/submission.hpp"

#include <cmath>

#include "host/base/core/invariant.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/stats/describe.hpp"
#include "host/pool/history/on_level.hpp"
#include "host/pool/history/time_pattern.hpp"
#include "host/pool/simulation/measured.hpp"
#include "host/pool/simulation/outcome.hpp"

namespace granary::pool {
namespace {

// In each case: the first models, and those of their treaties that a table can still show.
constexpr std::size_t most_models_shown = 32;
constexpr std::size_t most_treaties_shown = 12;

std::vector<double> return_periods() { return {2, 5, 10, 20, 50, 100, 200, 250, 500, 1000}; }

// A model's claims, one treaty's recoveries, or the claims net of all.
struct Amount {
  enum class Kind { gross, recovery, net };
  const Contract* contract;
  Kind kind;
  std::size_t treaty;
  std::size_t law;

  [[nodiscard]] double in(const Contract::Settlement& year) const {
    switch (kind) {
      case Kind::gross:
        return year.claims;
      case Kind::recovery:
        return year.recoveries[treaty];
      case Kind::net:
        return year.net_claims();
    }
    unreachable();
  }
};

// Single regions are left out where the case also has pools of several, unless they buy cover.
std::vector<Amount> amounts_of(const Case& owner, const PreparedCase& prepared, FirstYear& first_year) {
  const auto is_pool = [](const Model& model) { return model.regions.size() != 1; };
  const bool has_pools = std::ranges::any_of(owner.models, is_pool);
  std::vector<Amount> amounts;
  for (std::size_t shown = 0; const Contract& contract : prepared.contracts) {
    if (has_pools && !is_pool(contract.model) && contract.treaties.empty()) continue;
    if (++shown > most_models_shown) break;
    amounts.push_back({&contract, Amount::Kind::gross, 0, first_year.add_claims(contract)});
    if (contract.treaties.empty()) continue;
    for (std::size_t k = 0; k < std::min(contract.treaties.size(), most_treaties_shown); ++k)
      amounts.push_back({&contract, Amount::Kind::recovery, k, first_year.add_recovery(contract, k)});
    amounts.push_back({&contract, Amount::Kind::net, 0, first_year.add_net_claims(contract)});
  }
  return amounts;
}

// An attachment that was solved from draws has an error, which moves an amount wherever the loss ends inside the layer.
std::vector<double> attachment_errors(const Amount& amount, double chance, bool whole_tail) {
  if (amount.kind == Amount::Kind::gross) return {};
  std::vector<double> errors;
  for (std::size_t k = 0; k < amount.contract->treaties.size(); ++k) {
    const PlacedTreaty& treaty = amount.contract->treaties[k];
    const TreatyYear& year = treaty.years[0];
    const bool bears = amount.kind == Amount::Kind::net || k == amount.treaty;
    if (!bears || !treaty.terms.layer.ler || !(year.recovery_se > 0) || !(year.attaches > year.exhausts)) continue;
    const double inside = whole_tail ? (std::min(year.attaches, chance) - std::min(year.exhausts, chance)) / chance
                                     : year.exhausts < chance && chance < year.attaches;
    errors.push_back(inside * treaty.base[0] * year.recovery_se / (year.attaches - year.exhausts));
  }
  return errors;
}

class Submission {
 public:
  void add_amount(const Amount& amount, const YearLaw& law) {
    const Contract& contract = *amount.contract;
    const PlacedTreaty* treaty = amount.kind == Amount::Kind::recovery ? &contract.treaties[amount.treaty] : nullptr;
    const char* kind = treaty != nullptr ? "recovery" : amount.kind == Amount::Kind::net ? "net" : "gross";
    const bool is_layer = treaty != nullptr && treaty->is_layer();
    amounts_.put("model", contract.model.name, "whose amount it is");
    amounts_.put("kind", std::string(kind), "gross claims, a treaty's recovery, or claims net of all treaties");
    amounts_.put("name", treaty != nullptr ? treaty->name : kind, "the treaty, or the kind");
    amounts_.put("modelled_mean", law.mean() * law.base(), "its mean in the model", "money");
    amounts_.put("attachment", is_layer ? treaty->attachment : absent, "a layer's attachment", "fraction");
    amounts_.put("width", is_layer ? treaty->terms.layer.width : absent, "a layer's width", "fraction");
    for (const double period : return_periods()) {
      const double beyond = law.draws().count() / period;
      const auto money = [&](Estimate fraction, bool whole_tail) {
        const bool has_error = beyond >= fewest_in_tail && (!whole_tail || contract.moment_limit > 2);
        return Measured{beyond >= 1 ? fraction.value * law.base() : absent,
                        has_error ? fraction.se * law.base() : absent,
                        attachment_errors(amount, 1 / period, whole_tail)};
      };
      put(tails_, "loss", money(law.quantile(1 - 1 / period), false), "exceeded once in so many years", "money");
      put(tails_, "tail_mean", money(law.tail_mean(1 - 1 / period), true), "its mean in the years that do", "money");
    }
    ++amount_count_;
  }

  void add_burn(const Amount& amount, const history::AsIf& as_if) {
    std::vector<double> paid;
    for (const std::vector<double>& loss_costs : as_if.loss_costs) {
      const Contract::Settlement year = amount.contract->settle(loss_costs, 0);
      past_.put("as_if", paid.emplace_back(amount.in(year)), "the past year's, on the first year's terms", "money");
      past_.put("as_if_subject", amount.kind == Amount::Kind::recovery ? year.subjects[amount.treaty] : absent,
                "the treaty's subject in that year, as its attachment is measured", "fraction");
    }
    amounts_.put("burn", mean_of(history::repeated_values(paid, as_if.weights)), "its mean over the as-if years",
                 "money");
    past_years_.assign(as_if.years.begin(), as_if.years.end());
  }

  // `past` is the region's loss cost in the as-if years, if there are any.
  void add_region(const std::string& owner, const std::string& region, const YearLaw& law, const YearLaw& pool,
                  const std::vector<double>& past) {
    regions_.put("case", owner, "the case");
    regions_.put("name", region, "the region");
    regions_.put("liability", law.base(), "its liability in the first year", "money");
    regions_.put("mean_loss_cost", law.mean(), "its mean loss cost", "fraction");
    regions_.put("cv", law.deviation() / law.mean(), "its loss cost's deviation over its mean");
    regions_.put("pool_cv", pool.deviation() / pool.mean(), "the same for all regions together");
    if (!past.empty())
      regions_.put("history_cv", deviation_of(past) / mean_of(past), "its coefficient of variation in the as-if years");
    ++region_count_;
  }

  void store(Result& into) const {
    Result& tails = into.add_group("return_periods");
    tails.add_index("amount", amount_count_, 1);
    tails.add_dimension("return_period", return_periods(), {}, "year");
    if (!past_years_.empty()) tails.add_dimension("past_year", past_years_, {}, "year");
    for (const Columns* columns : {&amounts_, &tails_, &past_}) columns->add_to(tails);
    Result& regions = into.add_group("regions_in_pool");
    regions.add_index("region", region_count_, 1);
    regions_.add_to(regions);
  }

 private:
  Columns amounts_{{"amount"}};
  Columns tails_{{"amount", "return_period"}};
  Columns past_{{"amount", "past_year"}};
  Columns regions_{{"region"}};
  std::size_t amount_count_ = 0;
  std::size_t region_count_ = 0;
  std::vector<std::int64_t> past_years_;
};

// The stored loss costs of the grouping that a case of a derived study was made from.
std::optional<history::AsIf> stored_as_if(const Result& past, const Case& owner) {
  const Result& grouping = past.group(history::Derivation::stored_group_of(owner));
  const std::vector<std::string>& labels = grouping.values<std::string>("series");
  std::vector<std::vector<double>> observed;
  for (const Series& series : owner.series) {
    const auto found = std::ranges::find(labels, series.label());
    if (found == labels.end()) return std::nullopt;
    observed.push_back(grouping.row("loss_cost", found - labels.begin()));
  }
  const std::vector<std::int64_t>& years = past.values<std::int64_t>("year");
  return history::AsIf::of({years.begin(), years.end()}, observed, past.numbers("loss_cost"), years.size(),
                           past.has("weight") ? past.numbers("weight") : std::vector<double>());
}

}  // namespace

std::vector<Check> describe_submission(const Prepared& prepared, const std::vector<history::AsIf>& as_ifs,
                                       Machine& machine, const Progress& progress, Result& into) {
  Submission submission;
  std::vector<Check> checks;
  for (std::size_t index = 0; index < prepared.cases.size(); ++index) {
    const Case& owner = prepared.study.cases[index];
    const history::AsIf* as_if = as_ifs.empty() ? nullptr : &as_ifs[index];
    FirstYear first_year(owner, prepared.cases[index].losses);
    const std::size_t whole = first_year.add_losses();
    const auto regions = series_by_region(owner);
    for (const auto& [region, series] : regions) first_year.add_losses(series);
    const std::vector<Amount> amounts = amounts_of(owner, prepared.cases[index], first_year);
    const std::vector<YearLaw> laws =
        first_year.draw(machine, prepared.study.simulation, first_year_draws(prepared.study.simulation, owner),
                        progress_as(progress, "return periods", index, prepared.cases.size()));
    for (const Amount& amount : amounts) {
      submission.add_amount(amount, laws[amount.law]);
      if (as_if != nullptr) submission.add_burn(amount, *as_if);
    }
    const std::vector<double> liabilities = liabilities_of(owner);
    for (std::size_t next = whole + 1; const auto& [region, series] : regions)
      submission.add_region(
          owner.name.empty() ? std::to_string(index + 1) : owner.name, region, laws[next++], laws[whole],
          as_if != nullptr ? history::repeated_values(as_if->pooled(liabilities, series), as_if->weights)
                           : std::vector<double>());
    if (as_if != nullptr) checks.emplace_back(laws[whole], as_if->years, as_if->pooled(liabilities), as_if->weights);
  }
  submission.store(into);
  return checks;
}

void add_submission_to_run(const Prepared& prepared, Machine& machine, Notes& notes, const Progress& progress,
                           Result& run) {
  std::vector<history::AsIf> as_ifs;
  std::vector<std::string> names;
  for (const Case& owner : prepared.study.cases) {
    names.push_back(owner.name);
    if (!run.has("history")) continue;
    if (std::optional<history::AsIf> as_if = stored_as_if(run.group("history"), owner)) as_ifs.push_back(*as_if);
  }
  if (run.has("history") && as_ifs.size() < names.size()) {
    notes.warn("the study's series were renamed, so its cases cannot be checked against the history");
    as_ifs.clear();
  }
  const std::vector<Check> checks = describe_submission(prepared, as_ifs, machine, progress, run);
  if (checks.empty()) return;
  store_checks(names, checks, run);
  history::TimePattern(checks[0].years, checks[0].as_if).store(run);
  for (std::size_t index = 0; index < checks.size(); ++index) checks[index].warn("case '" + names[index] + "'", notes);
  if (std::ranges::any_of(checks, &Check::rejected))
    notes.warn(
        "do not act on the models of a rejected case; granary assess compares designs on one loss model that is "
        "held to this history");
}

void warn_if_rejected(const Study& study, const history::Derivation& derivation, Machine& machine, Notes& notes) {
  const Case& owner = study.cases.front();
  const std::optional<history::AsIf> as_if = derivation.as_if_years(owner);
  if (!as_if) return notes.warn("the study's series were renamed, so its losses cannot be checked against the history");
  const YearLaw law = pool_law(owner, study.simulation, first_year_draws(study.simulation, owner), machine);
  Check(law, as_if->years, as_if->pooled(liabilities_of(owner)), as_if->weights)
      .warn("case '" + owner.name + "'", notes);
}

}  // namespace granary::pool

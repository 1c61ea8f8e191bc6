#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/core/progress.hpp"
#include "host/pool/simulation/block_errors.hpp"
#include "host/pool/simulation/model_groups.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/pricing.hpp"
#include "host/pool/simulation/sobol_tables.hpp"

namespace granary::pool {
namespace {

// A case's losses as prices assume them.
struct PricedLosses {
  PricedLosses(const Case& owner, const std::vector<LossCost>& true_laws, Drifting assumed, ThreadPool& threads)
      : drift(std::move(assumed)), gross(true_laws.size()) {
    for (const LossCost& law : true_laws) laws.push_back(law.with(priced_shock(owner)));
    threads.for_each(laws.size(), [&](std::size_t i) {
      gross[i] = {.priced_mean = laws[i].mean(),
                  .spread = laws[i].layer_spread(0, unlimited),
                  .priced_means = {laws[i].drifted_means(0, unlimited, drift.by_year)}};
    });
  }

  // What a treaty's subject takes of a series: the pool's own layer, or the whole loss cost.
  [[nodiscard]] const Position& taken(const PlacedTreaty& treaty, const Position& position) const {
    return treaty.terms.subject == Subject::claims ? position : gross[position.series];
  }

  Drifting drift;
  std::vector<LossCost> laws;
  std::vector<Position> gross;
};

// A treaty's subject in one year in which it has a base.
struct SubjectYear {
  int year;
  double mean = 0;
  bool heavy = false;
  std::optional<u32> row;  // Where it is sampled.
};

struct TreatyToPrice {
  Contract* contract;
  PlacedTreaty* treaty;
  std::vector<SubjectYear> years;
};

// As the designs of a search have, which differ only in their layers.
bool have_one_subject(const TreatyToPrice& a, const TreatyToPrice& b) {
  const PlacedTreaty& first = *a.treaty;
  const PlacedTreaty& second = *b.treaty;
  return first.inuring.empty() && second.inuring.empty() && first.terms.type == second.terms.type &&
         first.terms.subject == second.terms.subject && first.base == second.base &&
         first.positions == second.positions && take_the_same_layers(a.contract->model, b.contract->model);
}

void set_chances(const PlacedTreaty& treaty, const SubjectLaw& law, TreatyYear& figures) {
  if (!treaty.is_layer()) return;
  figures.attaches = law.exceeds(treaty.attachment);
  figures.exhausts = law.reaches(treaty.attachment + treaty.terms.layer.width);
}

void price_year(const TreatyToPrice& entry, const SubjectYear& subject, const SubjectLaw& law) {
  PlacedTreaty& treaty = *entry.treaty;
  const Layer& layer = treaty.terms.layer;
  const std::string& model = entry.contract->model.name;
  if (subject.year == 0 && layer.ler)
    treaty.attachment = attachment_for(layer, law, subject.mean, fmt::format("model '{}', '{}'", model, treaty.name));
  const Estimate recovery = law.expect(treaty.pieces());
  TreatyYear& figures = treaty.years[subject.year];
  figures = {recovery.value - treaty.offset(), recovery.se};
  set_chances(treaty, law, figures);
  if (!treaty.is_layer() || (!treaty.terms.sd_load && !treaty.terms.wang) || !(recovery.value > 0)) return;
  if (subject.heavy && std::isinf(layer.width))
    reject(
        "model '{}': '{}' has no limit and an infinite variance, so sd_load and wang cannot price it; give it a width",
        model, treaty.name);
  const Estimate loaded = price_with_risk(treaty, law, subject.mean);
  figures.risk_load = loaded.value - recovery.value;
  figures.risk_load_se = loaded.se - recovery.se;
}

// The treaties of one order, across some of a case's models.
class Stage {
 public:
  Stage(const PricedLosses& losses, const LossTables& tables) : losses_(losses), pass_(tables) {}

  void add(Contract& contract, std::size_t index) {
    TreatyToPrice entry{&contract, &contract.treaties[index]};
    if (!(entry.treaty->base[0] > 0))
      reject("model '{}': '{}' is set on a loss ratio, but its subject has no premium", contract.model.name,
             entry.treaty->name);
    const bool known = !entries_.empty() && have_one_subject(entries_.back(), entry);
    entry.years = known ? entries_.back().years : subject_years(contract, index);
    if (entry.years[0].row) blocks_.try_emplace(*entry.years[0].row);
    entries_.push_back(std::move(entry));
  }

  void price(const Case& owner, const Simulation& simulation, PriceErrors errors, Machine& machine,
             const Progress& progress) {
    const OneYear::OnBlock keep = [&](const Tally& block) {
      for (auto& [row, histograms] : blocks_) histograms.push_back(std::make_shared<Histogram>(block.histogram(row)));
    };
    const Tally tally = pass_.empty()
                            ? Tally()
                            : pass_.simulate(machine, simulation, Purpose::pricing, owner.shock.priced, progress,
                                             errors == PriceErrors::wanted ? keep : OneYear::OnBlock());
    machine.pool().for_each(entries_.size(), [&](std::size_t i) {
      const TreatyToPrice& entry = entries_[i];
      if (traits_of(entry.treaty->terms.type).linear)
        price_linear(entry);
      else if (entry.treaty->needs_draws())
        price_sampled(entry, tally);
      else
        price_exact(entry);
    });
  }

 private:
  std::vector<SubjectYear> subject_years(const Contract& contract, std::size_t index) {
    const PlacedTreaty& treaty = contract.treaties[index];
    std::vector<SubjectYear> years;
    for (int year = 0; year < std::ssize(treaty.base); ++year) {
      if (!(treaty.base[year] > 0)) continue;
      keep_alive();
      SubjectYear& subject = years.emplace_back(SubjectYear{year});
      const double spread = measure(contract, treaty, subject);
      if (!treaty.needs_draws()) continue;
      ContractSlots slots(pass_.program(), contract, year, 1, 1 / treaty.base[year], DriftBasis::priced);
      subject.row = pass_.plain_row(slots.subject(index), subject.mean, spread);
    }
    return years;
  }

  // Sets the subject's mean, and returns a rough spread.
  double measure(const Contract& contract, const PlacedTreaty& treaty, SubjectYear& subject) const {
    const double base = treaty.base[subject.year];
    double squares = 0;
    for (const std::size_t index : treaty.positions) {
      const Position& position = contract.positions[index];
      const Position& part = losses_.taken(treaty, position);
      const double weight = position.liability_in(subject.year) / base;
      subject.mean += weight * part.priced_mean_in(subject.year);
      subject.heavy = subject.heavy || (std::isinf(part.width) && losses_.laws[position.series].moment_limit() <= 2);
      squares += square(weight * part.spread);
    }
    for (const std::size_t earlier : treaty.inuring)
      subject.mean -= contract.treaties[earlier].expected_recovery(subject.year) / base;
    return std::sqrt(squares);
  }

  static void price_linear(const TreatyToPrice& entry) {
    for (const SubjectYear& subject : entry.years)
      entry.treaty->years[subject.year].recovery = entry.treaty->terms.share * subject.mean;
  }

  // Here and below, a year whose subject is the year before's takes that year's figures.
  void price_exact(const TreatyToPrice& entry) const {
    PlacedTreaty& treaty = *entry.treaty;
    const Position& position = entry.contract->positions[treaty.positions[0]];
    const Position& part = losses_.taken(treaty, position);
    const auto factor = [&](int year) { return position.liability_in(year) / treaty.base[year]; };
    for (const SubjectYear& subject : entry.years) {
      const int year = subject.year;
      if (year > 0 && losses_.drift.by_year.empty() && factor(year) == factor(year - 1)) {
        treaty.years[year] = treaty.years[year - 1];
      } else {
        const LossCost law = losses_.laws[position.series].drifted(losses_.drift.in(year, 1));
        price_year(entry, subject, exact_law(law, part.attachment, part.width, factor(year)));
      }
    }
  }

  void price_sampled(const TreatyToPrice& entry, const Tally& tally) const {
    PlacedTreaty& treaty = *entry.treaty;
    std::shared_ptr<const Histogram> draws;
    for (const SubjectYear* before = nullptr; const SubjectYear& subject : entry.years) {
      const bool same_draws = before != nullptr && before->row == subject.row;
      if (!same_draws) draws = std::make_shared<Histogram>(tally.histogram(*subject.row));
      if (same_draws && !subject.heavy)
        set_chances(treaty, law_of(draws, subject), treaty.years[subject.year] = treaty.years[before->year]);
      else
        price_year(entry, subject, law_of(draws, subject));
      before = &subject;
    }
    std::vector<BlockLaw> blocks;
    for (const auto& block : blocks_.at(*entry.years[0].row))
      blocks.push_back({law_of(block, entry.years[0]), static_cast<double>(block->count())});
    const std::vector<BlockFigure> recoveries = block_recoveries(treaty, blocks);
    treaty.error_direction = error_direction(treaty, recoveries);
    if (pass_.draws_sobol()) take_errors_from_scrambles(treaty, blocks, recoveries);
  }

  [[nodiscard]] SubjectLaw law_of(const std::shared_ptr<const Histogram>& draws, const SubjectYear& subject) const {
    return sampled_law(draws, pass_.centre(*subject.row), subject.mean, subject.heavy);
  }

  const PricedLosses& losses_;
  OneYear pass_;
  std::vector<TreatyToPrice> entries_;
  std::map<u32, std::vector<std::shared_ptr<const Histogram>>> blocks_;  // Of the first year's rows.
};

}  // namespace

void price_treaties(const Case& owner, const Simulation& simulation, const std::vector<LossCost>& laws,
                    const LossTables& tables, std::vector<Contract>& contracts, PriceErrors errors, Machine& machine,
                    const Progress& progress) {
  std::set<int> orders;
  bool needs_draws = false;
  for (const Contract& contract : contracts)
    for (const PlacedTreaty& treaty : contract.treaties) {
      orders.insert(treaty.terms.order);
      needs_draws = needs_draws || treaty.needs_draws();
    }
  if (orders.empty()) return;
  const PricedLosses losses(owner, laws, contracts.front().priced_drift, machine.pool());
  std::optional<LossTables> sobol_tables;
  if (needs_draws && simulation.pricing == Pricing::sobol) sobol_tables = with_sobol_points(tables, owner.series);
  const std::vector<ModelGroup> groups = model_groups(contracts, tables);
  for (const int order : orders)
    for (std::size_t group = 0; group < groups.size(); ++group) {
      Stage stage(losses, sobol_tables ? *sobol_tables : tables);
      for (const std::size_t m : groups[group])
        for (std::size_t index = 0; index < contracts[m].treaties.size(); ++index)
          if (contracts[m].treaties[index].terms.order == order) stage.add(contracts[m], index);
      stage.price(owner, simulation, errors, machine, progress_as(progress, "draws", group, groups.size()));
    }
}

}  // namespace granary::pool

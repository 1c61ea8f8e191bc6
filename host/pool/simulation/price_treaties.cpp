#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/pool/simulation/layer_draws.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/pricing.hpp"

namespace granary::pool {
namespace {

// The law of a treaty's subject in one year, as a fraction of its base.
struct SubjectLaw {
  std::function<Estimate(const std::vector<Piece>&)> expect;
  std::function<double(double)> exceeds;
  std::function<double(double)> reaches;
  std::function<std::vector<loads::Draws>(const Piece&)> draws_of;  // Empty for a closed form.
};

// A limit counts as reached from this far below it, as a part of its size, since a point mass may lie exactly on it.
// Closed forms are rounded as doubles are, and draws as floats are.
constexpr double exact_slack = 1e-12;
constexpr double sampled_slack = 1e-6;

// One series' layer, times a factor.
SubjectLaw exact_law(const LossCost& law, double attachment, double width, double factor) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    double sum = 0;
    for (const Piece& piece : pieces) {
      const double start = piece.from / factor;
      sum += piece.slope * factor * law.layer_mean(attachment + start, std::min(piece.high / factor, width - start));
    }
    return Estimate{sum, 0};
  };
  return {expect, [=](double x) { return x / factor < width ? law.survival(attachment + x / factor) : 0; },
          [=](double x) { return x / factor <= width * (1 + exact_slack) ? law.reaches(attachment + x / factor) : 0; }};
}

// With an infinite variance, an unlimited piece is taken as the known mean less a bounded remainder.
SubjectLaw sampled_law(const std::shared_ptr<const Histogram>& draws, double centre, double mean, bool heavy) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    return draws->mean_of([&](double deviation) {
      double sum = 0;
      for (const Piece& piece : pieces) {
        sum += piece.at(centre + deviation);
        if (heavy && std::isinf(piece.high)) sum += piece.slope * (mean - centre - deviation);
      }
      return sum;
    });
  };
  const auto above = [=](double x) { return std::isinf(x) ? 0 : 1 - draws->share_at_most(x - centre).value; };
  return {expect, [=](double x) { return above(x + sampled_slack * mean); },
          [=](double x) { return above(x * (1 - sampled_slack)); },
          [=](const Piece& layer) { return layer_draws(*draws, centre, layer); }};
}

// The pure price of a layer that has sd_load or wang.
Estimate price_with_risk(const PlacedTreaty& treaty, const SubjectLaw& law, double subject_mean) {
  const Treaty& terms = treaty.terms;
  if (law.draws_of) {
    const std::vector<loads::Draws> draws = law.draws_of(treaty.pieces().front());
    return terms.wang ? loads::wang_price(draws, *terms.wang) : loads::deviation_price(draws, *terms.sd_load);
  }
  const auto exceeds = [&](double paid) { return law.exceeds(treaty.attachment + paid); };
  const double width = terms.layer.width;
  const double whole = terms.wang ? loads::wang_price(exceeds, width, subject_mean, *terms.wang)
                                  : loads::deviation_price(exceeds, width, subject_mean, *terms.sd_load);
  return {terms.share * whole, 0};
}

// The treaties of one order, across a case's models.
class Stage {
 public:
  Stage(const std::vector<LossCost>& laws, const LossTables& tables, const Drifting& drift)
      : laws_(laws), drift_(drift), pass_(tables) {
    for (const LossCost& law : laws)
      gross_.push_back({.priced_mean = law.mean(),
                        .spread = law.layer_spread(0, unlimited),
                        .priced_means = {law.drifted_means(0, unlimited, drift.by_year)}});
  }

  void add(Contract& contract, std::size_t index) {
    const PlacedTreaty& treaty = contract.treaties[index];
    if (!(treaty.base[0] > 0))
      reject("model '{}': '{}' is set on a loss ratio, but its subject has no premium", contract.model.name,
             treaty.name);
    for (int year = 0; year < std::ssize(treaty.base); ++year) {
      if (!(treaty.base[year] > 0)) continue;
      keep_alive();
      Entry entry{&contract, index, year};
      const double spread = measure(entry);
      if (treaty.needs_draws())
        entry.row = pass_.plain_row(
            ContractSlots(pass_.program(), contract, year, 1, 1 / treaty.base[year], DriftBasis::priced).subject(index),
            entry.mean, spread);
      entries_.push_back(entry);
    }
  }

  [[nodiscard]] const OneYear& pass() const { return pass_; }

  // The first year's draws stand for every year's, since all years are priced on the same ones.
  void keep_block(const Tally& block) {
    std::set<u32> rows;
    for (const Entry& entry : entries_)
      if (entry.row && entry.year == 0) rows.insert(*entry.row);
    for (const u32 row : rows) blocks_[row].push_back(std::make_shared<Histogram>(block.histogram(row)));
  }

  void settle(const Tally& tally) {
    std::shared_ptr<const Histogram> draws;
    std::optional<u32> row;
    for (const Entry& entry : entries_) {
      keep_alive();
      PlacedTreaty& treaty = entry.contract->treaties[entry.treaty];
      if (traits_of(treaty.terms.type).linear) {
        treaty.years[entry.year].recovery = treaty.terms.share * entry.mean;
      } else if (entry.row) {
        if (row != entry.row) draws = std::make_shared<Histogram>(tally.histogram(*entry.row));
        row = entry.row;
        price(entry, sampled_law(draws, pass_.centre(*row), entry.mean, entry.heavy));
        if (entry.year == 0) treaty.error_direction = error_direction(entry, treaty);
      } else {
        const Position& position = entry.contract->positions[treaty.positions[0]];
        const Position& part = taken(treaty, position);
        price(entry, exact_law(laws_[position.series].drifted(drift_.in(entry.year, 1)), part.attachment, part.width,
                               position.liability_in(entry.year) / treaty.base[entry.year]));
      }
    }
  }

 private:
  struct Entry {
    Contract* contract;
    std::size_t treaty;
    int year;
    double mean = 0;
    bool heavy = false;
    std::optional<u32> row;
  };

  // What a treaty's subject takes of a series: the pool's own layer, or the whole loss cost.
  [[nodiscard]] const Position& taken(const PlacedTreaty& treaty, const Position& position) const {
    return treaty.terms.subject == Subject::claims ? position : gross_[position.series];
  }

  // Sets the subject's mean, and returns a rough spread.
  double measure(Entry& entry) const {
    const PlacedTreaty& treaty = entry.contract->treaties[entry.treaty];
    double squares = 0;
    for (const std::size_t index : treaty.positions) {
      const Position& position = entry.contract->positions[index];
      const Position& part = taken(treaty, position);
      const double weight = position.liability_in(entry.year) / treaty.base[entry.year];
      entry.mean += weight * part.priced_mean_in(entry.year);
      entry.heavy = entry.heavy || (std::isinf(part.width) && laws_[position.series].moment_limit() <= 2);
      squares += square(weight * part.spread);
    }
    for (const std::size_t earlier : treaty.inuring)
      entry.mean -= entry.contract->treaties[earlier].expected_recovery(entry.year) / treaty.base[entry.year];
    return std::sqrt(squares);
  }

  [[nodiscard]] std::vector<double> error_direction(const Entry& entry, const PlacedTreaty& treaty) const {
    const double overall = treaty.years[0].recovery + treaty.offset();
    std::vector<double> direction;
    double squares = 0;
    for (const auto& block : blocks_.at(*entry.row)) {
      const SubjectLaw law = sampled_law(block, pass_.centre(*entry.row), entry.mean, entry.heavy);
      direction.push_back((law.expect(treaty.pieces()).value - overall) * block->count());
      squares += square(direction.back());
    }
    if (!(squares > 0)) return {};
    for (double& part : direction) part /= std::sqrt(squares);
    direction.resize(pricing_blocks);
    return direction;
  }

  static void price(const Entry& entry, const SubjectLaw& law) {
    PlacedTreaty& treaty = entry.contract->treaties[entry.treaty];
    const Layer& layer = treaty.terms.layer;
    if (entry.year == 0 && layer.ler) {
      const auto layer_mean = [&](double attachment) { return law.expect({{attachment, 0, layer.width, 1}}).value; };
      // The draws' own mean may fall short of the known one by sampling error, which is no fault of the terms.
      const bool takes_all =
          law.reaches(layer.width * (1 + 10 * sampled_slack)) == 0 && layer_mean(0) <= (1 - *layer.ler) * entry.mean;
      const std::string what = fmt::format("model '{}', '{}'", entry.contract->model.name, treaty.name);
      treaty.attachment = takes_all ? 0 : solve_attachment(layer_mean, entry.mean, layer, what);
    }
    const Estimate recovery = law.expect(treaty.pieces());
    TreatyYear& figures = treaty.years[entry.year];
    figures = {recovery.value - treaty.offset(), recovery.se};
    if (!treaty.is_layer()) return;
    figures.attaches = law.exceeds(treaty.attachment);
    figures.exhausts = law.reaches(treaty.attachment + layer.width);
    if ((!treaty.terms.sd_load && !treaty.terms.wang) || !(recovery.value > 0)) return;
    if (entry.heavy && std::isinf(layer.width))
      reject(
          "model '{}': '{}' has no limit and an infinite variance, so sd_load and wang cannot price it; give it a "
          "width",
          entry.contract->model.name, treaty.name);
    const Estimate loaded = price_with_risk(treaty, law, entry.mean);
    figures.risk_load = loaded.value - recovery.value;
    figures.risk_load_se = loaded.se - recovery.se;
  }

  const std::vector<LossCost>& laws_;
  const Drifting& drift_;
  std::vector<Position> gross_;
  OneYear pass_;
  std::vector<Entry> entries_;
  std::map<u32, std::vector<std::shared_ptr<const Histogram>>> blocks_;  // By row.
};

}  // namespace

void price_treaties(const Case& owner, const Simulation& simulation, const std::vector<LossCost>& laws,
                    const LossTables& tables, std::vector<Contract>& contracts, Machine& machine,
                    const Progress& progress) {
  std::vector<LossCost> priced;
  priced.reserve(laws.size());
  for (const LossCost& law : laws) priced.push_back(law.with(owner.shock.priced ? owner.shock : Shock{}));
  std::set<int> orders;
  for (const Contract& contract : contracts)
    for (const PlacedTreaty& treaty : contract.treaties) orders.insert(treaty.terms.order);
  for (const int order : orders) {
    Stage stage(priced, tables, contracts.front().priced_drift);
    for (Contract& contract : contracts)
      for (std::size_t index = 0; index < contract.treaties.size(); ++index)
        if (contract.treaties[index].terms.order == order) stage.add(contract, index);
    const OneYear& pass = stage.pass();
    const auto keep = [&](const Tally& block) { stage.keep_block(block); };
    stage.settle(pass.empty() ? Tally()
                              : pass.simulate_in_blocks(machine, simulation, Purpose::pricing, owner.shock.priced,
                                                        progress, keep));
  }
}

}  // namespace granary::pool

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/pool/simulation/one_year.hpp"
#include "host/pool/simulation/pricing.hpp"

namespace granary::pool {
namespace {

// The law of a treaty's subject in one year, as a fraction of its base.
struct SubjectLaw {
  std::function<Estimate(const std::vector<Piece>&)> expect;
  std::function<double(double)> exceeds;
  std::function<double(double)> reaches;
};

// One series' layer, times a factor.
SubjectLaw exact_law(const LossCost& law, double attachment, double width, double factor) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    double sum = 0;
    for (const Piece& piece : pieces)
      sum +=
          piece.slope * factor *
          law.layer_mean(attachment + piece.from / factor, std::min(piece.high / factor, width - piece.from / factor));
    return Estimate{sum, 0};
  };
  return {expect, [=](double x) { return x / factor < width ? law.survival(attachment + x / factor) : 0; },
          [=](double x) { return x / factor <= width * (1 + 1e-12) ? law.reaches(attachment + x / factor) : 0; }};
}

// With an infinite variance, an unlimited piece is taken as the known mean less a bounded remainder.
SubjectLaw sampled_law(const std::shared_ptr<const Histogram>& draws, double centre, double mean, bool heavy) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    return draws->mean_of([&](double deviation) {
      double sum = 0;
      for (const Piece& piece : pieces) {
        sum += piece.slope * std::clamp(centre + deviation - piece.from, piece.low, piece.high);
        if (heavy && std::isinf(piece.high)) sum += piece.slope * (mean - centre - deviation);
      }
      return sum;
    });
  };
  const auto above = [=](double x) { return std::isinf(x) ? 0 : 1 - draws->share_at_most(x - centre).value; };
  return {expect, [=](double x) { return above(x + 1e-6 * mean); }, [=](double x) { return above(x * (1 - 1e-6)); }};
}

// The treaties of one order, across a case's models.
class Stage {
 public:
  Stage(const std::vector<LossCost>& laws, const LossTables& tables) : laws_(laws), pass_(tables) {
    for (const LossCost& law : laws)
      gross_.push_back({.priced_mean = law.mean(), .spread = law.layer_spread(0, unlimited)});
  }

  void add(Contract& contract, std::size_t index) {
    const PlacedTreaty& treaty = contract.treaties[index];
    if (!(treaty.base[0] > 0))
      reject("model '{}': '{}' is set on a loss ratio, but its subject has no premium", contract.model.name,
             treaty.name);
    for (int year = 0; year < std::ssize(treaty.base); ++year) {
      if (!(treaty.base[year] > 0)) continue;
      Entry entry{&contract, index, year};
      const double spread = measure(entry);
      if (treaty.needs_draws())
        entry.row =
            pass_.plain_row(ContractSlots(pass_.program(), contract, year, 1, 1 / treaty.base[year]).subject(index),
                            entry.mean, spread);
      entries_.push_back(entry);
    }
  }

  [[nodiscard]] const OneYear& pass() const { return pass_; }

  void settle(const Tally& tally) {
    std::shared_ptr<const Histogram> draws;
    std::optional<u32> row;
    for (const Entry& entry : entries_) {
      PlacedTreaty& treaty = entry.contract->treaties[entry.treaty];
      if (treaty.terms.type == TreatyType::quota_share) {
        treaty.years[entry.year].recovery = treaty.terms.share * entry.mean;
      } else if (entry.row) {
        if (row != entry.row) row = entry.row, draws = std::make_shared<Histogram>(tally.histogram(*row));
        price(entry, sampled_law(draws, pass_.centre(*row), entry.mean, entry.heavy));
      } else {
        const Position& position = entry.contract->positions[treaty.positions[0]];
        const Position& part = taken(treaty, position);
        price(entry, exact_law(laws_[position.series], part.attachment, part.width,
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
      entry.mean += weight * part.priced_mean;
      entry.heavy = entry.heavy || (std::isinf(part.width) && laws_[position.series].moment_limit() <= 2);
      squares += square(weight * part.spread);
    }
    for (const std::size_t earlier : treaty.inuring)
      entry.mean -= entry.contract->treaties[earlier].expected_recovery(entry.year) / treaty.base[entry.year];
    return std::sqrt(squares);
  }

  static void price(const Entry& entry, const SubjectLaw& law) {
    PlacedTreaty& treaty = entry.contract->treaties[entry.treaty];
    const Layer& layer = treaty.terms.layer;
    if (entry.year == 0 && layer.ler) {
      const auto layer_mean = [&](double attachment) { return law.expect({{attachment, 0, layer.width, 1}}).value; };
      // The draws' own mean may fall short of the known one by sampling error, which is no fault of the terms.
      const bool takes_all =
          law.reaches(layer.width * (1 + 1e-5)) == 0 && layer_mean(0) <= (1 - *layer.ler) * entry.mean;
      const std::string what = fmt::format("model '{}', '{}'", entry.contract->model.name, treaty.name);
      treaty.attachment = takes_all ? 0 : solve_attachment(layer_mean, entry.mean, layer, what);
    }
    const Estimate recovery = law.expect(treaty.pieces());
    TreatyYear& figures = treaty.years[entry.year];
    figures = {recovery.value - treaty.offset(), recovery.se};
    if (!treaty.is_layer()) return;
    figures.attaches = law.exceeds(treaty.attachment);
    figures.exhausts = law.reaches(treaty.attachment + layer.width);
  }

  const std::vector<LossCost>& laws_;
  std::vector<Position> gross_;
  OneYear pass_;
  std::vector<Entry> entries_;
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
    Stage stage(priced, tables);
    for (Contract& contract : contracts)
      for (std::size_t index = 0; index < contract.treaties.size(); ++index)
        if (contract.treaties[index].terms.order == order) stage.add(contract, index);
    const OneYear& pass = stage.pass();
    stage.settle(pass.empty() ? Tally()
                              : pass.simulate(machine, simulation, Purpose::pricing, owner.shock.priced, progress));
  }
}

}  // namespace granary::pool

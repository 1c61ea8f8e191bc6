#include "host/pool/assess/designs.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/pool/assess/cover_search.hpp"

namespace granary::assess {
namespace {

// Premiums are expected claims and the net cost of cover, so that capital pays for bad luck alone.
Model fund_named(const std::string& name) { return {.name = name, .charge_treaties = true}; }

Model own_fund(const std::string& design, const std::string& region) {
  Model fund = fund_named(design + ": " + region);
  fund.regions = {region};
  return fund;
}

class BookMaker {
 public:
  explicit BookMaker(const Study& losses) : book_{losses} { book_.study.cases[0].models.clear(); }

  std::size_t add_fund(Model fund) {
    book_.study.cases[0].models.push_back(std::move(fund));
    return book_.study.cases[0].models.size() - 1;
  }

  void add(Design design) { book_.designs.push_back(std::move(design)); }

  void add_covered(Design design, const CoverBuyer& buyer, const FoundCover& cover) {
    Model fund = buyer.with_cover(cover.periods);
    fund.name = design.name;
    design.shared_fund = add_fund(std::move(fund));
    design.brokerage = buyer.brokerage();
    design.periods = cover.periods;
    design.on_bound = cover.on_bound;
    design.retentions = cover.retentions;
    add(std::move(design));
  }

  [[nodiscard]] const Book& book() const { return book_; }

 private:
  Book book_;
};

// What a region keeps when each of its series passes the layer to the pool at its expected cost.
Model member_of_layer_pool(const Case& owner, const std::string& region, std::span<const std::size_t> series,
                           const Layer& layer) {
  Model fund = own_fund("layer pool", region);
  for (const std::size_t index : series) {
    const std::string& group = owner.series[index].group;
    fund.treaties.push_back({.name = "pooled layer, " + group, .group = group, .layer = layer});
  }
  return fund;
}

}  // namespace

Simulation for_choosing(Simulation simulation) {
  simulation.seed = Simulation().seed;
  return simulation;
}

Simulation lighter(Simulation simulation, u64 most_paths, u64 most_random_draws) {
  simulation.paths = std::min(simulation.paths, most_paths);
  const u64 most_draws = simulation.pricing == Pricing::sobol ? most_random_draws / 4 : most_random_draws;
  simulation.pricing_draws = std::min(simulation.pricing_draws, most_draws);
  return simulation;
}

pool::PreparedCase prepare_funds(const Study& study, pool::PriceErrors errors, Machine& machine,
                                 const Progress& progress) {
  Notes unwanted;
  return pool::prepare_case(study.cases[0], study.simulation, errors, machine, unwanted, progress);
}

Layer shared_layer(const Study& losses, Notes& notes) {
  const Case& owner = losses.cases[0];
  double ler = porth_ler;
  for (const Series& series : owner.series) {
    const pool::LossCost law = pool::LossCost(series, losses.simulation).with(pool::priced_shock(owner));
    if (law.mean() > 0) ler = std::max(ler, std::ceil(1000 * (1 - law.layer_mean(0, porth_width) / law.mean())) / 1000);
  }
  if (ler > porth_ler)
    notes.inform("the pool of layers takes {:.1f}% of each series' expected loss: some layers 10% wide cannot pay 10%",
                 100 * (1 - ler));
  return {.width = porth_width, .ler = std::min(ler, 0.999)};
}

void refit_shared_layer(Study& book) {
  Notes repeated;
  const Layer layer = shared_layer(book, repeated);
  for (Model& fund : book.cases[0].models) {
    if (fund.pool == Pool::reinsurance) fund.layer = layer;
    for (Treaty& treaty : fund.treaties)
      if (treaty.layer.ler) treaty.layer = layer;
  }
}

std::vector<std::size_t> Design::funds() const {
  std::vector<std::size_t> all = own_funds;
  if (shared_fund) all.insert(all.begin(), *shared_fund);
  return all;
}

const pool::PlacedTreaty* outside_cover(const pool::Contract& fund) {
  const auto found = std::ranges::find(fund.treaties, outside_cover_name, &pool::PlacedTreaty::name);
  return found == fund.treaties.end() ? nullptr : &*found;
}

double net_cost(const pool::Contract& fund, double brokerage) {
  const pool::PlacedTreaty* cover = outside_cover(fund);
  return cover == nullptr
             ? 0
             : std::max(brokerage * cover->expected_recovery(0), cover->cost(0) - cover->expected_recovery(0));
}

Study study_of(const Book& book, std::span<const std::size_t> funds, std::span<const double> capitals,
               std::span<const pool::Contract> contracts) {
  std::vector<double> brokerages(contracts.size());
  for (const Design& design : book.designs)
    for (const std::size_t fund : design.funds()) brokerages[fund] = std::max(brokerages[fund], design.brokerage);
  Study study{book.study.title, book.study.simulation, {book.study.cases[0]}};
  study.cases[0].models.clear();
  for (const std::size_t fund : funds) {
    Model& model = study.cases[0].models.emplace_back(book.study.cases[0].models[fund]);
    model.initial_surplus = std::isnan(capitals[fund]) ? 0 : capitals[fund];
    if (net_cost(contracts[fund], brokerages[fund]) <= net_cost(contracts[fund], 0)) continue;
    model.treaties.back().wang.reset();
    model.treaties.back().brokerage = brokerages[fund];
  }
  return study;
}

Book make_book(const Study& losses, const Prices& prices, Machine& machine, Notes& notes, const Progress& progress) {
  const Case& owner = losses.cases[0];
  const auto regions = pool::series_by_region(owner);
  Model layer_pool = fund_named("layer pool");
  layer_pool.pool = Pool::reinsurance;
  layer_pool.layer = shared_layer(losses, notes);
  std::vector<std::size_t> ceded;
  for (std::size_t index = 0; index < owner.series.size(); ++index)
    if (owner.series[index].group == "ceded") ceded.push_back(index);

  // The first-year law of every subject that may be covered.
  Study subjects = losses;
  subjects.simulation = for_choosing(losses.simulation);
  subjects.cases[0].models = {layer_pool};
  const pool::Prepared prepared = pool::prepare(subjects, machine, notes);
  pool::FirstYear first_year(owner, prepared.cases[0].losses);
  for (const auto& [region, series] : regions) first_year.add_losses(series);
  const std::size_t of_pool = first_year.add_losses();
  const std::size_t of_layers = first_year.add_claims(prepared.cases[0].contracts[0]);
  const std::size_t of_ceded = first_year.add_losses(ceded);
  const std::vector<pool::YearLaw> laws =
      first_year.draw(machine, subjects.simulation, pool::first_year_draws(losses.simulation, owner),
                      progress_as(progress, "subjects of cover"));

  // The pool of layers buys in the same market as the pool, and so at the same lambda.
  std::vector<CoverBuyer> buyers{{fund_named("pool"), Subject::claims, laws[of_pool], prices.brokerage, prices.wang}};
  buyers.emplace_back(layer_pool, Subject::claims, laws[of_layers], prices.brokerage, buyers[0].wang());
  if (!ceded.empty())
    buyers.emplace_back(fund_named("pool"), Subject::ceded, laws[of_ceded], prices.ceded_brokerage, prices.wang);
  else
    notes.inform("the split cedes no crop, so there is no design with cover on ceded crops");
  const std::vector<FoundCover> covers = search_covers(subjects, buyers, prices.cost_of_capital, machine, progress);

  BookMaker maker(losses);
  Design alone{"alone", "Each region alone"};
  Design covered{"alone with cover", "Each region alone, with cover", {}, {}, "alone", prices.alone_brokerage,
                 covers[0].periods};
  Design layers{"layer pool", "A pool of layers"};
  for (std::size_t r = 0; const auto& [region, series] : regions) {
    const CoverBuyer buyer(own_fund(covered.name, region), Subject::claims, laws[r++], prices.alone_brokerage,
                           prices.wang);
    alone.own_funds.push_back(maker.add_fund(own_fund(alone.name, region)));
    covered.own_funds.push_back(maker.add_fund(buyer.with_cover(covered.periods)));
    layers.own_funds.push_back(maker.add_fund(member_of_layer_pool(owner, region, series, layer_pool.layer)));
  }
  maker.add(alone);
  maker.add(covered);
  maker.add({"pool", "One pool", {}, maker.add_fund(fund_named("pool"))});
  maker.add_covered({"pool with cover", "One pool, with cover", {}, {}, "pool"}, buyers[0], covers[0]);
  if (!ceded.empty())
    maker.add_covered({"pool with cover on ceded", "One pool, with cover on the ceded crops", {}, {}, "pool"},
                      buyers[2], covers[2]);
  layers.shared_fund = maker.add_fund(layer_pool);
  maker.add(layers);
  maker.add_covered({"layer pool with cover", "A pool of layers, with cover", layers.own_funds, {}, "layer pool"},
                    buyers[1], covers[1]);
  return maker.book();
}

}  // namespace granary::assess

#include "host/pool/assess/cover_search.hpp"

#include <cmath>

#include "host/base/core/progress.hpp"
#include "host/base/stats/solve.hpp"
#include "host/pool/assess/capitals.hpp"
#include "host/pool/simulation/layer_draws.hpp"

namespace granary::assess {
namespace {

// A cover's yearly cost is flat near its least, so the search needs fewer draws than the figures that it leads to.
constexpr u64 most_search_paths = 50'000;
constexpr u64 most_search_draws = 1 << 18;

// The coarse grid takes every other one, the last included.
const std::vector<double>& period_ladder() {
  static const std::vector<double> periods{
      1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7, 10, 15, 20, 30, 50, 75, 100, 150, 200, most_exhaustion_period};
  return periods;
}

// To four digits, so that terms read as a broker would write them.
double as_quoted(double value) { return std::stod(fmt::format("{:.4g}", value)); }

// Where Porth's layer is too narrow to pay its share of the mean, it starts from the ground.
double wang_for(const pool::YearLaw& subject, double brokerage) {
  const auto draws_at = [&](double attachment) {
    return pool::layer_draws(subject.draws(), subject.centre(), {attachment, 0, porth_width, 1});
  };
  const auto excess = [&](double attachment) {
    return loads::deviation_price(draws_at(attachment), 0).value - (1 - porth_ler) * subject.mean();
  };
  const double largest = subject.quantile(1).value * 1.01;
  const std::vector<loads::Draws> layer =
      draws_at(excess(0) > 0 && excess(largest) < 0 ? find_root(excess, 0, largest) : 0);
  const double price = (1 + brokerage) * loads::wang_price(layer, 0).value;
  const auto shortfall = [&](double lambda) { return loads::wang_price(layer, lambda).value - price; };
  constexpr double most_lambda = 5;
  return shortfall(0) < 0 && shortfall(most_lambda) > 0 ? as_quoted(find_root(shortfall, 0, most_lambda)) : 0;
}

struct Candidate {
  std::size_t buyer;
  std::size_t attachment;  // These two are rungs of the ladder.
  std::size_t exhaustion;
  double capital = absent;
  double yearly_cost = absent;

  [[nodiscard]] CoverPeriods periods() const { return {period_ladder()[attachment], period_ladder()[exhaustion]}; }
};

void price_candidates(Study study, const std::vector<CoverBuyer>& buyers, std::vector<Candidate>& candidates,
                      double cost_of_capital, Machine& machine, const Progress& progress) {
  study.simulation = lighter(study.simulation, most_search_paths, most_search_draws);
  study.cases[0].models.clear();
  for (const Candidate& candidate : candidates)
    study.cases[0].models.push_back(buyers[candidate.buyer].with_cover(candidate.periods()));
  const pool::PreparedCase funds =
      prepare_funds(study, pool::PriceErrors::unwanted, machine, progress_as(progress, "prices", 0, 2));
  const std::vector<Peaks> peaks = draw_peaks(funds, study.simulation, machine, progress_as(progress, "paths", 1, 2));
  for (std::size_t i = 0; Candidate & candidate : candidates) {
    candidate.capital = peaks[i].capital;
    candidate.yearly_cost =
        net_cost(funds.contracts[i++], buyers[candidate.buyer].brokerage()) + cost_of_capital * candidate.capital;
  }
}

Candidate cheapest(std::vector<Candidate> candidates, std::size_t buyer) {
  std::erase_if(candidates, [&](const Candidate& candidate) { return candidate.buyer != buyer; });
  return std::ranges::min(candidates, {}, &Candidate::yearly_cost);
}

std::vector<Retention> retentions_around(const Candidate& best, const std::vector<Candidate>& tried) {
  std::vector<Retention> retentions;
  for (const Candidate& other : tried)
    if (other.buyer == best.buyer && other.exhaustion == best.exhaustion)
      retentions.push_back(
          {other.periods().attachment, other.capital - best.capital, other.yearly_cost - best.yearly_cost});
  return retentions;
}

}  // namespace

CoverBuyer::CoverBuyer(Model fund, Subject subject, pool::YearLaw law, double brokerage, std::optional<double> wang)
    : fund_(std::move(fund)),
      subject_(subject),
      law_(std::move(law)),
      brokerage_(brokerage),
      wang_(wang ? *wang : wang_for(law_, brokerage)) {}

Model CoverBuyer::with_cover(CoverPeriods periods) const {
  const auto loss_at = [&](double period) {
    const double loss = period > 1 ? law_.quantile(1 - 1 / period).value : 0;
    return loss > 1e-5 * law_.mean() ? as_quoted(loss) : 0;  // Less than that is the rounding of a year with no loss.
  };
  const double attachment = loss_at(periods.attachment);
  const double width = as_quoted(loss_at(periods.exhaustion) - attachment);
  Model fund = fund_;
  if (width > 0)
    fund.treaties.push_back(
        {.name = outside_cover_name, .subject = subject_, .layer = {width, attachment}, .wang = wang_});
  return fund;
}

std::vector<FoundCover> search_covers(const Study& losses, const std::vector<CoverBuyer>& buyers,
                                      double cost_of_capital, Machine& machine, const Progress& progress) {
  const std::size_t top = period_ladder().size() - 1;
  std::vector<Candidate> coarse;
  for (std::size_t buyer = 0; buyer < buyers.size(); ++buyer)
    for (std::size_t exhaustion = 2; exhaustion <= top; exhaustion += 2)
      for (std::size_t attachment = 0; attachment < exhaustion; attachment += 2)
        coarse.push_back({buyer, attachment, exhaustion});
  price_candidates(losses, buyers, coarse, cost_of_capital, machine, progress_as(progress, "covers", 0, 2));

  std::vector<Candidate> fine;
  for (std::size_t buyer = 0; buyer < buyers.size(); ++buyer) {
    const Candidate best = cheapest(coarse, buyer);
    const auto from = [](std::size_t rung) { return rung - std::min<std::size_t>(rung, 2); };
    for (std::size_t exhaustion = from(best.exhaustion); exhaustion <= std::min(best.exhaustion + 2, top); ++exhaustion)
      for (std::size_t attachment = from(best.attachment); attachment < std::min(best.attachment + 3, exhaustion);
           ++attachment)
        fine.push_back({buyer, attachment, exhaustion});
  }
  price_candidates(losses, buyers, fine, cost_of_capital, machine, progress_as(progress, "covers", 1, 2));

  std::vector<FoundCover> found;
  for (std::size_t buyer = 0; buyer < buyers.size(); ++buyer) {
    const Candidate best = cheapest(fine, buyer);
    found.push_back({best.periods(), best.attachment == 0 || best.exhaustion == top, retentions_around(best, fine)});
  }
  return found;
}

}  // namespace granary::assess

#include "host/pool/simulation/contract.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace granary::pool {
namespace {

template <class Items, class Term>
double total(const Items& items, Term term) {
  double sum = 0;
  for (const auto& item : items) sum += term(item);
  return sum;
}

// The part of a position's premium that the quota shares before a treaty leave.
double premium_kept(const std::vector<PlacedTreaty>& treaties, const PlacedTreaty& treaty, std::size_t position) {
  double kept = 1;
  double ceded_together = 0;
  int order = 0;
  for (const std::size_t index : treaty.inuring) {
    const PlacedTreaty& earlier = treaties[index];
    if (earlier.terms.type != TreatyType::quota_share || !std::ranges::binary_search(earlier.positions, position))
      continue;
    if (earlier.terms.order != order) {
      kept *= 1 - ceded_together;
      ceded_together = 0;
      order = earlier.terms.order;
    }
    ceded_together += earlier.terms.share;
  }
  return std::max(kept * (1 - ceded_together), 0.0);
}

std::vector<Piece> pieces_of_bands(const Treaty& terms) {
  std::vector<Piece> pieces;
  double from = 0;
  for (const Band& band : terms.bands) {
    pieces.push_back({from, 0, band.up_to - from, (1 - band.keep) * terms.share});
    from = band.up_to;
  }
  return pieces;
}

double cost_of_layer(const PlacedTreaty& layer, int year) {
  const Treaty& terms = layer.terms;
  if (terms.rate_on_line) return *terms.rate_on_line * layer.limit(year);
  const double pure = layer.expected_recovery(year) + layer.base[year] * layer.years[year].risk_load;
  const double loaded = (1 + terms.brokerage) * pure;
  return terms.minimum_rate_on_line > 0 ? std::max(loaded, terms.minimum_rate_on_line * layer.limit(year)) : loaded;
}

}  // namespace

double Position::liability_in(int year) const { return liability * std::max(0.0, 1 + growth * year); }

std::vector<Piece> PlacedTreaty::pieces() const {
  switch (terms.type) {
    case TreatyType::layer:
    case TreatyType::stop_loss:
      return {{attachment, 0, terms.layer.width, terms.share}};
    case TreatyType::quota_share:
      return {{0, -infinity, infinity, terms.share}};
    case TreatyType::banded:
      return pieces_of_bands(terms);
  }
  unreachable();
}

double PlacedTreaty::offset() const {
  switch (terms.type) {
    case TreatyType::layer:
    case TreatyType::stop_loss:
    case TreatyType::quota_share:
      return 0;
    case TreatyType::banded:  // It moves nothing at a loss ratio of 1, and below that the pool pays.
      return total(pieces(), [](const Piece& piece) { return piece.at(1); });
  }
  unreachable();
}

double PlacedTreaty::limit(int year) const {
  return is_layer() && std::isfinite(terms.layer.width) ? terms.share * terms.layer.width * base[year] : absent;
}

double PlacedTreaty::cost(int year) const {
  switch (terms.type) {
    case TreatyType::layer:
    case TreatyType::stop_loss:
      return cost_of_layer(*this, year);
    case TreatyType::quota_share:
      return terms.share * (1 - terms.commission) * base[year];
    case TreatyType::banded:  // It is paid for by the gains that it takes.
      return 0;
  }
  unreachable();
}

Contract::Contract(const Case& owner, const Model& terms, const Simulation& simulation,
                   std::span<const std::size_t> held)
    : model(terms), cap(simulation.cap) {
  const int years = simulation.years;
  for (int year = 0; year < years && owner.drift.rate != 0; ++year)
    drift.by_year.push_back(year > 0 ? drift.by_year.back() * (1 + owner.drift.rate) : 1);
  if (owner.drift.priced) priced_drift = drift;
  for (const std::size_t index : held) {
    const Series& series = owner.series[index];
    positions.push_back({index, series.liability, series.liability_growth,
                         terms.premium == PremiumBasis::actual ? series.premium_rate : std::nullopt,
                         terms.pool == Pool::full ? unlimited : terms.layer.width});
  }
  for (const TreatyScope& scope : treaty_scopes(owner, terms, held))
    treaties.push_back(
        {scope, scope.terms.layer.attachment.value_or(0), std::vector<double>(years), std::vector<TreatyYear>(years)});
}

void Contract::set_bases() {
  for (PlacedTreaty& treaty : treaties) {
    std::ranges::fill(treaty.base, 0);
    for (const std::size_t index : treaty.positions) {
      const bool on_premium = traits_of(treaty.terms.type).on_premium;
      const double kept = premium_kept(treaties, treaty, index);
      for (int year = 0; year < std::ssize(treaty.base); ++year) {
        const double rate = on_premium ? premium_rate(positions[index], year) * kept : 1;
        treaty.base[year] += rate * positions[index].liability_in(year);
      }
    }
  }
}

double Contract::premium_rate(const Position& position, int year) const {
  const double pure = position.priced_mean_in(year);
  if (!position.actual_rate) return (1 + model.loading) * pure;
  // An actual rate follows a priced drift in proportion to the pure one.
  return (1 + model.loading) * *position.actual_rate * (position.priced_mean > 0 ? pure / position.priced_mean : 1);
}

double Contract::premium(int year) const {
  const double own = total(positions, [&](const Position& p) { return premium_rate(p, year) * p.liability_in(year); });
  return model.charge_treaties ? own + treaty_cost(year) - expected_recovery(year) : own;
}

double Contract::priced_claims(int year) const {
  return total(positions, [&](const Position& p) { return p.priced_mean_in(year) * p.liability_in(year); });
}

double Contract::expected_claims(int year) const {
  return total(positions, [&](const Position& p) { return p.true_mean_in(year) * p.liability_in(year); });
}

double Contract::treaty_cost(int year) const {
  return total(treaties, [&](const PlacedTreaty& treaty) { return treaty.cost(year); });
}

double Contract::expected_recovery(int year) const {
  return total(treaties, [&](const PlacedTreaty& treaty) { return treaty.expected_recovery(year); });
}

double Contract::Settlement::net_claims() const { return claims - total(recoveries, std::identity()); }

Contract::Settlement Contract::settle(std::span<const double> loss_costs, int year) const {
  std::vector<double> own;
  own.reserve(positions.size());
  for (const Position& position : positions) own.push_back(loss_costs[position.series]);
  return settle_positions(own, year);
}

Contract::Settlement Contract::settle_positions(std::span<const double> loss_costs, int year) const {
  const auto drifted = [&](const Position& p) {
    const double loss_cost = loss_costs[&p - positions.data()];
    return drift.by_year.empty() ? loss_cost : std::min(loss_cost * drift.in(year, 1), cap);
  };
  const auto loss = [&](const Position& p) { return drifted(p) * p.liability_in(year); };
  const auto claim = [&](const Position& p) {
    return std::clamp(drifted(p) - p.attachment, 0.0, p.width) * p.liability_in(year);
  };
  Settlement settled{total(positions, claim)};
  for (const PlacedTreaty& treaty : treaties) {
    const bool on_claims = treaty.terms.subject == Subject::claims;
    double subject =
        total(treaty.positions, [&](std::size_t i) { return on_claims ? claim(positions[i]) : loss(positions[i]); });
    subject -= total(treaty.inuring, [&](std::size_t earlier) { return settled.recoveries[earlier]; });
    const double base = treaty.base[year];
    const double ratio = base > 0 ? subject / base : 0;
    settled.subjects.push_back(ratio);
    settled.recoveries.push_back(
        base * (total(treaty.pieces(), [&](const Piece& piece) { return piece.at(ratio); }) - treaty.offset()));
  }
  return settled;
}

double Contract::initial_surplus() const {
  return model.initial_surplus_multiple ? *model.initial_surplus_multiple * priced_claims(0) : model.initial_surplus;
}

}  // namespace granary::pool

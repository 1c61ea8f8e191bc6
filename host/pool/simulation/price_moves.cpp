#include "host/pool/simulation/price_moves.hpp"

#include <cmath>

namespace granary::pool {
namespace {

// Prices move by this many standard errors, and no further. Within a layer many paths have the same surplus, so a
// figure can jump as a price passes some value, and a wider move would spread that jump too thinly.
constexpr double errors_moved = 1;

// So many errors for each treaty, and the direction of that error by block.
struct Move {
  std::vector<double> errors;
  std::vector<double> direction;
};

// The recovery that is lost for each unit by which the attachment rises.
double loss_per_rise(const PlacedTreaty& treaty, const TreatyYear& year) {
  return treaty.terms.share * (year.attaches - year.exhausts);
}

// As if the draws had overstated the treaty's recovery by so many errors. Under a ler that raises the attachment.
void move_price(PlacedTreaty& treaty, double errors) {
  const double rise = std::max(errors * attachment_error(treaty), -treaty.attachment);
  treaty.attachment += rise;
  for (TreatyYear& year : treaty.years)
    if (year.recovery_se > 0) {
      const double drop = rise * loss_per_rise(treaty, year);
      year.risk_load += errors * year.risk_load_se - drop * year.risk_load_se / year.recovery_se;
      year.recovery += errors * year.recovery_se - drop;
    }
}

// Each sampled price is moved alone; or, where there are more of them than blocks, all are moved as each block would.
std::vector<Move> moves_for(const Contract& contract) {
  const std::size_t treaties = contract.treaties.size();
  std::vector<Move> alone;
  for (std::size_t k = 0; k < treaties; ++k) {
    const PlacedTreaty& treaty = contract.treaties[k];
    if (!(treaty.years[0].recovery_se > 0) || !contract.pays_by_recovery(treaty)) continue;
    // Errors whose directions were not stored are taken to go all one way.
    alone.push_back(
        {std::vector<double>(treaties), treaty.error_direction.empty() ? std::vector{1.0} : treaty.error_direction});
    alone.back().errors[k] = 1;
  }
  if (alone.size() <= pricing_blocks) return alone;
  const double scale = std::sqrt(pricing_blocks);
  std::vector<Move> by_block(pricing_blocks, {std::vector<double>(treaties), std::vector<double>(pricing_blocks)});
  for (std::size_t block = 0; block < pricing_blocks; ++block) {
    by_block[block].direction[block] = 1 / scale;
    for (const Move& move : alone)
      for (std::size_t k = 0; k < treaties && block < move.direction.size(); ++k)
        by_block[block].errors[k] += scale * move.direction[block] * move.errors[k];
  }
  return by_block;
}

Contract with_moved_prices(Contract contract, const Move& move, double sign) {
  for (std::size_t k = 0; k < move.errors.size(); ++k)
    if (move.errors[k] != 0) move_price(contract.treaties[k], sign * errors_moved * move.errors[k]);
  return contract;
}

}  // namespace

double attachment_error(const PlacedTreaty& treaty) {
  const double slope = loss_per_rise(treaty, treaty.years[0]);
  return treaty.terms.layer.ler && treaty.attachment > 0 && slope > 0 ? treaty.years[0].recovery_se / slope : 0;
}

std::vector<PriceMove> add_moved_prices(const Contract& contract, std::vector<Contract>& varied) {
  std::vector<PriceMove> moves;
  for (const Move& move : moves_for(contract)) {
    moves.push_back({varied.size(), move.direction});
    for (double& weight : moves.back().weights) weight /= 2 * errors_moved;
    for (const double sign : {1, -1}) varied.push_back(with_moved_prices(contract, move, sign));
  }
  return moves;
}

}  // namespace granary::pool

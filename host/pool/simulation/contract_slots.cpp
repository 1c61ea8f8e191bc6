#include <cmath>
#include <set>

#include "host/pool/simulation/slots.hpp"

namespace granary::pool {

u32 ContractSlots::weighted(std::span<const Holding> holdings, bool layered) {
  const bool drifts = !drift_.by_year.empty() && first_year_ + years_ > 1;
  std::vector<SlotProgram::Part> parts;
  for (const auto& [index, factor] : holdings) {
    if (factor == 0) continue;
    const Position& position = contract_.positions[index];
    parts.push_back(
        {static_cast<u32>(position.series), layered ? position.attachment : 0, layered ? position.width : unlimited});
    SlotProgram::Part& part = parts.back();
    for (int year = first_year_; year < first_year_ + years_; ++year) {
      part.weights.push_back(static_cast<float>(factor * position.liability_in(year) * scale_));
      if (drifts) part.drift.push_back(drift_.in(year, 1));
    }
    if (drifts) part.width = std::min(part.width, contract_.cap - part.attachment);
  }
  return program_.sum(parts);
}

std::vector<ContractSlots::Holding> ContractSlots::all_holdings(const Contract& contract) {
  std::vector<Holding> all(contract.positions.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i].position = i;
  return all;
}

// Liabilities follow straight lines, so one year's sum lies between the first year's and the last's, and all the years
// of a pricing pass can share those two. Only a series whose line reaches zero needs a term for each year, and
// every series does under a priced drift.
u32 ContractSlots::interpolated(std::span<const Holding> holdings, bool layered, int last_year) {
  std::vector<Holding> lasting;
  std::vector<Holding> ending;
  std::set<double> growths;
  for (const Holding& holding : holdings) {
    const Position& position = contract_.positions[holding.position];
    const bool lasts = position.liability_in(last_year) > 0;
    (lasts ? lasting : ending).push_back(holding);
    if (lasts) growths.insert(position.growth);
  }
  if (growths.size() <= 8 || !drift_.by_year.empty()) return weighted(holdings, layered);
  const auto share_of_year = [&](int year, double share) {
    constexpr float endless = std::numeric_limits<float>::infinity();
    const u32 slot = ContractSlots(program_, contract_, year, 1, 1, basis_).weighted(lasting, layered);
    return RecoveryBand{0, -endless, endless, static_cast<float>(share * scale_), slot};
  };
  const double along = static_cast<double>(first_year_) / last_year;
  return program_.net(weighted(ending, layered), {0}, {{share_of_year(0, 1 - along), share_of_year(last_year, along)}});
}

u32 ContractSlots::subject(std::size_t treaty) {
  if (const auto found = subjects_.find(treaty); found != subjects_.end()) return found->second;
  const PlacedTreaty& placed = contract_.treaties[treaty];
  std::vector<Holding> holdings;
  holdings.reserve(placed.positions.size());
  for (const std::size_t position : placed.positions) holdings.push_back({position});
  const bool layered = placed.terms.subject == Subject::claims;
  const int last_year = static_cast<int>(placed.base.size()) - 1;
  const u32 gross =
      years_ == 1 && last_year > 0 ? interpolated(holdings, layered, last_year) : weighted(holdings, layered);
  if (placed.inuring.empty()) return subjects_[treaty] = gross;
  std::vector<float> constants;
  std::vector<std::vector<RecoveryBand>> bands(years_);
  for (int year = 0; year < years_; ++year) {
    double constant = 0;
    for (const std::size_t earlier : placed.inuring) constant += add_recovery(earlier, year, -1, bands[year]);
    constants.push_back(static_cast<float>(constant));
  }
  return subjects_[treaty] = program_.net(gross, constants, bands);
}

double ContractSlots::add_recovery(std::size_t treaty, int year, double factor, std::vector<RecoveryBand>& bands) {
  const PlacedTreaty& placed = contract_.treaties[treaty];
  const double base = placed.base[first_year_ + year] * scale_;
  const auto amount = [&](double ratio) { return static_cast<float>(std::isinf(ratio) ? ratio : ratio * base); };
  for (const Piece& piece : placed.pieces())
    bands.push_back({amount(piece.from), amount(piece.low), amount(piece.high),
                     static_cast<float>(factor * piece.slope), subject(treaty)});
  return -factor * base * placed.offset();
}

}  // namespace granary::pool

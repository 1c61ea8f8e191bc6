#include "host/pool/simulation/doubtful_terms.hpp"

#include "host/base/core/words.hpp"

namespace granary::pool {
namespace {

// The part of one more unit of loss that a treaty pays, at this amount of its subject in the first year.
double share_paid(const PlacedTreaty& treaty, double amount) {
  double share = 0;
  for (const Piece& piece : treaty.pieces()) {
    const double above = amount / treaty.base[0] - piece.from;
    if (above >= piece.low && above < piece.high) share += piece.slope;
  }
  return share;
}

bool see_the_same(const Contract& contract, const PlacedTreaty& a, const PlacedTreaty& b) {
  const bool alike = (a.terms.subject == Subject::claims) == (b.terms.subject == Subject::claims);
  return (alike || contract.model.pool == Pool::full) && a.inuring == b.inuring &&
         std::ranges::includes(a.positions, b.positions) &&
         (a.positions == b.positions || traits_of(a.terms.type).linear);
}

// An overlap begins at some layer's attachment, so it is enough to look just above each.
void note_overlap(const Contract& contract, const PlacedTreaty& layer, Notes& notes) {
  const double amount = (layer.attachment + 1e-9 * (1 + layer.attachment)) * layer.base[0];
  double share = 0;
  std::vector<std::string> names;
  for (const PlacedTreaty& other : contract.treaties) {
    const double paid = see_the_same(contract, other, layer) ? share_paid(other, amount) : 0;
    share += paid;
    if (paid > 0) names.push_back("'" + other.name + "'");
  }
  if (share > 1 + 1e-9)
    notes.warn("model '{}': {} overlap, and together pay {} of each further loss above {}", contract.model.name,
               join(names, 6), format_percent(share, 0), format_money(amount));
}

}  // namespace

void note_doubtful_terms(const Contract& contract, Notes& notes) {
  std::vector<std::string> unreached;
  for (const PlacedTreaty& treaty : contract.treaties) {
    if (!treaty.is_layer()) continue;
    note_overlap(contract, treaty, notes);
    const double draws_in_layer = square(treaty.years[0].recovery / treaty.years[0].recovery_se);
    if (treaty.terms.share > 0 && (treaty.years[0].attaches == 0 || draws_in_layer < 10))
      unreached.push_back("'" + treaty.name + "'");
  }
  if (!unreached.empty())
    notes.warn(
        "model '{}': no loss, or hardly one of the pricing draws, reaches {}, so the price is 0 or mere chance. Check "
        "the attachment, which is a fraction and not an amount, or raise simulation.pricing_draws",
        contract.model.name, join(unreached, 6));
}

}  // namespace granary::pool

#include "host/pool/simulation/fund_notes.hpp"

#include <cmath>

#include "host/base/core/words.hpp"
#include "host/pool/simulation/fund_terms.hpp"

namespace granary::pool {
namespace {

void note_fund_capital(const Outcome& outcome, Notes& notes) {
  const Contract& contract = outcome.contract();
  const double target = outcome.simulation().target_survival;
  if (const double limit = outcome.survival_limit().value; limit < target)
    notes.warn(
        "model '{}': no capital gives a survival of {}, since dividends pay it out before it is needed. Even enough "
        "for the largest claims in every year gives {}",
        contract.model.name, format_percent(target, 1), format_percent(limit, 1));
  const FundTerms terms(contract.model, outcome.simulation().interest);
  if (contract.model.surplus_load && terms.is_steep(contract.premium(0) / contract.priced_claims(0)))
    notes.warn(
        "model '{}': the surplus load falls so steeply that a fund which opens a year with more can close it with "
        "less. The capital shown is enough for its survival, but less may do",
        contract.model.name);
}

// The verdict is sure if it is the same with both figures two errors better, and with both two errors worse.
void note_close_verdict(const PricedOutcome& priced, Notes& notes) {
  if (std::isnan(priced.outcome().recovery().passed)) return;
  const RecoveryTest test = priced.outcome().simulation().recovery_test.value_or(RecoveryTest{});
  const Measured years = priced.measure(*find_measure("recovery_years"));
  const Measured within = priced.measure(*find_measure("recovery_within"));
  const auto passes = [&](double errors) {
    return years.value - errors * years.total_se() <= test.mean_years &&
           within.value + errors * within.total_se() >= test.within_share;
  };
  if (passes(2) != passes(-2))
    notes.warn(
        "model '{}': the verdict of the recovery test lies within the simulation's error; raise simulation.paths and "
        "simulation.recovery_test.paths",
        priced.outcome().contract().model.name);
}

}  // namespace

void note_fund(const PricedOutcome& priced, Notes& notes) {
  note_fund_capital(priced.outcome(), notes);
  note_close_verdict(priced, notes);
}

}  // namespace granary::pool

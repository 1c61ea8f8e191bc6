#include "host/pool/simulation/prepare.hpp"

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/simulation/break_even.hpp"
#include "host/pool/simulation/doubtful_terms.hpp"
#include "host/pool/simulation/memory_need.hpp"
#include "host/pool/simulation/pricing.hpp"

namespace granary::pool {
namespace {

void note_heavy_tails(const std::vector<Contract>& contracts, Notes& notes) {
  std::vector<std::string> no_variance;
  for (const Contract& contract : contracts)
    if (contract.moment_limit <= 2) no_variance.push_back(contract.model.name);
  if (!no_variance.empty())
    notes.warn(
        "the claims of these models have infinite variance, so their means converge slowly and have no standard "
        "error, and their surplus has no deviation: {}",
        join(no_variance, 20));
}

PreparedCase prepare_case(const Case& owner, const Simulation& simulation, Machine& machine, Notes& notes,
                          const Progress& progress, const PreparedCase* quoted) {
  const std::vector<LossCost> laws = loss_costs_of(owner, simulation);
  PreparedCase prepared{tabulate_losses(owner, simulation, laws, machine.pool(), notes)};
  for (const Model& model : owner.models) prepared.contracts.emplace_back(owner, model, simulation);
  if (quoted != nullptr && quoted->contracts.size() != owner.models.size())
    reject("prices cannot be held where the models differ");
  machine.pool().for_each(owner.models.size(), [&](std::size_t i) {
    if (quoted != nullptr)
      hold_prices(quoted->contracts[i], prepared.contracts[i]);
    else
      price_positions(owner, laws, prepared.contracts[i]);
    measure_positions(owner, laws, prepared.contracts[i]);
  });
  note_heavy_tails(prepared.contracts, notes);
  if (quoted != nullptr) return prepared;

  price_treaties(owner, simulation, laws, prepared.losses, prepared.contracts, machine,
                 progress_as(progress, owner.name.empty() ? "pricing" : "pricing " + owner.name));
  for (Contract& contract : prepared.contracts) {
    balance_full_cover(contract, prepared.losses);
    note_doubtful_terms(contract, notes);
    keep_alive();
  }
  for (std::size_t i = 0; i < owner.models.size(); ++i)
    if (owner.models[i].allocate)
      prepared.members
          .emplace_back(allocate(owner, simulation, prepared.losses, prepared.contracts[i], machine,
                                 progress_as(progress, "members' shares")))
          .model = i;
  return prepared;
}

}  // namespace

Prepared prepare(Study study, Machine& machine, Notes& notes, const Progress& progress, const Prepared* quoted) {
  add_stand_alone_models(study);
  require_memory_for(study);
  Prepared prepared{std::move(study)};
  if (quoted != nullptr && quoted->cases.size() != prepared.study.cases.size())
    reject("prices cannot be held where the cases differ");
  for (const Case& owner : prepared.study.cases)
    prepared.cases.push_back(prepare_case(owner, prepared.study.simulation, machine, notes, progress,
                                          quoted != nullptr ? &quoted->cases[prepared.cases.size()] : nullptr));
  return prepared;
}

}  // namespace granary::pool

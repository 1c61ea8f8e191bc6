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

std::vector<Contract> unpriced_contracts(const Case& owner, const Simulation& simulation) {
  const SeriesIndex index(owner);
  std::vector<Contract> contracts;
  contracts.reserve(owner.models.size());
  for (const Model& model : owner.models) contracts.emplace_back(owner, model, simulation, index.of(model));
  return contracts;
}

// Neighbouring models often differ only in their treaties. The first of each such run works out the positions for all.
std::vector<Contract> contracts_with_positions(const Case& owner, const Simulation& simulation,
                                               const std::vector<LossCost>& laws, ThreadPool& threads) {
  std::vector<Contract> contracts = unpriced_contracts(owner, simulation);
  const auto repeats = [&](std::size_t i) {
    return i > 0 && take_the_same_layers(owner.models[i - 1], owner.models[i]);
  };
  threads.for_each(contracts.size(), [&](std::size_t i) {
    if (repeats(i)) return;
    price_positions(owner, laws, contracts[i]);
    measure_positions(owner, laws, contracts[i]);
  });
  for (std::size_t i = 0; i < contracts.size(); ++i)
    if (repeats(i)) contracts[i].positions = contracts[i - 1].positions;
  threads.for_each(contracts.size(), [&](std::size_t i) {
    contracts[i].set_bases();
    set_moment_limit(laws, contracts[i]);
  });
  return contracts;
}

std::vector<Contract> contracts_at_held_prices(const Case& owner, const Simulation& simulation,
                                               const std::vector<LossCost>& laws, const PreparedCase& quoted,
                                               ThreadPool& threads) {
  if (quoted.contracts.size() != owner.models.size()) reject("prices cannot be held where the models differ");
  std::vector<Contract> contracts = unpriced_contracts(owner, simulation);
  threads.for_each(contracts.size(), [&](std::size_t i) {
    hold_prices(quoted.contracts[i], contracts[i]);
    contracts[i].set_bases();
    measure_positions(owner, laws, contracts[i]);
    set_moment_limit(laws, contracts[i]);
  });
  return contracts;
}

PreparedCase case_as_quoted(const Case& owner, const Simulation& simulation, const PreparedCase& quoted,
                            ThreadPool& threads, Notes& notes) {
  const std::vector<LossCost> laws = loss_costs_of(owner, simulation);
  PreparedCase prepared{tabulate_losses(owner, simulation, laws, threads, notes),
                        contracts_at_held_prices(owner, simulation, laws, quoted, threads)};
  note_heavy_tails(prepared.contracts, notes);
  return prepared;
}

}  // namespace

std::vector<Contract> contracts_as_quoted(const Case& owner, const Simulation& simulation, const PreparedCase& quoted,
                                          ThreadPool& threads) {
  return contracts_at_held_prices(owner, simulation, loss_costs_of(owner, simulation), quoted, threads);
}

PreparedCase prepare_case(const Case& owner, const Simulation& simulation, PriceErrors errors, Machine& machine,
                          Notes& notes, const Progress& progress) {
  const std::vector<LossCost> laws = loss_costs_of(owner, simulation);
  PreparedCase prepared{tabulate_losses(owner, simulation, laws, machine.pool(), notes),
                        contracts_with_positions(owner, simulation, laws, machine.pool())};
  note_heavy_tails(prepared.contracts, notes);
  price_treaties(owner, simulation, laws, prepared.losses, prepared.contracts, errors, machine,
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

Prepared prepare(Study study, Machine& machine, Notes& notes, const Progress& progress, const Prepared* quoted) {
  add_stand_alone_models(study);
  require_memory_for(study);
  Prepared prepared{std::move(study)};
  if (quoted != nullptr && quoted->cases.size() != prepared.study.cases.size())
    reject("prices cannot be held where the cases differ");
  const Simulation& simulation = prepared.study.simulation;
  for (const Case& owner : prepared.study.cases)
    prepared.cases.push_back(
        quoted != nullptr
            ? case_as_quoted(owner, simulation, quoted->cases[prepared.cases.size()], machine.pool(), notes)
            : prepare_case(owner, simulation, PriceErrors::wanted, machine, notes, progress));
  return prepared;
}

}  // namespace granary::pool

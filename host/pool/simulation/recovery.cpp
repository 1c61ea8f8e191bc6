#include "host/pool/simulation/recovery.hpp"

#include <cmath>
#include <numeric>

#include "host/engine/tally/simulator.hpp"
#include "host/pool/simulation/fund_tables.hpp"

namespace granary::pool {
namespace {

// The start is moved by this many of its standard errors either way, to find what its error does to the figures.
constexpr double start_errors_moved = 2;

// Beyond the study's years, liabilities follow their lines, and treaties keep the last year's rates.
Contract extended(Contract contract, int years) {
  for (PlacedTreaty& treaty : contract.treaties) {
    const TreatyYear last = treaty.years.back();
    treaty.years.resize(years, last);
    treaty.base.resize(years);
  }
  contract.set_bases();
  return contract;
}

// `counts` has the paths that take 0, 1, ... horizon years, and then those that have not recovered.
Recovery figures_from(const std::vector<u64>& counts, const RecoveryTest& test) {
  const auto paths = static_cast<double>(std::reduce(counts.begin(), counts.end()));
  const auto years_of = [&](std::size_t index) { return std::min<double>(index, test.horizon); };
  double mean = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) mean += years_of(i) * (counts[i] / paths);
  double squares = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) squares += square(years_of(i) - mean) * counts[i];
  return {.mean_years = {mean, std::sqrt(squares / (paths - 1) / paths)},
          .within = share_of(std::reduce(counts.begin(), counts.begin() + test.within_years + 1), paths),
          .never = share_of(counts.back(), paths)};
}

// The figures from each of these starts, on the same draws.
std::vector<Recovery> recover_from(const std::vector<double>& starts, const Contract& contract,
                                   const LossTables& losses, const Simulation& simulation, u64 paths,
                                   Machine& machine) {
  const RecoveryTest test = simulation.recovery_test.value_or(RecoveryTest{});
  const int years = test.after_years + test.horizon;
  const Contract lasting = extended(contract, years);
  SlotProgram program(losses, years);
  FundTables funds(program, losses, simulation.interest, years, test.after_years);
  Experiment experiment;
  for (const double start : starts)
    if (start < 0) funds.add_restarted(lasting, start, experiment.layout);
  experiment.work_per_path = program.work() + funds.work();
  experiment.bind = [&](Device& device) {
    Arena arena(device);
    const PoolKernel pool{program.upload(arena, simulation.seed, Purpose::recovery), static_cast<u32>(years)};
    return program.recorder(device, funds.upload(arena, pool), arena);
  };
  const Tally tally = funds.empty() ? Tally() : simulate(machine, experiment, paths);
  const Recovery solvent{.mean_years = {0, 0}, .within = {1, 0}, .never = {0, 0}};
  std::vector<Recovery> all;
  all.reserve(starts.size());
  for (u32 row = 0; const double start : starts)
    all.push_back(start < 0 ? figures_from(tally.counts(row++), test) : solvent);
  return all;
}

}  // namespace

Recovery test_recovery(const Contract& contract, const LossTables& losses, const Simulation& simulation,
                       const Restart& restart, Machine& machine) {
  const auto [start, start_se] = restart.surplus;
  if (std::isnan(start)) return {};
  const double step = std::isnan(start_se) ? 0 : start_errors_moved * start_se;
  const std::vector<Recovery> found =
      recover_from({start, start - step, start + step}, contract, losses, simulation, restart.paths, machine);
  Recovery recovery = found[0];
  recovery.start = restart.surplus;
  for (Estimate Recovery::* figure : {&Recovery::mean_years, &Recovery::within, &Recovery::never}) {
    const double from_start = ((found[1].*figure).value - (found[2].*figure).value) / (2 * start_errors_moved);
    double& error = (recovery.*figure).se;
    error = std::isnan(start_se) ? absent : std::sqrt(square(error) + square(from_start));
  }
  const RecoveryTest test = simulation.recovery_test.value_or(RecoveryTest{});
  recovery.passed = recovery.mean_years.value <= test.mean_years && recovery.within.value >= test.within_share;
  return recovery;
}

}  // namespace granary::pool

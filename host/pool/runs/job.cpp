#include "host/pool/runs/job.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"

namespace granary::batch {
namespace {

using Clock = std::chrono::steady_clock;
constexpr u64 precision_step = 4096;
constexpr double seconds_per_round = 0.2;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

// The paths that bring every model of a case to the target precision. Two paths are added on either side, as
// Agresti and Coull do, so that a survival of 0 or 1 so far does not end the run.
double paths_needed(const RunState& job, std::size_t index) {
  const pool::Run& run = job.run;
  const Tally& tally = run.tallies[index];
  double variance = 0;
  for (std::size_t m = 0; m < run.prepared.cases[index].contracts.size(); ++m) {
    const double survivors = tally.counts(run.paths[index].row(m, years_survived_row)).back();
    const double observed = survivors / tally.paths;
    const double adjusted = (survivors + 2) / (tally.paths + 4);
    variance = std::max({variance, adjusted * (1 - adjusted), observed * (1 - observed)});
  }
  return variance / square(*run.prepared.study.simulation.survival_se);
}

// It depends on the tallies alone, so the run stops at the same path on any machine.
u64 next_target(const RunState& job, std::size_t index) {
  const Simulation& simulation = job.run.prepared.study.simulation;
  const u64 done = job.run.tallies[index].paths;
  if (!simulation.survival_se || paths_needed(job, index) <= done) return done;
  const double wanted = std::min(paths_needed(job, index), 8.0 * done);
  return std::min(ceil_div(static_cast<u64>(wanted) + 1, precision_step) * precision_step, simulation.paths);
}

// Takes one case through its paths in rounds. In each, the processes offer what they can do in a fifth of a second, and
// take consecutive runs of paths; between rounds they may pool their tallies.
class CaseRunner {
 public:
  CaseRunner(RunState& job, std::size_t index, Machine& machine, Cluster& cluster, u64 most_paths)
      : job_(job),
        index_(index),
        cluster_(cluster),
        simulator_(machine, job.run.paths[index].experiment(), ceil_div(most_paths, cluster.size())),
        done_(job.run.tallies[index].paths),
        offer_(simulator_.paths_per_round()) {}

  [[nodiscard]] u64 done() const { return done_; }

  void round(u64 target) {
    std::vector<u64> shares = cluster_.gather(offer_);
    const u64 offered = std::reduce(shares.begin(), shares.end());
    u64 left = target - done_;
    const double part = std::min(1.0, static_cast<double>(left) / offered);
    for (u64& share : shares) {
      share = std::min(left, static_cast<u64>(std::ceil(share * part)));
      left -= share;
    }
    const u64 before = std::reduce(shares.begin(), shares.begin() + cluster_.rank());
    const Clock::time_point start = Clock::now();
    simulator_.run(job_.shard.first(job_.run.prepared.study.simulation.paths) + done_ + before, shares[cluster_.rank()],
                   job_.run.tallies[index_]);
    done_ = target - left;
    if (part < 1) return;
    const double fitting = offer_ * std::min(2.0, seconds_per_round / seconds_since(start));
    offer_ = std::max<u64>(static_cast<u64>(fitting) / simulator_.paths_per_round(), 1) * simulator_.paths_per_round();
  }

  void pool_tallies() {
    Tally& tally = job_.run.tallies[index_];
    simulator_.flush(tally);
    static_assert(sizeof(Bin) == 2 * sizeof(u64));
    cluster_.sum_to_leader({&tally.bins.front().count, 2 * tally.bins.size()});
    if (!cluster_.leads()) tally.clear();
    tally.paths = done_;
  }

 private:
  RunState& job_;
  std::size_t index_;
  Cluster& cluster_;
  Simulator simulator_;
  u64 done_;
  u64 offer_;
};

// The most urgent request that any process has, or the leader's clock.
Interrupt agreed_request(Cluster& cluster, const Controls& controls, Clock::time_point last_save) {
  Interrupt request = controls.interrupt ? controls.interrupt() : Interrupt::none;
  if (cluster.leads() && seconds_since(last_save) >= controls.seconds_between_saves)
    request = std::max(request, Interrupt::save);
  return static_cast<Interrupt>(std::ranges::max(cluster.gather(static_cast<u64>(request))));
}

}  // namespace

Shard Shard::parse(const std::string& text) {
  const std::vector<std::string> parts = split(text, '/');
  const auto read = [](const std::string& word, u64& into) {
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), into);
    return error == std::errc() && end == word.data() + word.size();
  };
  Shard shard;
  if (parts.size() != 2 || !read(parts[0], shard.index) || !read(parts[1], shard.count) || shard.count < 1 ||
      shard.count > 100'000 || shard.index > shard.count)
    reject("--shard: '{}' is not I/N with N from 1 to 100,000 and I from 1 to N (or from 0 to N - 1)", text);
  if (shard.index == 0) shard.index = shard.count;
  return shard;
}

std::string Shard::name() const { return fmt::format("{}/{}", index, count); }

RunState::RunState(const pool::Prepared& prepared, Shard part) : run(prepared), shard(part) {
  const Simulation& simulation = prepared.study.simulation;
  if (simulation.survival_se && shard.count > 1)
    reject(
        "--shard: a run that stops on precision cannot be sharded, since no shard sees all paths; use MPI, or fix the "
        "paths");
  targets.assign(prepared.cases.size(),
                 simulation.survival_se ? std::min(precision_step, simulation.paths) : shard.size(simulation.paths));
}

void finish(RunState& job, Machine& machine, Cluster& cluster, const Controls& controls) {
  const Study& study = job.run.prepared.study;
  Clock::time_point last_save = Clock::now();
  for (std::size_t index = 0; index < study.cases.size(); ++index) {
    u64& target = job.targets[index];
    if (job.run.tallies[index].paths >= target) continue;
    const std::string label =
        study.cases.size() > 1 ? fmt::format("case {} of {}", index + 1, study.cases.size()) : "paths";
    CaseRunner runner(job, index, machine, cluster, job.shard.size(study.simulation.paths));
    while (runner.done() < target) {
      runner.round(target);
      if (controls.progress && cluster.leads()) controls.progress(label, runner.done(), target);
      const Interrupt request = controls.save ? agreed_request(cluster, controls, last_save) : Interrupt::none;
      if (request != Interrupt::none || runner.done() == target) runner.pool_tallies();
      if (runner.done() == target) target = cluster.gather(cluster.leads() ? next_target(job, index) : 0).front();
      if (request == Interrupt::none) continue;
      if (cluster.leads()) controls.save();
      last_save = Clock::now();
      if (request == Interrupt::stop)
        throw Cancelled("stopped on request. The checkpoint is written; the same command resumes from it");
    }
  }
}

void note_precision(const RunState& job, Notes& notes) {
  const Simulation& simulation = job.run.prepared.study.simulation;
  for (std::size_t index = 0; simulation.survival_se && index < job.targets.size(); ++index)
    if (paths_needed(job, index) > job.targets[index])
      notes.warn("a standard error of {} needs about {} paths, and the run stopped at its limit of {}",
                 *simulation.survival_se, format_count(paths_needed(job, index)), format_count(simulation.paths));
}

}  // namespace granary::batch

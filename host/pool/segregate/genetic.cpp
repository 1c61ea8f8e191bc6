#include "host/pool/segregate/genetic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/engine/device/buffer.hpp"
#include "kernels/segregate/generation.hpp"

namespace granary::segregate {
namespace {

constexpr std::size_t stall_generations = 20;
constexpr double stall_gain = 1e-5;
constexpr std::size_t fittest_kept = 4;

/// The problem as the kernel takes it: heaviest unit first, and scaled so that no variance exceeds 1.
struct GeneTables {
  std::vector<std::size_t> order;  ///< The problem's unit at each gene.
  std::vector<SplitUnit> units;
  std::vector<float> offset;
  std::vector<float> columns;
  double scale = 1;  ///< The problem's variance over the kernel's.
  SplitGeneration kernel{};
};

/// The typical size of the variance's slope for each unit of share.
double typical_rate(const Problem& problem, const Relaxation& relaxed) {
  double sum = 0;
  for (std::size_t unit = 0; unit < problem.units(); ++unit)
    sum += std::abs(relaxed.costs[unit] + relaxed.price * problem.weights[unit]);
  return std::max(sum / std::accumulate(problem.weights.begin(), problem.weights.end(), 0.0), 1e-300);
}

/// The chance that a first member retains a unit. It is the relaxation's part of that unit, except that the opposite
/// choice gets a chance of up to a quarter where it would cost little.
double seeded_chance(double retained, double relative_cost) {
  const double flip_chance = 0.25 / (1 + square(20 * relative_cost));
  return flip_chance + (1 - 2 * flip_chance) * retained;
}

void describe_units(const Problem& problem, const Relaxation& relaxed, bool seeding, GeneTables& tables) {
  const double rate = typical_rate(problem, relaxed);
  const double even_chance = (problem.low + problem.high) / 2 / problem.share(Choice(problem.units(), 1));
  std::vector<std::pair<double, u32>> merits;
  for (const std::size_t unit : tables.order) {
    const double cost = relaxed.costs[unit] / problem.weights[unit] / rate;
    const double chance = std::clamp(seeding ? seeded_chance(relaxed.retained[unit], cost) : even_chance, 0.0, 1.0);
    merits.emplace_back(cost, merits.size());
    tables.units.push_back({static_cast<float>(problem.weights[unit]),
                            static_cast<float>(dot(problem.column(unit), problem.column(unit)) / tables.scale),
                            static_cast<u32>(chance * 0x1p31)});
  }
  std::ranges::sort(merits);
  for (std::size_t rank = 0; rank < merits.size(); ++rank) tables.units[rank].next_best = merits[rank].second;
}

GeneTables make_tables(const Problem& problem, const Relaxation& relaxed, const SearchOptions& options) {
  GeneTables tables{std::vector<std::size_t>(problem.units())};
  std::iota(tables.order.begin(), tables.order.end(), 0);
  std::ranges::stable_sort(tables.order, std::greater(), [&](std::size_t unit) { return problem.weights[unit]; });
  double longest = std::sqrt(dot(problem.offset, problem.offset)) + 1e-100;
  for (const std::size_t unit : tables.order) longest += std::sqrt(dot(problem.column(unit), problem.column(unit)));
  tables.scale = square(longest);
  const auto years = static_cast<u32>(ceil_div(problem.years(), 4) * 4);
  const auto append = [&](std::vector<float>& to, std::span<const double> values) {
    for (u32 year = 0; year < years; ++year)
      to.push_back(year < values.size() ? static_cast<float>(values[year] / longest) : 0);
  };
  append(tables.offset, problem.offset);
  for (const std::size_t unit : tables.order) append(tables.columns, problem.column(unit));
  describe_units(problem, relaxed, options.seeding, tables);
  const double margin = std::min(1e-6, (problem.high - problem.low) / 4);  // For the kernel's sums in float.
  tables.kernel = {.stream = stream_for(options.seed, StreamOwner::segregate, 0),
                   .unit_count = static_cast<u32>(problem.units()),
                   .years = years,
                   .low = static_cast<float>(problem.low + margin),
                   .high = static_cast<float>(problem.high - margin),
                   .price = static_cast<float>(relaxed.price / tables.scale),
                   .stiffness = static_cast<float>(5 * typical_rate(problem, relaxed) / tables.scale),
                   .repair = options.repair,
                   .local_search = options.polish};
  return tables;
}

class Population {
 public:
  Population(Device& device, const GeneTables& tables, u32 members)
      : device_(device), arena_(device), kernel_(tables.kernel) {
    ensure(members > 0 && kernel_.unit_count > 0, "a population has members, and a split has units");
    ensure(kernel_.years % 4 == 0, "the kernel takes years four at a time");
    ensure(tables.columns.size() == u64{kernel_.unit_count} * kernel_.years, "each unit has a column of years");
    kernel_.members = members;
    kernel_.items_per_member = device.target() == Target::cuda ? gpu_threads_per_member : 1;
    ensure(members < (1U << 31) / kernel_.items_per_member, "a launch counts its items in 32 bits");
    kernel_.stride = static_cast<u32>(padded(members));
    kernel_.units = arena_.keep(tables.units);
    kernel_.offset = arena_.keep(tables.offset);
    kernel_.columns = arena_.keep(tables.columns);
    for (int side = 0; side < 2; ++side) {
      genes_[side] = Buffer<u32>(device, u64{kernel_.words()} * kernel_.stride);
      fitness_[side] = Buffer<float>(device, kernel_.stride);
    }
  }

  /// Breeds a generation, and returns its best fitness.
  float advance() {
    std::swap(genes_[0], genes_[1]);
    std::swap(fitness_[0], fitness_[1]);
    kernel_.children = {genes_[0].data(), fitness_[0].data()};
    kernel_.parents = {genes_[1].data(), fitness_[1].data()};
    device_.launch(kernel_, kernel_.members * kernel_.items_per_member);
    ++kernel_.generation;
    return device_.least(fitness_[0].data(), kernel_.members);
  }

  [[nodiscard]] std::vector<float> fitness() const {
    std::vector<float> values(kernel_.members);
    fitness_[0].download(values);
    return values;
  }

  [[nodiscard]] std::vector<u32> genes() const { return genes_[0].download(); }

 private:
  Device& device_;
  Arena arena_;
  SplitGeneration kernel_;
  Buffer<u32> genes_[2];
  Buffer<float> fitness_[2];
};

void check_against_cpu(Machine& machine, const GeneTables& tables) {
  Population gpu(machine.device(), tables, item_multiple);
  Population cpu(machine.cpu(), tables, item_multiple);
  for (int generation = 0; generation < 2; ++generation)
    if (gpu.advance() != cpu.advance() || gpu.fitness() != cpu.fitness() || gpu.genes() != cpu.genes())
      fail("{} and the CPU disagree on a trial population; use --device cpu", machine.device().name());
}

std::vector<Choice> fittest_of(const std::vector<u32>& genes, const std::vector<float>& fitness,
                               const GeneTables& tables) {
  std::vector<std::size_t> members(fitness.size());
  std::iota(members.begin(), members.end(), 0);
  std::ranges::stable_sort(members, {}, [&](std::size_t member) { return fitness[member]; });
  const auto repeats = std::ranges::unique(members, {}, [&](std::size_t member) { return fitness[member]; });
  members.resize(std::min(fittest_kept, members.size() - repeats.size()));
  std::vector<Choice> fittest;
  for (const std::size_t member : members) {
    Choice& choice = fittest.emplace_back(tables.order.size());
    for (std::size_t gene = 0; gene < choice.size(); ++gene) {
      const u32 word = genes[gene / 32 * padded(fitness.size()) + member];
      choice[tables.order[gene]] = (word >> gene % 32 & 1) != 0 ? 1 : 0;
    }
  }
  return fittest;
}

}  // namespace

Evolution evolve(const Problem& problem, const Relaxation& relaxed, const SearchOptions& options, Machine& machine) {
  const GeneTables tables = make_tables(problem, relaxed, options);
  if (machine.device().target() == Target::cuda) check_against_cpu(machine, tables);
  Population population(machine.device(), tables, options.population);
  std::vector<double> progress;
  for (int generation = 0; generation <= options.generations; ++generation) {
    const float best = population.advance();
    progress.push_back(best < infeasible_fitness ? best * tables.scale : absent);
    if (progress.size() > stall_generations &&
        progress.back() >= progress[progress.size() - 1 - stall_generations] * (1 - stall_gain))
      break;
  }
  return {fittest_of(population.genes(), population.fitness(), tables), std::move(progress)};
}

}  // namespace granary::segregate

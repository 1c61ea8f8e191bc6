#include "host/analyses/weather/records.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::weather {
namespace {

// Distances are compared as floats, so that the last bit of a sine cannot reorder a regular grid.
std::vector<u32> spread_out(const Matrix& distances) {
  std::vector<float> totals(distances.rows());
  for (std::size_t i = 0; i < totals.size(); ++i) totals[i] = static_cast<float>(sum_of(distances.row(i)));
  std::vector<u32> order{static_cast<u32>(std::ranges::min_element(totals) - totals.begin())};
  std::vector<float> gap(distances.rows(), static_cast<float>(infinity));
  while (order.size() < gap.size()) {
    for (std::size_t i = 0; i < gap.size(); ++i)
      gap[i] = std::min(gap[i], static_cast<float>(distances(order.back(), i)));
    gap[order.back()] = -1;
    order.push_back(static_cast<u32>(std::ranges::max_element(gap) - gap.begin()));
  }
  return order;
}

u32 records_per_batch(Device& device, const RecordExperiment& experiment, u64 chosen) {
  // A GPU's multiprocessor holds four blocks. A CPU thread takes many records only where each gives back one number.
  const u64 per_thread = experiment.outputs == 1 ? 1024 : item_multiple;
  const u64 per_unit = device.target() == Target::cuda ? 4 * u64{gpu::block_threads} : per_thread;
  const u64 most_bytes = std::min<u64>(device.free_bytes() / 4, u64{1} << 30);
  const u64 room = most_bytes / (sizeof(float) * (experiment.inputs + experiment.outputs));
  const u64 wanted = chosen > 0 ? chosen : std::min(per_unit * device.units(), room);
  return static_cast<u32>(padded(std::clamp<u64>(wanted, 1, experiment.records)));
}

class RecordWorker {
 public:
  RecordWorker(Device& device, const RecordExperiment& experiment, u32 capacity)
      : experiment_(experiment),
        capacity_(capacity),
        arena_(device),
        launch_(experiment.bind(device, arena_)),
        inputs_(device, experiment.inputs * capacity),
        outputs_(device, experiment.outputs * capacity) {}

  [[nodiscard]] u32 capacity() const { return capacity_; }
  [[nodiscard]] const RecordBatch& batch() const { return batch_; }

  // The padding repeats the last record's inputs.
  void start(u32 first, u32 count, ThreadPool& pool) {
    std::vector<float> inputs(inputs_.size());
    pool.for_each(padded(count) / item_multiple, [&](std::size_t task) {
      std::vector<float> own(experiment_.inputs);
      for (u32 item = task * item_multiple; item < (task + 1) * item_multiple; ++item) {
        experiment_.prepare(first + std::min(item, count - 1), own);
        for (std::size_t i = 0; i < own.size(); ++i) inputs[i * capacity_ + item] = own[i];
      }
    });
    inputs_.upload(inputs);
    batch_ = {first, count, capacity_, inputs_.data(), outputs_.data()};
    launch_(batch_);
    finished_.resize(experiment_.outputs * count);
  }

  const std::vector<float>& finish() {
    outputs_.download(finished_);
    return finished_;
  }

 private:
  const RecordExperiment& experiment_;
  u32 capacity_;
  Arena arena_;
  std::function<void(const RecordBatch&)> launch_;
  Buffer<float> inputs_;
  Buffer<float> outputs_;
  RecordBatch batch_{};
  std::vector<float> finished_;
};

// A GPU's first batch is compared with the CPU's as far as one block.
void check_first_records(Machine& machine, const RecordExperiment& experiment, u32 first,
                         const std::vector<float>& found, Device& device) {
  RecordWorker cpu(machine.cpu(), experiment, item_multiple);
  cpu.start(first, std::min<u32>(found.size() / experiment.outputs, item_multiple), machine.pool());
  const std::vector<float>& expected = cpu.finish();
  if (std::memcmp(expected.data(), found.data(), expected.size() * sizeof(float)) != 0)
    fail(
        "{} and the CPU disagree on the first simulated fields, so this GPU, its driver or this build cannot be "
        "trusted; run with --device cpu",
        device.name());
}

}  // namespace

Sites::Sites(const Matrix& distances) : stations(spread_out(distances)) {
  for (u32 i = 0; i < stations.size(); ++i) {
    const auto distance_to = [&](u32 j) { return static_cast<float>(distances(stations[i], stations[j])); };
    for (u32 j = 0; j < i; ++j) log_distance.push_back(static_cast<float>(std::log(double{distance_to(j)})));
    std::vector<u32> earlier(std::max(i, 1U));
    std::iota(earlier.begin(), earlier.end(), 0);
    std::ranges::stable_sort(earlier, {}, distance_to);
    for (u32 k = 0; k < screened_sites; ++k) neighbours.push_back(earlier[k % earlier.size()]);
  }
}

FieldTables Sites::tables(const Dependence& dependence, u32 seasons, Stream stream, Arena& arena) const {
  ensure(!stations.empty() && stations.size() <= most_sites, "a site's number fits its part of the random counter");
  ensure(seasons > 0 && seasons < 1U << 24, "the kernel keeps a season's number in a float");
  return {.process = dependence.process,
          .correlogram = dependence.correlogram,
          .sites = static_cast<u32>(stations.size()),
          .seasons = seasons,
          .log_distance = arena.keep(log_distance),
          .neighbours = arena.keep(neighbours),
          .stream = stream};
}

KernelParameters for_kernel(const Parameters& parameters) {
  const auto [range, smooth, dof] = parameters;
  return {static_cast<float>(std::log(range)), static_cast<float>(smooth),
          std::isnan(dof) ? 1.F : static_cast<float>(dof)};
}

void run_records(Machine& machine, const RecordExperiment& experiment) {
  std::vector<RecordWorker> workers;
  workers.reserve(machine.devices().size());
  for (Device* device : machine.devices())
    workers.emplace_back(*device, experiment, records_per_batch(*device, experiment, machine.batch()));
  for (u32 next = 0, round = 0; next < experiment.records; ++round) {
    std::vector<u32> firsts;
    for (RecordWorker& worker : workers) {
      if (next == experiment.records) break;
      const u32 count = std::min(worker.capacity(), experiment.records - next);
      worker.start(next, count, machine.pool());
      firsts.push_back(next);
      next += count;
    }
    for (std::size_t i = 0; i < firsts.size(); ++i) {
      const std::vector<float>& outputs = workers[i].finish();
      Device& device = *machine.devices()[i];
      if (round == 0 && device.target() == Target::cuda)
        check_first_records(machine, experiment, firsts[i], outputs, device);
      experiment.consume(firsts[i], outputs);
      if (experiment.examine) experiment.examine(device, workers[i].batch());
    }
  }
}

}  // namespace granary::weather

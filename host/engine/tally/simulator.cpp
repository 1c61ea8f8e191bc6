#include "host/engine/tally/simulator.hpp"

#include <algorithm>
#include <mutex>
#include <utility>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"

namespace granary {
namespace {

constexpr u64 most_batch = u64{1} << 24;

// An odd number of cache lines, so that the rows of a path do not share a cache set.
u32 stride_for(u64 paths) { return static_cast<u32>(padded(paths)) + 16; }

}  // namespace

u64 batch_paths(const Device& device, std::size_t free_bytes, const Experiment& experiment) {
  const double row_bytes = sizeof(u32) * experiment.layout.rows();
  const double units = device.units();
  // A batch takes a fraction of a second, so that signals and a display's watchdog are answered. A CPU's records
  // stay near its cache; a GPU gets enough paths to fill it several times.
  const bool gpu = device.target() == Target::cuda;
  const double wanted =
      gpu ? std::clamp(0x1p25 / experiment.work_per_path, 1024.0, 16384.0) * units
          : std::max(std::min({0x1p24 / experiment.work_per_path * units, 16384 * units, 0x1p25 / row_bytes}),
                     256 * units);
  const double paths = std::min({wanted, 0.4 * static_cast<double>(free_bytes) / row_bytes, double{most_batch}});
  return std::max<u64>(static_cast<u64>(paths) / item_multiple, 1) * item_multiple;
}

// One device's share of a simulation.
class Simulator::Worker {
 public:
  Worker(Device& device, const Experiment& experiment, u64 chosen_batch, u64 most_paths)
      : device_(device),
        layout_(experiment.layout),
        record_(experiment.bind(device)),
        rows_(device, layout_.row_bins()),
        grouped_(device, layout_.grouped()),
        bins_(on_gpu() ? Buffer<Bin>(device, layout_.all_bins()) : Buffer<Bin>()),
        batch_(std::clamp<u64>(chosen_batch > 0 ? chosen_batch : batch_paths(device, device.free_bytes(), experiment),
                               1, std::clamp<u64>(most_paths, 1, most_batch))),
        codes_(device, std::size_t{stride_for(batch_)} * layout_.rows()) {}

  [[nodiscard]] u64 batch() const { return batch_; }

  void run(u64 first_path, u64 count, Tally& total) {
    Bin* const bins = on_gpu() ? bins_.data() : total.bins.data();
    const Records records{first_path, static_cast<u32>(count), stride_for(batch_), codes_.data()};
    record_(records);
    device_.bin({records, rows_.data(), layout_.rows(), bins});
    device_.launch(GroupSums{records, grouped_.data(), bins + layout_.histogram_bins()}, grouped_.size() * path_groups);
    device_.pace();
    paths_ += count;
  }

  void flush(Tally& total) {
    total.paths += std::exchange(paths_, 0);
    if (!on_gpu()) return;
    Tally held(layout_);
    bins_.download(held.bins);
    bins_.zero();
    total.merge(held);
  }

  void check_against(Worker& cpu) {
    const u64 count = std::min(batch_, cpu.batch_);
    if (first_bins(count) != cpu.first_bins(count))
      fail(
          "{} and the CPU disagree on the first {} paths, so this GPU, its driver or this build cannot be trusted; "
          "run with --device cpu",
          device_.name(), count);
  }

 private:
  [[nodiscard]] bool on_gpu() const { return device_.target() == Target::cuda; }

  std::vector<Bin> first_bins(u64 paths) {
    Tally tally(layout_);
    run(0, paths, tally);
    flush(tally);
    return std::move(tally.bins);
  }

  Device& device_;
  Layout layout_;
  Recorder record_;
  Buffer<RowBins> rows_;
  Buffer<GroupedRow> grouped_;
  Buffer<Bin> bins_;
  u64 batch_;
  Buffer<u32> codes_;
  u64 paths_ = 0;
};

Simulator::Simulator(Machine& machine, const Experiment& experiment, u64 most_paths) {
  for (Device* device : machine.devices()) {
    workers_.push_back(
        std::make_unique<Worker>(*device, experiment, machine.batch(), ceil_div(most_paths, machine.devices().size())));
    if (device->target() != Target::cuda) continue;
    Worker cpu(machine.cpu(), experiment, item_multiple, item_multiple);
    workers_.back()->check_against(cpu);
  }
}

Simulator::~Simulator() = default;

void Simulator::run(u64 first_path, u64 count, Tally& total, const Progress& progress) {
  std::mutex mutex;
  u64 next = first_path;
  u64 done = 0;
  const u64 end = first_path + count;
  // Each device takes its next batch when it is ready, so that unlike GPUs share the work by their speed.
  ThreadPool(static_cast<int>(workers_.size())).for_each(workers_.size(), [&](std::size_t index) {
    Worker& worker = *workers_[index];
    std::unique_lock lock(mutex);
    while (next < end) {
      const u64 first = next;
      const u64 size = std::min({worker.batch(), end - first, (u64{1} << 32) - static_cast<u32>(first)});
      next += size;
      lock.unlock();
      try {
        worker.run(first, size, total);
        lock.lock();
        done += size;
        if (progress) progress("paths", done, count);
      } catch (...) {
        if (!lock.owns_lock()) lock.lock();
        next = end;
        throw;
      }
    }
  });
}

void Simulator::flush(Tally& total) {
  for (const auto& worker : workers_) worker->flush(total);
}

u64 Simulator::paths_per_round() const {
  u64 paths = 0;
  for (const auto& worker : workers_) paths += worker->batch();
  return paths;
}

Tally simulate(Machine& machine, const Experiment& experiment, u64 paths, const Progress& progress) {
  const PathBlock all{0, paths};
  return simulate(machine, experiment, {&all, 1}, progress);
}

Tally simulate(Machine& machine, const Experiment& experiment, std::span<const PathBlock> blocks,
               const Progress& progress, const std::function<void(const Tally&)>& on_block) {
  Simulator simulator(machine, experiment, std::ranges::max(blocks, {}, &PathBlock::count).count);
  Tally total(experiment.layout);
  Tally own = on_block ? Tally(experiment.layout) : Tally();
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    simulator.run(blocks[i].first, blocks[i].count, on_block ? own : total,
                  progress_as(progress, "paths", i, blocks.size()));
    if (!on_block) continue;
    simulator.flush(own);
    on_block(own);
    total.merge(own);
    own.clear();
  }
  if (!on_block) simulator.flush(total);
  return total;
}

std::vector<std::vector<u32>> record_paths(Device& device, const Experiment& experiment, u64 first_path, u32 count) {
  const u32 stride = stride_for(count);
  const Buffer<u32> buffer(device, std::size_t{stride} * experiment.layout.rows());
  const Recorder record = experiment.bind(device);
  record({first_path, count, stride, buffer.data()});
  const std::vector<u32> codes = buffer.download();
  std::vector<std::vector<u32>> rows;
  for (auto row = codes.begin(); row != codes.end(); row += stride) rows.emplace_back(row, row + count);
  return rows;
}

}  // namespace granary

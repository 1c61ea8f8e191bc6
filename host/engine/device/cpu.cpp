#include "host/engine/device/cpu.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <new>

#include "host/base/core/invariant.hpp"
#include "host/base/core/memory.hpp"
#include "host/engine/device/bin_row.hpp"

namespace granary {
namespace {

constexpr std::align_val_t line_alignment{64};

void* thread_scratch(std::size_t bytes) {
  struct alignas(64) Line {
    char bytes[64];
  };
  thread_local std::vector<Line> lines;
  if (lines.size() > bytes / sizeof(Line)) return lines.data();
  require_memory(static_cast<double>(bytes), "each thread of the simulation", "use fewer --threads");
  lines.resize(bytes / sizeof(Line) + 1);
  return lines.data();
}

class Cpu final : public Device {
 public:
  Cpu(Target target, ThreadPool& pool) : target_(target), pool_(pool) {}

  [[nodiscard]] Target target() const override { return target_; }
  [[nodiscard]] std::string name() const override { return cpu_target_name(target_); }
  [[nodiscard]] u32 units() const override { return pool_.size(); }

  [[nodiscard]] std::string hardware() const override {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);)
      if (line.starts_with("model name") && line.find(": ") != std::string::npos)
        return line.substr(line.find(": ") + 2);
    return "CPU";
  }

  [[nodiscard]] std::size_t free_bytes() override { return static_cast<std::size_t>(available_memory()); }

  void* allocate(std::size_t bytes) override {
    require_memory(static_cast<double>(bytes), "one of the simulation's tables");
    void* const memory = ::operator new(bytes, line_alignment);
    prefer_large_pages(memory, bytes);
    return std::memset(memory, 0, bytes);
  }
  void release(void* memory) noexcept override { ::operator delete(memory, line_alignment); }
  void upload(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  void download(void* to, const void* from, std::size_t bytes) override { std::memcpy(to, from, bytes); }
  void zero(void* memory, std::size_t bytes) override { std::memset(memory, 0, bytes); }
  void pace() override {}

  // Each row has one owner, so there is one set of histograms however many threads there are.
  void bin(const Binning& binning) override {
    const Records& records = binning.records;
    pool_.for_each(binning.row_count, [&](std::size_t row) {
      bin_row({records.codes + row * records.stride, records.count},
              {binning.bins + binning.rows[row].first, binning.rows[row].count});
    });
  }

  float least(const float* values, u32 count) override { return *std::min_element(values, values + count); }

  std::vector<Selected> smallest(const float* values, u32 count, u32 keep) override {
    std::vector<Selected> all(count);
    for (u32 i = 0; i < count; ++i) all[i] = {values[i], i};
    keep_smallest(all, keep);
    return all;
  }

 private:
  void execute(const Launch& launch) override {
    constexpr int tasks_per_thread = 128;  // Many small ones, so that the threads finish together.
    const int tasks = pool_.size() == 1 ? 1 : tasks_per_thread * pool_.size();
    const u64 step = padded(ceil_div(launch.items, tasks));
    const std::size_t bytes =
        sizeof(u32) * item_multiple * (std::size_t{launch.scratch.fast} + launch.scratch.bulk + 1);
    pool_.for_each(ceil_div(launch.items, step), [&](std::size_t task) {
      launch.cpu(task * step, std::min<u64>((task + 1) * step, launch.items), thread_scratch(bytes));
    });
  }

  Target target_;
  ThreadPool& pool_;
};

}  // namespace

std::vector<Target> built_cpu_targets() {
#if defined(GRANARY_HAS_X86)
  return {Target::portable, Target::avx2, Target::avx512};
#elif defined(GRANARY_HAS_NEON)
  return {Target::portable, Target::neon};
#else
  return {Target::portable};
#endif
}

std::vector<Target> cpu_targets() {
  std::vector<Target> targets{Target::portable};
#ifdef GRANARY_HAS_X86
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return targets;
  targets.push_back(Target::avx2);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512vl"))
    targets.push_back(Target::avx512);
#endif
#ifdef GRANARY_HAS_NEON
  targets.push_back(Target::neon);
#endif
  return targets;
}

std::string cpu_target_name(Target target) {
  switch (target) {
    case Target::portable:
      return "cpu:portable";
    case Target::avx2:
      return "cpu:avx2";
    case Target::avx512:
      return "cpu:avx512";
    case Target::neon:
      return "cpu:neon";
    case Target::cuda:
      break;
  }
  unreachable();
}

std::unique_ptr<Device> open_cpu(Target target, ThreadPool& pool) { return std::make_unique<Cpu>(target, pool); }

}  // namespace granary

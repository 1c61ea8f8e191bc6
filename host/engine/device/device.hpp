#pragma once

#include <functional>
#include <string>
#include <vector>

#include "kernels/core/launch.hpp"
#include "kernels/tally/records.hpp"

namespace granary {

enum class Target { portable, avx2, avx512, neon, cuda };

/// A value, and its position in the array that it came from.
struct Selected {
  float value;
  u32 position;
  auto operator<=>(const Selected&) const = default;
};

/// Sorts the `keep` smallest, and drops the rest.
void keep_smallest(std::vector<Selected>& values, u32 keep);

/// Somewhere to run kernels: the CPU's threads with one instruction set, or one GPU. Calls take effect in order; a GPU
/// may finish them later. Failures throw RunError. One thread at a time may use a device.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] virtual Target target() const = 0;
  /// As --device takes it: "cpu:avx2", "cuda:0".
  [[nodiscard]] virtual std::string name() const = 0;
  [[nodiscard]] virtual std::string hardware() const = 0;
  /// Threads, or multiprocessors.
  [[nodiscard]] virtual u32 units() const = 0;
  [[nodiscard]] virtual std::size_t free_bytes() = 0;

  /// Zeroed, and aligned to 64 bytes. Use Buffer or Arena in place of these four.
  virtual void* allocate(std::size_t bytes) = 0;
  virtual void release(void* memory) noexcept = 0;
  virtual void upload(void* to, const void* from, std::size_t bytes) = 0;
  /// Waits for earlier work.
  virtual void download(void* to, const void* from, std::size_t bytes) = 0;
  virtual void zero(void* memory, std::size_t bytes) = 0;

  /// Waits for the work that came before the previous call, so that the host stays one batch ahead and no more.
  virtual void pace() = 0;
  virtual void bin(const Binning& binning) = 0;

  /// The least of one or more values in the device's memory. None may be NaN. It waits for earlier work.
  virtual float least(const float* values, u32 count) = 0;
  /// The same for the `keep` smallest, or all if there are fewer. They come in order, and equal values by position.
  virtual std::vector<Selected> smallest(const float* values, u32 count, u32 keep) = 0;

  /// Runs a kernel on items [0, padded(items)).
  template <class Kernel>
  void launch(const Kernel& kernel, u32 items) {
    Launch entry{static_cast<u32>(padded(items)), scratch_of(kernel)};
    const auto on_cpu = [&](auto* function) {
      entry.cpu = [&kernel, function](u32 begin, u32 end, void* scratch) { function(kernel, begin, end, scratch); };
    };
    if (target() == Target::portable) on_cpu(portable::launch<Kernel>);
#ifdef GRANARY_HAS_X86
    if (target() == Target::avx2) on_cpu(avx2::launch<Kernel>);
    if (target() == Target::avx512) on_cpu(avx512::launch<Kernel>);
#endif
#ifdef GRANARY_HAS_NEON
    if (target() == Target::neon) on_cpu(neon::launch<Kernel>);
#endif
#ifdef GRANARY_HAS_CUDA
    entry.gpu = [&](const gpu::Queue& queue) { return gpu::launch(kernel, entry.items, queue); };
#endif
    if (items > 0) execute(entry);
  }

 protected:
  struct Launch {
    u32 items;
    ScratchSize scratch;
    std::function<void(u32 begin, u32 end, void* scratch)> cpu;
    std::function<int(const gpu::Queue&)> gpu;
  };
  virtual void execute(const Launch& launch) = 0;
};

}  // namespace granary

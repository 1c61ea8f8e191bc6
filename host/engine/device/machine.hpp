#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "granary/cluster.hpp"
#include "granary/compute.hpp"
#include "host/base/core/notes.hpp"
#include "host/base/core/thread_pool.hpp"
#include "host/engine/device/device.hpp"

namespace granary {

/// The threads that --threads asks for, where 0 means all that the process may use. Throws InputError.
int thread_count(int requested);

/// The threads and devices that a job uses.
class Machine {
 public:
  /// Throws InputError for a request that makes no sense, and RunError for a device that cannot be used. Several
  /// processes on a node take one GPU each.
  Machine(const Compute& compute, Notes& notes, LocalRank local = {});

  ThreadPool& pool() { return pool_; }
  /// One CPU target, or one or more GPUs.
  [[nodiscard]] const std::vector<Device*>& devices() const { return devices_; }
  /// For a job that uses one device only.
  Device& device() { return *devices_.front(); }
  /// The CPU, against which a GPU is checked.
  Device& cpu() { return *cpu_; }

  /// As --device takes it.
  [[nodiscard]] std::string name() const;
  [[nodiscard]] u64 batch() const { return batch_; }

 private:
  void open_gpus(const std::string& request, LocalRank local, Notes& notes);

  ThreadPool pool_;
  u64 batch_;
  std::unique_ptr<Device> cpu_;
  std::vector<std::unique_ptr<Device>> gpus_;
  std::vector<Device*> devices_;
};

/// The name of every device that works here, the slowest CPU target first.
std::vector<std::string> usable_devices();

}  // namespace granary

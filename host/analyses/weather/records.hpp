#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "host/analyses/weather/dependence.hpp"
#include "host/base/core/matrix.hpp"
#include "host/engine/device/buffer.hpp"
#include "host/engine/device/machine.hpp"

/// Runs the kernels of kernels/weather/fields.hpp.
namespace granary::weather {

/// The numbers of the weather's streams. They are part of every stored digest. Each stage of ABC takes two, from
/// abc_purpose on, so that one must stay last.
enum Purpose : u32 { seasons_purpose, uncertainty_purpose, triplets_purpose, abc_purpose };

/// The stations in the order of simulation: each the farthest from those before it, so that later sites lie among
/// earlier ones, whose values then rule out most proposals.
struct Sites {
  explicit Sites(const Matrix& distances);

  /// Tables on a device, lacking only the parameters and the first record.
  [[nodiscard]] FieldTables tables(const Dependence& dependence, u32 seasons, Stream stream, Arena& arena) const;

  std::vector<u32> stations;
  std::vector<float> log_distance;
  std::vector<u32> neighbours;
};

/// Log range, smoothness and degrees of freedom, as the kernels take them.
using KernelParameters = std::array<float, 3>;
KernelParameters for_kernel(const Parameters& parameters);

/// Where a batch's inputs and outputs lie on a device.
struct RecordBatch {
  u32 first;
  u32 count;
  u32 stride;
  const float* inputs;  ///< [input][stride].
  float* outputs;       ///< [record][output].

  /// Gives a kernel's tables this batch's parameters, which are its first three inputs.
  void attach_to(FieldTables& tables) const {
    tables.parameters = inputs;
    tables.stride = stride;
    tables.first_record = first;
  }
};

/// What to simulate, record by record.
struct RecordExperiment {
  u32 records = 0;
  std::size_t inputs = 0;  ///< Floats to a record.
  std::size_t outputs = 0;
  /// Called from several threads.
  std::function<void(u32 record, std::span<float> inputs)> prepare;
  /// Puts the tables on a device, and returns what launches a batch there.
  std::function<std::function<void(const RecordBatch&)>(Device&, Arena&)> bind;
  /// Called in the order of the records.
  std::function<void(u32 first, std::span<const float> outputs)> consume;
  /// If given, it is called on each finished batch, whose outputs are still on the device.
  std::function<void(Device&, const RecordBatch&)> examine;
};

/// Shares the batches among the machine's devices. A GPU is first checked against the CPU.
void run_records(Machine& machine, const RecordExperiment& experiment);

}  // namespace granary::weather

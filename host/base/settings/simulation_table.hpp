#pragma once

#include "host/base/settings/settings.hpp"

namespace granary {

/// Tallies have room for this many.
inline constexpr std::int64_t most_paths = std::int64_t{1} << 46;

/// The [simulation] table of any command's settings, which may be absent. It refers to the settings.
class SimulationTable {
 public:
  /// Rejects any key but `seed` and these.
  SimulationTable(const Setting& root, std::vector<std::string> keys);

  [[nodiscard]] std::uint64_t seed() const;
  [[nodiscard]] std::uint64_t paths(std::uint64_t otherwise, std::int64_t most = most_paths) const;
  /// For the keys that belong to one command.
  [[nodiscard]] const Setting& keys() const { return *table_; }

 private:
  const Setting* table_;
};

}  // namespace granary

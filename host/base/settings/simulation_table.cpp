#include "host/base/settings/simulation_table.hpp"

namespace granary {

SimulationTable::SimulationTable(const Setting& root, std::vector<std::string> keys)
    : table_(&root.table("simulation")) {
  keys.emplace_back("seed");
  table_->allow(keys);
}

std::uint64_t SimulationTable::seed() const { return table_->integer_or("seed", 1, 0); }

std::uint64_t SimulationTable::paths(std::uint64_t otherwise, std::int64_t most) const {
  return table_->integer_or("paths", static_cast<std::int64_t>(otherwise), 1, most);
}

}  // namespace granary

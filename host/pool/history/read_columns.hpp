#pragma once

#include "host/base/tables/tidy.hpp"
#include "host/pool/history/history.hpp"

namespace granary::history {

/// What the tables of a history are reshaped for, with the user's choice of columns.
TableNeeds history_needs(const ReadOptions& options);

/// Whether the table has columns that could be a liability and an indemnity.
bool looks_like_history(const Table& table);

/// A table's columns by role, with a value for each row. Amounts are in plain money, and absent where they are missing.
struct HistoryColumns {
  std::vector<int> years;
  Labels regions;
  Labels crops;
  std::vector<double> liability;
  std::vector<double> indemnity;
  std::vector<double> premium;
  std::size_t liability_column = 0;
  std::size_t indemnity_column = 0;
  bool lacks_region = false;       ///< No column holds it, and the user has not said that there is none.
  std::vector<std::size_t> taken;  ///< The columns that have a role.
  std::vector<RoleReport> roles;
};

/// A loss cost or premium rate is multiplied by the liability, and a loss ratio by the premium.
HistoryColumns read_history_columns(const Table& table, const ColumnChoices& choices, Notes& notes);

}  // namespace granary::history

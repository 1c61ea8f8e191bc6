#pragma once

#include "host/pool/history/read_columns.hpp"

namespace granary::history {

/// A record, and the table's row that it came from.
struct RowRecord : Record {
  std::uint32_t row = 0;
};

/// Makes one record of the rows of each year, region and crop, in order of region, crop and year. The rows are added,
/// unless one is the total of the others, or they are the lags of a development triangle. A column of lags is
/// added to the roles.
std::vector<Record> combine_rows(std::vector<RowRecord> rows, const Table& table, HistoryColumns& columns,
                                 const ReadOptions& options, Notes& notes);

}  // namespace granary::history

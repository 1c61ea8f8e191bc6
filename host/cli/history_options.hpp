#pragma once

#include "host/cli/command.hpp"
#include "host/pool/history/history.hpp"

namespace granary::cli {

struct HistoryOptions {
  std::vector<Data> files;
  history::ReadOptions read;
};

/// Adds --history FILE..., --column, --first-year and --last-year. Returns --history, for a command that requires it.
inline Option add_history_options(Command command, HistoryOptions& options) {
  const Option files =
      command.option("--history", "FILE", options.files, "Loss histories: tables, or USDA RMA downloads").many();
  command.option("--column", "ROLE=NAME[,NAME]", options.read.columns,
                 "The column for year, region, crop, liability, indemnity or premium; several make a compound key");
  command.option("--first-year", "YEAR", options.read.first_year, "Leave out earlier years of the history");
  command.option("--last-year", "YEAR", options.read.last_year, "Leave out later years of the history");
  return files;
}

}  // namespace granary::cli

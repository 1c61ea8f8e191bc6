#pragma once

#include "host/analyses/index/request.hpp"

namespace granary::index {

/// Pairs that have both values.
struct Sample {
  std::string name;  ///< Of the region; empty for all records together.
  std::vector<double> index;
  std::vector<double> yield;
};

struct PairedRecords {
  std::string source;
  std::string index_name;
  std::string yield_name;
  Sample all;
  std::vector<Sample> regions;
};

/// Detrending takes out each region's least-squares line in the year. A region keeps the line's value in its last year
/// as its level; in `all`, every region has the mean of those levels, so that the differences between regions go too.
PairedRecords read_records(const RecordsRequest& request, Notes& notes);

}  // namespace granary::index

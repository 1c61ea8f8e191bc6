#pragma once

#include "host/base/results/result.hpp"

/// A stored split in words and tables, for the terminal and the page alike. The first row of a table is its header.
namespace granary::segregate {

using TableRows = std::vector<std::vector<std::string>>;

/// These take the group `split`.
std::string describe_split(const Result& split);
std::string describe_held_out_test(const Result& split);
TableRows trial_rows(const Result& split);
/// The heaviest units, at most `most` of them.
TableRows unit_rows(const Result& split, std::size_t most);

/// This takes the group `frontier`.
TableRows frontier_rows(const Result& frontier);

}  // namespace granary::segregate

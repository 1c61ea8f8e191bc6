#pragma once

#include <filesystem>
#include <functional>

#include "host/base/core/notes.hpp"

namespace granary {

using SpearmanRows = std::vector<std::vector<double>>;

/// Checks a square matrix, and fills each absent cell from its mirror. `place` says where a cell stands, for messages.
void complete_spearman(SpearmanRows& rows, const std::vector<std::string>& labels,
                       const std::function<std::string(std::size_t row, std::size_t column)>& place);

/// Reads a labelled matrix, whole or as a triangle and in any order, into the order of `labels`.
SpearmanRows read_spearman_file(const std::filesystem::path& file, const std::vector<std::string>& labels,
                                Notes& notes);

}  // namespace granary

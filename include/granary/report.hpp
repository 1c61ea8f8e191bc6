#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "granary/error.hpp"
#include "granary/result.hpp"

/// What can be done with the result of any command.
namespace granary {

/// The JSON object that the command prints with --json.
std::string summary_json(const Result& result);

/// The tables that the command prints.
std::string summary_text(const Result& result);

/// granary report: one self-contained HTML page.
std::string report_page(const Result& result);

/// granary export: CSV with one value a row. `only` names arrays or groups; all are written if it is empty.
std::string export_csv(const Result& result, const std::vector<std::string>& only = {});

/// granary compare: whether two results are identical, agree within sampling error, or differ.
Result compare_results(const Result& first, const Result& second);

/// Writes HDF5. The file is then either whole and new, or as it was.
void save_result(const Result& result, const std::filesystem::path& file);

/// Throws InputError for a file that is damaged, is not Granary's, or is of a later format.
Result open_result(const std::filesystem::path& file);

}  // namespace granary

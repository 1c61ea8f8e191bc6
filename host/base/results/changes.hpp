#pragma once

#include "host/base/core/notes.hpp"
#include "host/base/results/result.hpp"

/// A file loses its seal when another program writes to it. The checksums of its parts then tell an addition, which is
/// harmless, from a change.
namespace granary {

/// The root's attribute that holds the checksums in a file. A result in memory does not have it.
inline constexpr const char* checksums_attribute = "checksums";
/// The root's attribute that lists the changed parts of a result. It is empty for a file that has lost its seal and had
/// no checksums, and absent from a result that is as Granary wrote it.
inline constexpr const char* changes_attribute = "changed";

/// A line for each array and attribute: the checksum of its shape, that of its values, and its path.
std::string checksums_of(const Result& result);

/// Sets the attribute of changes where the checksums call for it. Throws RunError, by name, for a reshaped array.
void mark_changes(Result& result, const std::string& checksums);

/// What follows the result's name in a sentence that says it was changed; empty if it was not.
std::string change_notice(const Result& result);

/// read_result(), with a warning if the result was changed.
Result read_result(const std::filesystem::path& file, Notes& notes);

}  // namespace granary

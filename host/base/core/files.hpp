#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace granary {

/// A file's bytes. Throws InputError if it cannot be read, or holds more than `most`.
std::string read_bytes(const std::filesystem::path& file, std::size_t most = std::string::npos);

/// Writes under a temporary name, flushes to the disk and renames, so that the file is either whole and new, or as it
/// was. Takes no locks. Throws RunError.
void write_atomically(const std::filesystem::path& file, std::string_view bytes);

/// Throws InputError unless a file of about this size could be written there now. Call it before computing.
void check_writable(const std::filesystem::path& file, std::size_t bytes = 4096);

}  // namespace granary

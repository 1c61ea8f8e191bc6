#pragma once

#include <filesystem>
#include <string>

#include "host/core/notes.hpp"

namespace granary {

/// A text file's content as UTF-8.
std::string read_text(const std::filesystem::path& file, Notes& notes);

}  // namespace granary

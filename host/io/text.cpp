#include "host/io/text.hpp"

#include "host/io/files.hpp"

namespace granary {

std::string read_text(const std::filesystem::path& file, Notes& /*notes*/) { return read_bytes(file); }

}  // namespace granary

#include "host/base/core/invariant.hpp"

#include <filesystem>

#include "host/base/core/fail.hpp"

namespace granary {

void broken_invariant(const char* rule, std::source_location where) {
  fail("a fault in Granary itself, at {}:{}: it should hold that {}",
       std::filesystem::path(where.file_name()).filename().string(), where.line(), rule);
}

}  // namespace granary

#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_shard(const Result& result) {
  const std::string draws = result.has("draws") ? format_count(result.count("draws")) : "its";
  return fmt::format("Shard {} is done: {} loss draws on {}.\n", result.text("shard"), draws, result.text("device"));
}

}  // namespace granary::report

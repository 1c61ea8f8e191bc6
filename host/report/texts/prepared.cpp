#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_prepared(const Result& result) {
  return fmt::format("Prepared. Run it with: granary run {} --shard I/N -o SHARD.h5\n",
                     result.has("output") ? result.text("output") : "PREPARED.h5");
}

}  // namespace granary::report

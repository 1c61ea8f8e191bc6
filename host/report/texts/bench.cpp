#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_bench(const Result& result) {
  Rows rows{{"Device", "Hardware", "Digest", "Draws per second", "Speed-up"}};
  for (const std::size_t i : positions_of(result, "timing")) {
    const auto text = [&](const char* name) { return result.values<std::string>(name)[i]; };
    rows.push_back({text("device"), text("hardware"), text("digest"),
                    format_money(result.numbers("draws_per_second")[i]),
                    format_number(result.numbers("speedup")[i], 3)});
  }
  return format_table(rows, 3) +
         fmt::format("\nThe digests of {} paths {}. Speed-ups are over the fastest CPU target, on {} threads.\n",
                     format_count(result.number("paths")), result.has("failure") ? "DO NOT MATCH" : "match",
                     result.count("threads"));
}

}  // namespace granary::report

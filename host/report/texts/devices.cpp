#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_devices(const Result& result) {
  Rows rows{{"Device", "State", "Details"}};
  for (const std::size_t i : positions_of(result, "device")) {
    const auto text = [&](const char* name) { return result.values<std::string>(name)[i]; };
    const bool ready = text("problem").empty();
    rows.push_back({text("device"), ready ? "ready" : "unusable", text(ready ? "hardware" : "problem")});
  }
  return format_table(rows, 3);
}

}  // namespace granary::report

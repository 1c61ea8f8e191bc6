#include <fmt/format.h>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_plan(const Result& plan) {
  const auto count = [&](const char* name) { return format_count(plan.number(name)); };
  const auto megabytes = [&](const char* name) { return format_count(std::ceil(plan.number(name) / 1e6)) + " MB"; };
  return format_table({{"Device", plan.text("device")},
                       {"Paths", count("paths")},
                       {"Loss draws", count("draws")},
                       {"Loss draws for prices", count("pricing_loss_draws")},
                       {"Memory, about", megabytes("memory_bytes")},
                       {"Memory on each GPU, about", megabytes("gpu_memory_bytes")},
                       {"Output size, about", megabytes("output_bytes")}});
}

}  // namespace granary::report

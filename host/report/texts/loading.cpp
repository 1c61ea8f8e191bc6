#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/fund_tables.hpp"

namespace granary::report {

std::string text_loading(const Result& result) {
  return fmt::format(
      "The least loading for a survival of {:g}%, and each model's figures at it:\n\n{}{}\n{} loss draws on {}\n",
      100 * result.number("target_survival"), format_table(least_loading_rows(result, Width::terminal)),
      fund_tables_text(result, {"Model"}, model_cells(result)), format_count(result.count("draws")),
      device_time_and_digest(result));
}

}  // namespace granary::report

#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/report/history_sections.hpp"

namespace granary::report {

void page_segregate(const Result& result, Page& page) {
  const Result& split = result.group("split");
  const Numbers years = split.numbers("year");
  page.title("Which risks to retain", fmt::format("From the loss history of {} to {}", years.front(), years.back()));
  page.key_figures({{"Units", format_count(split.array("unit").size())},
                    {"Liability retained", format_percent(split.number("retained_share"))},
                    {"Variance", format_number(split.number("variance"))},
                    {"Gap to the proven bound", format_percent(split.number("gap"), 3)}});
  show_split(result, page);
}

}  // namespace granary::report

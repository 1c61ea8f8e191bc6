#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/pool/segregate/summary.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {

std::string text_segregate(const Result& result) {
  const Result& group = result.group("split");
  std::string text = fmt::format("{}\n\n{}\n{}\n\nThe largest units:\n{}", segregate::describe_split(group),
                                 format_table(segregate::trial_rows(group)), segregate::describe_held_out_test(group),
                                 format_table(segregate::unit_rows(group, 10), 2));
  if (result.has("frontier"))
    text += "\nThe frontier:\n" + format_table(segregate::frontier_rows(result.group("frontier")));
  return text;
}

}  // namespace granary::report

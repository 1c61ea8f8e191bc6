#include "host/report/assess/managed.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/fund_tables.hpp"

namespace granary::report {
namespace {

Rows passive_and_managed_rows(const Result& group, Width width) {
  Rows rows{{"Model"}, {"passive"}, {"managed"}};
  append_side_by_side(group, width, rows);
  return rows;
}

}  // namespace

std::string managed_in_words(const Result& result) {
  const Result& group = result.group("managed");
  const auto passive = [&](const char* array) { return group.numbers(array).front(); };
  const auto managed = [&](const char* array) { return group.numbers(array).back(); };
  const char* reason = managed("capital") < passive("capital") ? ", but rates would then be higher than these" : "";
  const std::string need = std::isnan(managed("capital")) ? "No capital would meet the target."
                                                          : fmt::format("The target would take a capital of {}{}.",
                                                                        format_money(managed("capital")), reason);
  const std::string calls = group.has("call_probability") ? fmt::format(" Members face a call in {} of futures.",
                                                                        format_percent(managed("call_probability"), 0))
                                                          : "";
  return fmt::format(
      "If its rates followed its surplus, “{}” would last in {} of the futures on the same capital, and its rate of {} "
      "would, in one future in twenty, rise by {:.2g} points in a year.{} {}",
      group.text("fund"), format_percent(managed("survival"), 1), format_percent(managed("premium_rate"), 1),
      100 * managed("worst_rise_p95"), calls, need);
}

std::string managed_text(const Result& result) {
  const Result& group = result.group("managed");
  return fmt::format("\nThe fund “{}”, managed by {}:\n{}{}", group.text("fund"), group.text("rules"),
                     format_table(passive_and_managed_rows(group, Width::terminal)),
                     fund_tables_text(group, {"Model"}, model_cells(group)));
}

void show_managed(const Result& result, Page& page) {
  const Result& group = result.group("managed");
  page.heading("If the fund is managed");
  page.paragraph(managed_in_words(result) +
                 " The designs above are compared without rules, and the cover was not chosen again for these:");
  page.code(group.text("rules"));
  page.table(passive_and_managed_rows(group, Width::page), 1,
             fmt::format("Both start with {}, and see the same losses. A load's target is in years of expected claims, "
                         "and its limits are parts of the premium.",
                         format_money(group.number("initial_surplus"))));
  show_members_table(group, {"Model"}, model_cells(group), page);
  show_recovery_test(group, {"Model"}, model_cells(group), page);
}

}  // namespace granary::report

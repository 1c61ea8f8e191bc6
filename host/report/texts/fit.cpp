#include <fmt/format.h>

#include "host/base/core/words.hpp"
#include "host/base/settings/settings.hpp"
#include "host/models/fit/ranking.hpp"

namespace granary::report {
namespace {

// Cautions about the fits, and why a family has none.
std::string fit_remarks(const Result& result) {
  std::string remarks;
  const auto& families = result.values<std::string>("family");
  for (std::size_t i = 0; i < families.size(); ++i)
    if (const std::string& remark = result.values<std::string>("remark").at(i); !remark.empty())
      remarks += fmt::format("{}: {}\n", families[i], remark);
  if (!result.has("unfitted")) return remarks;
  const Result& unfitted = result.group("unfitted");
  for (std::size_t i = 0; i < unfitted.array("family").size(); ++i)
    remarks += fmt::format("{} is not fitted: {}\n", unfitted.values<std::string>("family")[i],
                           unfitted.values<std::string>("reason").at(i));
  return remarks;
}

std::string best_as_series(const Result& result) {
  const std::string& family = result.values<std::string>("family").at(0);
  std::string text = fmt::format("The best, for a study's [[series]]:\n  family = {}\n", toml_string(family));
  for (const std::string& name : parameter_names(family))
    text += fmt::format("  {} = {}\n", name, format_number(fit::parameter_of(result, "estimate", family, name), 10));
  if (const double zero = result.number("zero_probability"); zero > 0)
    text += fmt::format("  zero_probability = {}\n", format_number(zero, 10));
  return text;
}

}  // namespace

std::string text_fit(const Result& result) {
  std::string text = fmt::format("{}: {} values, best first by {}\n\n{}\n", result.text("column"),
                                 format_count(result.count("values")), result.text("criterion"),
                                 format_table(fit::ranking_rows(result), 2));
  if (const auto tests = fit::threshold_rows(result); tests.size() > 1) text += format_table(tests) + "\n";
  if (const std::string remarks = fit_remarks(result); !remarks.empty()) text += remarks + "\n";
  return text + best_as_series(result);
}

}  // namespace granary::report

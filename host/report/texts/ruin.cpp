#include <fmt/format.h>

#include "host/analyses/ruin/tables.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/margin_survey.hpp"

namespace granary::report {

std::string text_ruin(const Result& result) {
  std::string text = ruin::describe_model(result) + "\n\n";
  if (result.has("margins")) text += format_table(fit::figure_rows(result.group("margins")), 2) + "\n";
  if (result.has("autoregression")) text += format_table(ruin::equation_rows(result.group("autoregression"))) + "\n";
  text += format_table(ruin::adjustment_rows(result), 2) + "\n";
  if (const ruin::Rows rows = ruin::shortcut_rows(result); !rows.empty()) text += format_table(rows, 2) + "\n";
  text += format_table(ruin::ruin_rows(result), 3) + "\n";
  for (const std::string& sentence : ruin::explanations(result)) text += sentence + "\n";
  if (result.count("paths") > 0)
    text += fmt::format("{} paths on {}; standard errors in brackets; digest {}\n", format_count(result.count("paths")),
                        result.text("device"), result.text("digest"));
  return text;
}

}  // namespace granary::report

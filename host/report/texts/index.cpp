#include <fmt/format.h>

#include "host/analyses/index/tables.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/margin_survey.hpp"

namespace granary::report {

std::string text_index(const Result& result) {
  const Result& all = result.group("all");
  if (!all.has("copula")) return format_table(index::band_rows(all)) + "\n" + index::band_premium_caution + "\n";
  std::string text =
      index::describe_dependence(result) + "\n\n" + format_table(fit::figure_rows(all.group("margins")), 2) + "\n";
  for (const index::Rows& rows :
       {index::normality_rows(all), index::copula_rows(all), index::band_rows(all), index::payout_rows(all)})
    text += format_table(rows) + "\n";
  if (result.has("regions")) text += format_table(index::region_rows(result.group("regions"))) + "\n";
  return text + fmt::format("{}\n{} draws on {}; standard errors in brackets; digest {}\n", index::band_premium_caution,
                            format_count(result.count("paths")), result.text("device"), result.text("digest"));
}

}  // namespace granary::report

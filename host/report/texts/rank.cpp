#include <fmt/format.h>

#include <cmath>

#include "host/analyses/rank/summary.hpp"
#include "host/base/core/words.hpp"

namespace granary::report {

std::string text_rank(const Result& result) {
  const std::vector<std::string>& names = result.values<std::string>("class");
  std::string text =
      (result.text("title").empty() ? "" : result.text("title") + "\n") + format_table(rank::class_rows(result)) +
      "\nA < B: by majorization, A's claims are less concentrated on a few crops; by stop-loss order, A costs less to\n"
      "cover, which mostly reflects its size. In brackets is the share of resamples that agree.\n";
  for (std::size_t order = 0; order < result.array("order").size(); ++order) {
    std::vector<std::string> ordered;
    std::vector<std::string> incomparable;
    for (const rank::Pair& pair : rank::pairs_of(result, order)) {
      if (pair.kind == rank::Pair::Kind::incomparable)
        incomparable.push_back(names[pair.lower] + " and " + names[pair.upper]);
      if (pair.kind == rank::Pair::Kind::equal) ordered.push_back(names[pair.lower] + " = " + names[pair.upper]);
      if (pair.direct)
        ordered.push_back(names[pair.lower] + " < " + names[pair.upper] +
                          (std::isnan(pair.support) ? "" : " (" + format_percent(pair.support, 0) + ")"));
    }
    text +=
        fmt::format("{}: {}\n", rank::order_title(order), ordered.empty() ? "no pair is ordered" : join(ordered, 20));
    if (!incomparable.empty() && !ordered.empty())
      text += fmt::format("  not comparable: {}\n", join(incomparable, 10));
  }
  for (const std::string& sentence : rank::disagreements_in_words(result)) text += sentence + "\n";
  return text;
}

}  // namespace granary::report

#include "host/analyses/rank/summary.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "host/base/core/words.hpp"

namespace granary::rank {

std::vector<Pair> pairs_of(const Result& result, std::size_t order) {
  const std::size_t size = result.array("class").size();
  const std::vector<double> precedes = result.row("precedes", order);
  const std::vector<double> hasse = result.row("hasse", order);
  const std::vector<double> support = result.row("support", order);
  std::vector<Pair> pairs;
  for (std::size_t k = 0; k < size; ++k)
    for (std::size_t l = k + 1; l < size; ++l) {
      const bool up = precedes.at(k * size + l) > 0;
      const bool down = precedes.at(l * size + k) > 0;
      const std::size_t cell = down && !up ? l * size + k : k * size + l;
      Pair::Kind kind = Pair::Kind::incomparable;
      if (up || down) kind = up && down ? Pair::Kind::equal : Pair::Kind::ordered;
      pairs.push_back({cell / size, cell % size, kind, hasse.at(cell) > 0, support.at(cell)});
    }
  return pairs;
}

std::string order_title(std::size_t order) {
  return std::array{"Majorization", "Majorization with totals", "Stop-loss order"}.at(order);
}

std::vector<std::vector<std::string>> class_rows(const Result& result) {
  std::vector<std::vector<std::string>> rows{{"Class", "Claims", "Total", "Crops", "Largest crop", "Share variance",
                                              "Gini", "CV", "Root of gen. variance", "Variance of variances"}};
  for (std::size_t k = 0; k < result.array("class").size(); ++k) {
    const auto value = [&](const char* name) { return result.row(name, k).at(0); };
    rows.push_back({result.values<std::string>("class")[k], format_count(value("claim_count")),
                    format_money(value("total")), format_count(value("crops")), format_percent(value("lorenz"), 1)});
    for (const char* name : {"share_variance", "gini", "cv", "generalised_variance_root", "variance_of_variances"})
      rows.back().push_back(format_number(value(name), 3));
  }
  return rows;
}

std::vector<std::string> disagreements_in_words(const Result& result) {
  std::vector<std::string> sentences;
  if (!result.has("disagreements")) return sentences;
  const Result& group = result.group("disagreements");
  for (const auto& [measure, words] : {std::pair{"cv", "The CV"},
                                       {"generalised_variance_root", "The generalised variance"},
                                       {"variance_of_variances", "The variance of variances"},
                                       {"stop_loss", "Stop-loss order"}}) {
    std::vector<std::string> pairs;
    for (std::size_t i = 0; i < group.array("measure").size(); ++i)
      if (group.values<std::string>("measure")[i] == measure)
        pairs.push_back(group.values<std::string>("lower").at(i) + " < " + group.values<std::string>("upper").at(i));
    if (!pairs.empty()) sentences.push_back(fmt::format("{} reverses majorization's {}.", words, join(pairs, 8)));
  }
  return sentences;
}

}  // namespace granary::rank

#include <fmt/format.h>

#include <algorithm>

#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/models/fit/ranking.hpp"
#include "host/report/page.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_families_drawn = 4;

void show_densities(const Result& result, const std::vector<std::string>& drawn, Page& page) {
  Numbers edges = result.numbers("bin_low");
  edges.push_back(result.numbers("bin_high").back());
  Numbers heights = result.numbers("bin_count");
  const double outside = result.count("values") - sum_of(heights);
  for (double& height : heights) height /= result.count("values") * (edges[1] - edges[0]);
  const double top = std::ranges::max(heights);
  Chart chart("The values and the best densities", {result.text("column")}, {.title = "Density", .low = 0});
  chart.colours(drawn).histogram("", edges, heights).wide();
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    Numbers density = result.row("density", i);
    // A pole at the edge would flatten everything else.
    std::ranges::replace_if(density, [&](double y) { return y > 2 * top; }, absent);
    chart.line(drawn[i], result.numbers("x"), density);
  }
  page.figure(chart, outside > 0 ? fmt::format("Values beyond this range: {}. The Q-Q plots show them.", outside) : "");
}

void show_quantiles(const Result& result, const std::vector<std::string>& drawn, Page& page) {
  const Numbers observed = result.numbers("observed_quantile");
  const Numbers ends{observed.front(), observed.back()};
  const bool log = observed.front() > 0 && observed.back() > 30 * observed.front();
  page.paragraph(
      "Each value is set against the fit's quantile at the same rank. Points above the dashed line at the right "
      "mean that the fit's tail is too light.");
  for (std::size_t i = 0; i < drawn.size(); ++i)
    page.figure(Chart("Q-Q plot: " + drawn[i], {"Fitted quantile", Unit::number, log}, {"Observed", Unit::number, log})
                    .colours(drawn)
                    .dashed("", ends, ends)
                    .points(drawn[i], result.row("fitted_quantile", i), observed));
}

void show_remarks(const Result& result, Page& page) {
  std::vector<std::string> items;
  const auto add = [&](const Result& group, const std::string& name, const char* state) {
    for (std::size_t i = 0; i < group.array("family").size(); ++i)
      if (const std::string& text = group.values<std::string>(name)[i]; !text.empty())
        items.push_back(fmt::format("{}{}: {}.", group.values<std::string>("family")[i], state, text));
  };
  add(result, "remark", "");
  if (result.has("unfitted")) add(result.group("unfitted"), "reason", " is not fitted");
  if (!items.empty()) page.list(items);
}

}  // namespace

void page_fit(const Result& result, Page& page) {
  const Rows ranking = fit::ranking_rows(result);
  const double zeros = result.number("zero_probability");
  std::string criterion = result.text("criterion");
  std::ranges::transform(criterion, criterion.begin(), [](char letter) { return letter - 'a' + 'A'; });
  page.title("Distributions for " + result.text("column"));
  page.lead(fmt::format("The best fit by {} is {}, with {}{}.", criterion, ranking[1][0], ranking[1][1],
                        zeros > 0 ? fmt::format(", beside a mass of {} at zero", format_percent(zeros, 1)) : ""));
  page.key_figures({{"Values fitted", format_count(result.count("values"))},
                    {"Mean", format_number(result.number("mean"))},
                    {"Standard deviation", format_number(result.number("sd"))},
                    {"Anderson-Darling p-value", ranking[1][6]}});
  page.heading("The families, best first");
  page.table(ranking, 2,
             "KS is the Kolmogorov-Smirnov distance and AD the Anderson-Darling statistic. A small p, from a bootstrap "
             "that refits each sample, is evidence against the family.");
  if (const Rows tests = fit::threshold_rows(result); tests.size() > 1) page.table(tests);
  show_remarks(result, page);
  page.heading("Fits against the data");
  std::vector<std::string> drawn = result.values<std::string>("family");
  drawn.resize(std::min(drawn.size(), most_families_drawn));
  show_densities(result, drawn, page);
  show_quantiles(result, drawn, page);
  page.assumption("The values are independent draws from one distribution, with no trend or season.");
}

}  // namespace granary::report

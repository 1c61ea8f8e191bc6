#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"
#include "host/report/arrays.hpp"
#include "host/report/history_sections.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_fits_drawn = 6;

Numbers observed_loss_costs(const Result& group, std::size_t series) {
  Numbers costs = group.row("loss_cost", series);
  std::erase_if(costs, [](double x) { return std::isnan(x); });
  return costs;
}

/// The series, from the largest liability down.
std::vector<std::size_t> series_by_size(const Result& group) {
  return largest_first(positions_of(group, "series"), group.numbers("first_liability"));
}

void show_pool_history(const Result& history, Page& page) {
  const Numbers years = history.numbers("year");
  page.figure(Chart("The pool's loss cost", {"Year", Unit::whole},
                    {.title = "Indemnity over liability", .unit = Unit::percent, .low = 0})
                  .line("Observed", years, history.numbers("loss_cost")));
  const Result& regions = history.group("whole");
  const Numbers first = regions.numbers("first_liability");
  const Numbers growth = regions.numbers("liability_growth");
  Numbers ahead(10);
  Numbers projected(ahead.size());
  for (std::size_t year = 0; year < ahead.size(); ++year) {
    ahead[year] = years.back() + 1 + year;
    for (std::size_t i = 0; i < first.size(); ++i) projected[year] += first[i] * std::max(0.0, 1 + growth[i] * year);
  }
  page.figure(
      Chart("The pool's liability", {"Year", Unit::whole}, {.title = "Liability", .unit = Unit::money, .low = 0})
          .line("Observed", years, history.numbers("liability"))
          .dashed("First ten years of the trend", ahead, projected));
}

void show_quantile_plot(const Result& group, std::size_t series, Page& page) {
  const Numbers observed = observed_loss_costs(group, series);
  const double top = std::ranges::max(observed);
  std::vector<std::string> years;
  for (const double year : group.numbers("year")) years.push_back(fmt::format("{}", year));
  page.figure(
      Chart(group.values<std::string>("series")[series], {"Fitted quantile", Unit::percent},
            {"Observed loss cost", Unit::percent})
          .dashed("", {0, top}, {0, top})
          .points("Years with a loss", group.row("fitted_quantile", series), group.row("loss_cost", series), years),
      group.values<std::string>("distribution")[series]);
}

Rows fit_rows(const Result& group) {
  Rows rows{{"Series", "Distribution of a year with a loss", "Fitted to", "Years", "No loss", "Observed mean",
             "Fitted mean", "KS", "Liability in year 1"}};
  const auto& families = group.values<std::string>("family");
  for (const std::size_t i : series_by_size(group)) {
    const std::string& distribution = group.values<std::string>("distribution")[i];
    const std::string& source = group.values<std::string>("source")[i];
    const auto family = std::ranges::find(families, distribution.substr(0, distribution.find('(')));
    const double ks =
        source == "own" && family != families.end() ? group.row("ks", i)[family - families.begin()] : absent;
    rows.push_back({group.values<std::string>("series")[i], distribution, source,
                    format_count(group.row("years", i)[0]), format_percent(group.row("zero_probability", i)[0], 0),
                    format_percent(mean_of(observed_loss_costs(group, i)), 1),
                    format_percent(group.row("fitted_mean", i)[0], 1), format_number(ks, 2),
                    format_money(group.row("first_liability", i)[0])});
  }
  return rows;
}

}  // namespace

void show_fits(const Result& result, Page& page) {
  if (!result.has("history")) return;
  const Result& history = result.group("history");
  page.heading("The history and its fits");
  show_pool_history(history, page);
  page.subheading("Fits against the data");
  page.paragraph(
      "Each year's loss cost is set against the fitted distribution's value at the same rank, for the largest regions. "
      "Points on the dashed line fit well; a point above it is a year worse than the fit expects.");
  const Result& regions = history.group("whole");
  std::size_t drawn = 0;
  for (const std::size_t series : series_by_size(regions))
    if (regions.row("first_liability", series)[0] > 0 && drawn++ < most_fits_drawn)
      show_quantile_plot(regions, series, page);
  page.table(fit_rows(regions), 3, "Whole regions, for models 1 and 2. KS is the Kolmogorov-Smirnov distance.");
  page.table(fit_rows(history.group("split")), 3, "Retained and ceded groups, for models A to CC.");
}

}  // namespace granary::report

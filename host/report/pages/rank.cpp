#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "host/analyses/rank/summary.hpp"
#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"

namespace granary::report {
namespace {

using rank::Pair;

// A relation that holds in a smaller share of the resampled histories is shown as doubtful.
constexpr double firm_support = 0.9;
constexpr std::size_t most_pairs_listed = 120;
constexpr std::size_t most_classes_with_edge_labels = 15;
constexpr std::size_t most_class_curves = 18;

// Classes that are just numbered read better as "Class 3".
std::vector<std::string> class_names(const Result& result) {
  std::vector<std::string> names = labels_of(result, "class");
  for (std::string& name : names)
    if (name.find_first_not_of("0123456789") == std::string::npos) name.insert(0, "Class ");
  return names;
}

std::string ranking_headline(const Result& result) {
  const std::vector<std::string> names = class_names(result);
  const std::vector<Pair> pairs = rank::pairs_of(result, 0);
  std::vector<int> above(names.size());
  std::vector<int> below(names.size());
  for (const Pair& pair : pairs) {
    if (pair.kind != Pair::Kind::ordered) continue;
    ++above[pair.lower];
    ++below[pair.upper];
  }
  std::vector<std::string> most;
  std::vector<std::string> least;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (above[k] == 0 && below[k] > 0) most.push_back(names[k]);
    if (below[k] == 0 && above[k] > 0) least.push_back(names[k]);
  }
  if (most.empty())
    return "Majorization ranks no class above another: their claims are concentrated in different ways, or alike.";
  std::string text = fmt::format(
      "Majorization orders {} of the {} pairs of classes. Within those pairs, claims are most concentrated on a few "
      "crops in {}, and most evenly spread in {}.",
      std::ranges::count(pairs, Pair::Kind::ordered, &Pair::kind), pairs.size(), join(most, 4), join(least, 4));
  const auto doubtful = std::ranges::count_if(
      pairs, [](const Pair& pair) { return pair.kind == Pair::Kind::ordered && pair.support < firm_support; });
  if (doubtful > 0)
    text += fmt::format(" In {} of those pairs the order is in doubt, as other years could undo it.", doubtful);
  return text;
}

void show_orders(const Result& result, Page& page) {
  const std::vector<std::string> names = class_names(result);
  page.heading("The orders");
  page.paragraph(
      "Each order is one sense of risk: majorization measures concentration, and stop-loss order mostly size. In each "
      "Hasse diagram the riskier class is higher, and classes that no downward path joins cannot be compared. A line "
      "gives the share of resampled histories in which it holds; below 90% it is dotted.");
  const std::vector<std::string> captions{"The higher class has its claims on fewer crops.",
                                          "The same, where the higher class's total is also no larger.",
                                          "Stop-loss cover on the higher class costs more at every retention."};
  const std::vector<std::string> relations{" is more concentrated", " is more concentrated", " costs more"};
  Rows rows{{"Pair"}};
  for (std::size_t order = 0; order < captions.size(); ++order) {
    Diagram graph{rank::order_title(order), names, {}};
    rows[0].push_back(graph.title);
    for (std::size_t row = 1; const Pair& pair : rank::pairs_of(result, order)) {
      const std::string support = std::isnan(pair.support) ? "" : format_percent(pair.support, 0);
      if (pair.direct)
        graph.edges.push_back({pair.upper, pair.lower, names.size() <= most_classes_with_edge_labels ? support : "",
                               pair.support < firm_support});
      if (order == 0)
        rows.push_back({names[std::min(pair.lower, pair.upper)] + " and " + names[std::max(pair.lower, pair.upper)]});
      rows[row++].push_back(pair.kind == Pair::Kind::ordered
                                ? names[pair.upper] + relations[order] + (support.empty() ? "" : " (" + support + ")")
                            : pair.kind == Pair::Kind::equal ? "equal"
                                                             : "not comparable");
    }
    page.figure(diagram(graph), captions[order]);
  }
  const bool cut = rows.size() - 1 > most_pairs_listed;
  page.table(first_few(rows, most_pairs_listed + 1), 4,
             cut ? fmt::format("The first {} pairs; granary export has them all.", most_pairs_listed) : "Every pair.");
  page.list(rank::disagreements_in_words(result));
}

void show_curves(const Result& result, Page& page) {
  const std::vector<std::string> names = class_names(result);
  const std::size_t crops = result.array("crop").size();
  Chart lorenz("Lorenz curves", {"Number of crops, largest first", Unit::whole},
               {"Share of the class's claims", Unit::percent});
  Chart stop_loss("Stop-loss premiums", {"Retention", Unit::money}, {"Mean claims above it in a period", Unit::money});
  Numbers counts(crops + 1);
  std::iota(counts.begin(), counts.end(), 0);
  for (std::size_t k = 0; k < std::min(names.size(), most_class_curves); ++k) {
    Numbers shares = result.row("lorenz", k);
    shares.insert(shares.begin(), 0);
    lorenz.line(names[k], counts, shares);
    const Numbers amounts = result.row("amount", k);
    Numbers totals(result.array("period").size());
    for (std::size_t at = 0; at < amounts.size(); ++at) totals.at(at / crops) += amounts[at];
    Numbers retentions = totals;
    retentions.push_back(0);
    std::ranges::sort(retentions);
    Numbers premiums(retentions.size());
    for (std::size_t i = 0; i < retentions.size(); ++i)
      for (const double total : totals) premiums[i] += std::max(0.0, total - retentions[i]) / totals.size();
    stop_loss.line(names[k], retentions, premiums);
  }
  page.heading("Concentration and size");
  if (names.size() > most_class_curves)
    page.paragraph(fmt::format("The curves are those of the first {} classes.", most_class_curves));
  page.figure(lorenz, "A class majorizes those whose curves lie wholly below its own.");
  page.figure(stop_loss, "Curves that cross cannot be ordered.");
}

void show_class_map(const Result& result, Page& page) {
  const Result& map = result.group("map");
  const Numbers lon = map.numbers("lon");
  const Numbers lat = map.numbers("lat");
  const auto [south, north] = std::ranges::minmax(lat);
  const bool degrees = south >= -90 && north <= 90 && std::ranges::min(lon) >= -360 && std::ranges::max(lon) <= 360;
  Chart chart("Map of the classes", {degrees ? "Longitude (°)" : "x"}, {degrees ? "Latitude (°)" : "y"});
  const std::vector<std::string> names = class_names(result);
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::vector<std::size_t> places = positions_of(map, "class", result.values<std::string>("class")[k]);
    chart.colours({names[k]});
    if (!places.empty()) chart.points(names[k], picked(lon, places), picked(lat, places));
  }
  page.figure(chart.map(degrees ? std::cos((south + north) * std::numbers::pi / 360) : 1),
              "Each place shows the class that has the largest claims there.");
}

void show_class_weather(const Result& weather, Page& page) {
  if (weather.has("error"))
    page.figure(Chart("Choosing the length of a day", {"Units of distance to a day", Unit::number, true},
                      {"Error, in standard deviations", Unit::number, false, 0})
                    .line("At stations held out", weather.numbers("tried_scale"), weather.numbers("error"))
                    .vertical_rule(weather.number("time_scale"), "Chosen"));
  Rows rows{labels_of(weather, "variable")};
  rows[0].insert(rows[0].begin(), "Class");
  for (const std::size_t k : positions_of(weather, "class")) {
    rows.push_back({weather.values<std::string>("class")[k]});
    for (const double value : weather.row("centre", k)) rows.back().push_back(format_number(value));
  }
  page.table(rows, 1,
             fmt::format("The mean weather of each class's claims. The classes account for {} of its variance.",
                         format_percent(weather.number("explained"), 0)));
  page.assumption("The weather varies linearly between stations and dates. Resampling keeps each claim in its class.");
}

}  // namespace

void page_rank(const Result& result, Page& page) {
  const Numbers counts = result.numbers("claim_count");
  const std::vector<std::string> periods = labels_of(result, "period");
  page.title(title_or(result, "Risk classes in order"),
             fmt::format("{} claims in {} classes{}", format_count(std::accumulate(counts.begin(), counts.end(), 0.0)),
                         counts.size(), periods.size() > 1 ? ", " + periods[0] + " to " + periods.back() : ""));
  page.lead(ranking_headline(result));
  page.table(rank::class_rows(result), 1,
             "The share variance and the Gini index always follow majorization; the other measures need not.");
  show_orders(result, page);
  show_curves(result, page);
  if (result.has("map")) {
    page.heading("The classes");
    show_class_map(result, page);
  }
  if (result.has("weather")) show_class_weather(result.group("weather"), page);
  page.assumption("Periods are independent and alike. Amounts are not adjusted for inflation or for what was insured.");
}

}  // namespace granary::report

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/arrays.hpp"
#include "host/report/measure_tables.hpp"

namespace granary::report {
namespace {

std::vector<std::size_t> designs_where(const Result& result, const char* flag, bool raised) {
  const Numbers flags = result.numbers(flag);
  const Numbers cost = result.numbers("cost");
  std::vector<std::size_t> designs = positions_of(result, "cost");
  std::erase_if(designs, [&](std::size_t design) { return (flags[design] > 0) != raised; });
  std::ranges::stable_sort(designs, {}, [&](std::size_t design) { return cost[design]; });
  return designs;
}

std::string targets_in_words(const Result& result) {
  std::vector<std::string> targets;
  if (const double survival = result.number("target_survival"); !std::isnan(survival))
    targets.push_back(fmt::format("{:g}% survival", 100 * survival));
  if (const double deficit = result.number("target_deficit"); !std::isnan(deficit))
    targets.push_back("a mean deficit of at most " + format_money(deficit));
  return targets.size() == 2 ? targets[0] + " and " + targets[1] : join(targets);
}

std::vector<ShownArray> design_columns(const Result& result) {
  std::vector<ShownArray> columns{{"Attachment", "attachment"}, {"Width", "width"}, {"Placed", "placed_share"}};
  if (!std::isnan(result.numbers("retained_share").back())) columns.push_back({"Retained", "retained_share"});
  columns.push_back({"Net cost", "cost"});
  for (const ShownArray& column : side_by_side_columns(result)) columns.push_back(column);
  return columns;
}

std::string subject_in_words(const Result& result) {
  const std::string& subject = result.text("subject");
  return subject == "claims" ? "the fund's own claims" : subject == "all" ? "all series" : "the " + subject + " series";
}

void show_chosen_design(const Result& result, Page& page) {
  if (!result.has("chosen"))
    return page.lead(
        fmt::format("No design that was tried reaches {}. The safest survives in {} of the simulated futures.",
                    targets_in_words(result), format_percent(std::ranges::max(result.numbers("survival")), 1)));
  const Result& chosen = result.group("chosen");
  const auto fresh = [&](const char* array) { return chosen.numbers(array).back(); };
  const bool buys = fresh("width") > 0 && fresh("placed_share") > 0;
  std::string design = "to buy no cover";
  if (buys)
    design = fmt::format("to place {} of a layer on {}, {} wide above {}", format_percent(fresh("placed_share"), 0),
                         subject_in_words(result), format_percent(fresh("width")), format_percent(fresh("attachment")));
  if (buys && !std::isnan(fresh("retained_share")))
    design += fmt::format(", with {} of the liability retained", format_percent(fresh("retained_share"), 0));
  page.lead(fmt::format("The cheapest way found to reach {} is {}. On fresh draws it survives in {} of the futures.",
                        targets_in_words(result), design, format_percent(fresh("survival"), 1)));
  if (buys)
    page.paragraph("A search for the cheapest leaves no safety margin, and takes the losses and prices as known.");
  page.key_figures({{"Attachment", buys ? format_percent(fresh("attachment")) : "-"},
                    {"Width", buys ? format_percent(fresh("width")) : "-"},
                    {"Net cost in the first year", format_money(fresh("cost"))},
                    {"Survival on fresh draws", format_percent(fresh("survival"))}});
  std::vector<ShownArray> columns = design_columns(result);
  columns.insert(columns.begin(), {"Draws", "draws"});
  page.table(array_table(chosen, columns, positions_of(chosen, "draws")), 1,
             "A search favours designs that were lucky on its own draws, so trust the fresh ones.");
}

void chart_designs(const Result& result, Page& page) {
  const std::vector<std::size_t> frontier = designs_where(result, "on_frontier", true);
  const auto chart_of = [&](const std::string& title, const Axis& x, const char* across, const Axis& y,
                            const char* up) {
    Chart chart(title, x, y);
    for (const bool feasible : {true, false}) {
      const std::vector<std::size_t> designs = designs_where(result, "feasible", feasible);
      chart.points(feasible ? "Meets the targets" : "Falls short", picked(result.numbers(across), designs),
                   picked(result.numbers(up), designs));
    }
    if (result.has("chosen"))
      chart.points("Chosen", {result.group("chosen").numbers(across).at(0)}, {result.group("chosen").numbers(up).at(0)},
                   {"Chosen"});
    return chart;
  };
  const Axis cost{"Net cost in the first year", Unit::money};
  page.heading("What safety costs");
  page.figure(
      chart_of("Survival against cost", cost, "cost", {"Survival", Unit::percent}, "survival")
          .line("Frontier", picked(result.numbers("cost"), frontier), picked(result.numbers("survival"), frontier))
          .horizontal_rule(result.number("target_survival"), "Target")
          .wide(),
      "Each point is a design. On the frontier, no cheaper one survives as well.");
  page.figure(chart_of("Deficit against cost", cost, "cost", {"Mean deficit at ruin", Unit::money}, "deficit_mean")
                  .horizontal_rule(result.number("target_deficit"), "Target"));
  page.figure(chart_of("The layers tried", {"Attachment, as a loss cost", Unit::percent}, "attachment",
                       {"Width, as a loss cost", Unit::percent}, "width"));
  std::vector<std::size_t> listed;
  const std::size_t step = frontier.size() / 40 + 1;
  for (std::size_t i = 0; i < frontier.size(); i += step) listed.push_back(frontier[i]);
  page.table(array_table(result, design_columns(result), listed), 0,
             step > 1 ? fmt::format("One design in {} of the frontier, cheapest first.", step)
                      : "The frontier, cheapest first.");
}

}  // namespace

void page_optimize(const Result& result, Page& page) {
  page.title(title_or(result, "The cheapest cover"),
             fmt::format("Cover for model “{}”: {} designs, each on the same {} futures", result.text("model"),
                         format_count(result.array("design").size()), format_count(result.number("paths"))));
  show_chosen_design(result, page);
  chart_designs(result, page);
  page.assumption("The net cost of cover is its first year's price less its expected recovery.");
  page.assumption(fmt::format(
      "The cover applies to {}. A layer's attachment and width are loss costs, and a stop loss's are loss ratios.",
      subject_in_words(result)));
  page.assumption("The model keeps its own loading and initial surplus.");
  page.assumption(
      "Errors cover the simulation alone. Losses that were fitted to a history are checked against it, and a warning "
      "says if they fail. A study's losses are taken as given.");
}

}  // namespace granary::report

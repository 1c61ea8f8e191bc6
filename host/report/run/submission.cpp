#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

constexpr std::size_t most_layers_drawn = 4;

Rows by_return_period(const Result& tails, const char* array, const std::vector<std::size_t>& amounts,
                      const NameInWords& in_words) {
  Rows rows{{"Model", "Amount"}};
  for (const double period : tails.numbers("return_period")) rows[0].push_back(format_count(period));
  for (std::string last; const std::size_t amount : amounts) {
    const std::string& model = tails.values<std::string>("model")[amount];
    const std::string& name = tails.values<std::string>("name")[amount];
    const bool is_recovery = tails.values<std::string>("kind")[amount] == "recovery";
    rows.push_back(
        {std::exchange(last, model) == model ? "" : in_words(model), is_recovery ? "paid by " + name : name});
    // What the rounding of floats leaves of a recovery of nothing.
    const double noise = 1e-5 * std::abs(tails.numbers("modelled_mean")[amount]);
    for (const double value : tails.row(array, amount))
      rows.back().push_back(format_money(std::abs(value) < noise ? 0 : value));
  }
  return rows;
}

void show_burn(const Result& tails, const NameInWords& in_words, Page& page) {
  const std::vector<std::size_t> treaties = first_few(positions_of(tails, "kind", "recovery"), most_listed);
  if (!tails.has("burn") || treaties.empty()) return;
  Rows rows{{"Model", "Treaty", "Years it paid", "Burn", "Modelled recovery"}};
  for (const std::size_t treaty : treaties) {
    const Numbers paid = tails.row("as_if", treaty);
    rows.push_back(
        {in_words(tails.values<std::string>("model")[treaty]), tails.values<std::string>("name")[treaty],
         fmt::format("{} of {}", std::ranges::count_if(paid, [](double amount) { return amount > 0; }), paid.size()),
         format_money(tails.numbers("burn")[treaty]), format_money(tails.numbers("modelled_mean")[treaty])});
  }
  page.table(rows, 2, "The burn is what a treaty would have paid a year, on average over the as-if history.");
  for (std::size_t drawn = 0; const std::size_t treaty : treaties) {
    const double attachment = tails.numbers("attachment")[treaty];
    if (std::isnan(attachment) || ++drawn > most_layers_drawn) continue;
    const Numbers years = tails.numbers("past_year");
    const Numbers subject = tails.row("as_if_subject", treaty);
    const double width = tails.numbers("width")[treaty];
    const double top = std::isfinite(width) ? attachment + width : std::max(attachment, std::ranges::max(subject));
    page.figure(
        Chart(in_words(tails.values<std::string>("model")[treaty]) + ": " + tails.values<std::string>("name")[treaty],
              {"Year", Unit::whole}, {"The treaty's subject", Unit::percent, false, 0})
            .band("The layer", {years.front(), years.back()}, {attachment, attachment}, {top, top})
            .points("As-if years", years, subject));
  }
}

}  // namespace

void show_submission(const Result& run, Page& page, const NameInWords& in_words) {
  if (!run.has("return_periods")) return;
  const Result& tails = run.group("return_periods");
  const std::vector<std::size_t> amounts = first_few(positions_of(tails, "model"), most_listed);
  page.heading("For a reinsurer");
  page.table(by_return_period(tails, "loss", amounts, in_words), 2,
             "The first year's claims and recoveries that are exceeded once in so many years. Gross less recoveries is "
             "net only where the treaties are on the claims themselves.");
  page.table(by_return_period(tails, "tail_mean", amounts, in_words), 2, "Their means in the years that exceed those.");
  show_burn(tails, in_words, page);
}

void show_regions_in_pool(const Result& run, Page& page) {
  if (!run.has("regions_in_pool")) return;
  const Result& regions = run.group("regions_in_pool");
  const std::vector<std::string> cases = distinct_labels(regions, "case");
  if (regions.array("region").size() == cases.size()) return;
  page.heading("How much steadier the pool is");
  std::vector<ShownArray> columns{{"Region", "name"},
                                  {"Liability", "liability"},
                                  {"Mean loss cost", "mean_loss_cost"},
                                  {"Coefficient of variation", "cv"}};
  if (regions.has("history_cv")) {
    columns.push_back({"The same in the as-if history", "history_cv"});
    page.paragraph(
        "The as-if history fills a region's missing years from the whole book's. For a region with few years of its "
        "own, the last column is therefore no evidence for the model.");
  }
  const RankedModels models(run);
  for (const std::string& name : cases) {
    const std::vector<std::size_t> own = positions_of(regions, "case", name);
    const Numbers spread = picked(regions.numbers("cv"), own);
    page.paragraph(fmt::format(
        "{}The pool's yearly loss cost has a deviation of {:.2f} times its mean; the regions' run from "
        "{:.2f} to {:.2f}.{}",
        cases.size() > 1 ? "Case “" + name + "”. " : "", regions.numbers("pool_cv")[own.front()],
        std::ranges::min(spread), std::ranges::max(spread),
        models.is_rejected(name) ? " The history rejects this case, so do not rely on the pool's figure." : ""));
    const Rows rows = array_table(regions, columns, first_few(own, most_listed));
    if (cases.size() > 1)
      page.details("Each region", rows);
    else
      page.table(rows);
  }
}

}  // namespace granary::report

#include "host/report/assess/assessed.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>

#include "host/base/core/words.hpp"
#include "host/report/assess/managed.hpp"
#include "host/report/assess/sensitivity.hpp"
#include "host/report/run/sections.hpp"

namespace granary::report {
namespace {

AssessedDesign recommended_design(const Result& result) { return {result, result.text("recommended")}; }

std::string loss_of_period(double period) {
  return period > 1 ? fmt::format("the {:g}-year loss", period) : "the ground";
}

std::string cover_in_words(const AssessedDesign& design) {
  if (!design.buys_cover()) return "buy no outside cover";
  const std::string periods = fmt::format("from {} to {}", loss_of_period(design["attachment_period"]),
                                          loss_of_period(design["exhaustion_period"]));
  if (std::isnan(design["attachment"])) return "let each buy cover " + periods;
  const char* subject =
      design.name().ends_with("ceded") ? "the ceded crops' yearly losses" : "the pool's yearly claims";
  return fmt::format("reinsure {} between {} and {} ({})", subject, format_money(design["attachment_amount"]),
                     format_money(design["attachment_amount"] + design["limit"]), periods);
}

std::string structure_in_words(const Result& result, const AssessedDesign& design) {
  const std::size_t regions = result.group("members").array("region").size();
  if (regions == 1)
    return design.name().starts_with("layer") ? "Keep a second fund for a layer of the losses" : "Keep one fund";
  if (design.name().starts_with("alone")) return "Let each region keep its own fund";
  if (design.name().starts_with("layer")) return "Let each region keep its own fund, pool a layer of their losses";
  return fmt::format("Pool the {} regions in one fund", regions);
}

std::string saving_in_words(const Result& result) {
  const AssessedDesign best = recommended_design(result);
  const AssessedDesign alone(result, "alone");
  std::string text = fmt::format("It costs {} a year over the expected claims of {}, counting capital at {:g}%.",
                                 format_money(best["yearly_cost"]), format_money(result.number("expected_claims")),
                                 100 * result.number("cost_of_capital"));
  if (best.name() != "alone" && result.group("members").array("region").size() > 1)
    text +=
        fmt::format(" That is {} a year less than each region alone and without cover, which would need {} of capital.",
                    format_money(alone["extra_cost"]), format_money(alone["capital"]));
  const AssessedDesign covered(result, "alone with cover");
  const bool named_as_next = designs_by_cost(result).at(1).name() == covered.name();
  if (!best.name().starts_with("alone") && !named_as_next && result.group("members").array("region").size() > 1)
    text += fmt::format(" If each bought cover, the saving would be {}.", format_money(covered["extra_cost"]));
  return text;
}

std::string price_in_words(const Result& result) {
  for (const AssessedDesign& design : designs_by_cost(result)) {
    if (!design.buys_cover()) continue;
    const bool chosen = design.name() == result.text("recommended");
    const std::string price =
        fmt::format("is taken to cost {} for an expected recovery of {}. That is an assumption, not a quote",
                    format_money(design["cover_cost"]), format_money(design["expected_recovery"]));
    if (!chosen)
      return fmt::format("The best cover found {}: it would pay its way below {}.", price,
                         format_money(design["break_even"]));
    const AssessedDesign bare(result, design.name().substr(0, design.name().find(" with cover")));
    const AssessedDesign next = designs_by_cost(result).at(1);
    const std::string overtaken = next.name() == bare.name()
                                      ? ""
                                      : fmt::format("above {} the next design wins, and ",
                                                    format_money(design["cover_cost"] + next["extra_cost"]));
    return fmt::format(
        "The cover would pay in {} of years, and {}: {}at {} it saves nothing. With no cover, the capital is {}.",
        format_percent(1 / design["attachment_period"], 0), price, overtaken, format_money(design["break_even"]),
        format_money(bare["capital"]));
  }
  return {};
}

std::string range_in_words(const Result& result) {
  const AssessedDesign best = recommended_design(result);
  const std::size_t years = result.group("checks").array("past_year").size();
  if (!result.has("refit"))
    return fmt::format(
        "No refits were made, so the capital shows none of the doubt that comes from having only {} years.", years);
  const double doubt = best["capital_with_doubt"];
  return fmt::format(
      "Refitted to other draws of the {} years, this model needs a capital from {} to {} (nine refits in ten). One "
      "capital for all the refits together, with premiums never corrected, would be {}.",
      years, format_money(best["capital_refit_low"]), format_money(best["capital_refit_high"]),
      std::isnan(doubt) ? "more than can be measured" : format_money(doubt));
}

// Cover and capital replace each other at almost the same cost, so the capital means little apart from its attachment.
std::string retention_in_words(const Result& result) {
  if (!result.has("retentions")) return {};
  const AssessedDesign best = recommended_design(result);
  const Result& tried = result.group("retentions");
  const Numbers periods = tried.numbers("attachment_period");
  const Numbers costs = tried.numbers("yearly_cost");
  std::vector<std::size_t> others = positions_of(tried, "retention");
  std::erase_if(others, [&](std::size_t i) { return periods[i] == best["attachment_period"]; });
  if (others.empty()) return {};
  const std::size_t next = std::ranges::min(others, {}, [&](std::size_t i) { return costs[i]; });
  return fmt::format("Cover from {} instead would need a capital of {}, and cost {} more.",
                     loss_of_period(periods[next]), format_money(tried.numbers("capital")[next]),
                     format_percent(costs[next] / best["yearly_cost"] - 1, 1));
}

std::string search_limit_in_words(const AssessedDesign& design) {
  if (!(design["on_bound"] > 0)) return {};
  return design["attachment_period"] > 1 ? "The search goes no higher than the 250-year loss."
                                         : "The search goes no lower than the ground.";
}

std::string in_one_paragraph(std::vector<std::string> sentences) {
  std::erase(sentences, "");
  return fmt::format("{}", fmt::join(sentences, " "));
}

std::string rival_in_words(const Result& result) {
  const std::vector<AssessedDesign> designs = designs_by_cost(result);
  const Estimate gap = designs.at(1).estimate("extra_cost");
  const std::string share =
      result.has("refit") ? fmt::format("This design is the cheapest in {} of {} refits. ",
                                        format_percent(designs[0]["cheapest_share"], 0), result.array("refit").size())
                          : "";
  if (!(gap.value > normal_95 * gap.se))
    return fmt::format("{}The simulation cannot tell its cost from that of the next, “{}”.", share, designs[1].title());
  return fmt::format("{}The next, “{}”, costs {} a year more ({}).", share, designs[1].title(), format_money(gap.value),
                     format_percent(gap.value / designs[0]["yearly_cost"], 0));
}

std::string fit_in_words(const Result& result) {
  const Result& check = result.group("checks");
  const auto at = [&](const char* array) { return check.numbers(array).front(); };
  std::string text =
      fmt::format("The loss model gives a mean loss cost of {} and a deviation of {}; the history has {} and {}.",
                  format_percent(at("model_mean"), 1), format_percent(at("model_sd"), 1),
                  format_percent(at("history_mean"), 1), format_percent(at("history_sd"), 1));
  if (!result.has("backtest")) return text + " It was not backtested.";
  const Result& test = result.group("backtest");
  return text + fmt::format(" Fitted to earlier years alone, its 90% interval held {} of {} later ones.",
                            test.count("years") - test.count("outside"), test.count("years"));
}

}  // namespace

AssessedDesign::AssessedDesign(const Result& result, const std::string& name)
    : result_(result), index_(positions_of(result, "design", name).at(0)) {}

std::vector<AssessedDesign> designs_by_cost(const Result& result) {
  std::vector<std::string> names = result.values<std::string>("design");
  std::ranges::stable_sort(names, {},
                           [&](const std::string& name) { return AssessedDesign(result, name)["yearly_cost"]; });
  std::vector<AssessedDesign> designs;
  designs.reserve(names.size());
  for (const std::string& name : names) designs.emplace_back(result, name);
  return designs;
}

std::string failure_in_words(const Result& result) {
  if (result.count("supported") != 0) return {};
  const Result& check = result.group("checks");
  const bool rejected = check.values<std::string>("verdict").front() == "rejected";
  const Result& test = rejected ? check : result.group("backtest");
  const auto count = [&](const char* name) { return rejected ? test.numbers(name).front() : test.number(name); };
  return fmt::format(
      "The loss model fails its {}: {} of {} years lie outside its central 90%, where about {:.0f} should. "
      "Nothing below is sure, and no design is recommended on this evidence.",
      rejected ? "check against the history" : "backtest", count("outside"), count("years"), 0.1 * count("years"));
}

std::string recommendation_in_words(const Result& result) {
  const AssessedDesign best = recommended_design(result);
  const bool one_fund = best.name().starts_with("pool") ||
                        (best.name().starts_with("alone") && result.group("members").array("region").size() == 1);
  return fmt::format("{}{}, {}, and hold {} of capital{}. {} then lasts {} years in {:g}% of the simulated futures.",
                     result.count("supported") != 0 ? "" : "On that model alone, the cheapest course is this. ",
                     structure_in_words(result, best), cover_in_words(best), format_money(best["capital"]),
                     one_fund ? "" : " in all", one_fund ? "The fund" : "Each fund", result.count("years"),
                     100 * result.number("target_survival"));
}

std::vector<std::string> assessment_findings(const Result& result) {
  std::vector<std::string> findings{
      saving_in_words(result),
      range_in_words(result),
      in_one_paragraph({rival_in_words(result), retention_in_words(result)}),
      in_one_paragraph({price_in_words(result), search_limit_in_words(recommended_design(result))}),
      fit_in_words(result),
      in_one_paragraph({time_pattern_in_words(result), sensitivity_in_words(result)}),
      managed_in_words(result)};
  std::erase(findings, "");
  return findings;
}

Rows design_rows(const Result& result) {
  Rows rows{{"Design", "Capital", "Net cost of cover", "Yearly cost"}};
  if (result.has("refit")) rows[0].emplace_back("Cheapest in");
  if (result.has("survival")) rows[0].push_back("Survival on " + format_money(result.number("given_capital")));
  for (const AssessedDesign& design : designs_by_cost(result)) {
    rows.push_back({design.title(), format_money(design["capital"]), format_money(design["net_cost"]),
                    format_money(design["yearly_cost"])});
    if (result.has("refit")) rows.back().push_back(format_percent(design["cheapest_share"], 0));
    if (result.has("survival")) rows.back().push_back(with_error(design.estimate("survival"), "fraction"));
  }
  return rows;
}

Rows capital_range_rows(const Result& result) {
  Rows rows{{"Design", "As fitted", "Refits, 5%", "Refits, 95%", "With wrong premiums too", "From past years alone"}};
  for (const AssessedDesign& design : designs_by_cost(result))
    rows.push_back({design.title(), with_error(design.estimate("capital"), "money"),
                    format_money(design["capital_refit_low"]), format_money(design["capital_refit_high"]),
                    format_money(design["capital_with_doubt"]), format_money(design["capital_from_past_years"])});
  return rows;
}

Rows cover_rows(const Result& result) {
  Rows rows{{"Design", "Return periods", "Attachment", "Limit", "Cost", "Expected recovery", "Rate on line",
             "Loss on line", "Break-even cost"}};
  for (const AssessedDesign& design : designs_by_cost(result))
    if (design.buys_cover())
      rows.push_back({design.title(),
                      fmt::format("{:g} to {:g}{}", design["attachment_period"], design["exhaustion_period"],
                                  design["on_bound"] > 0 ? " *" : ""),
                      format_money(design["attachment_amount"]), format_money(design["limit"]),
                      format_money(design["cover_cost"]), format_money(design["expected_recovery"]),
                      format_percent(design["rate_on_line"], 1), format_percent(design["loss_on_line"], 1),
                      format_money(design["break_even"])});
  return rows;
}

Rows retention_rows(const Result& result) {
  const Result& tried = result.group("retentions");
  const double chosen = recommended_design(result)["attachment_period"];
  Rows rows{{"Cover from", "Capital", "Yearly cost"}};
  for (std::size_t i = 0; const double period : tried.numbers("attachment_period")) {
    rows.push_back({loss_of_period(period) + (period == chosen ? " (chosen)" : ""),
                    format_money(tried.numbers("capital")[i]), format_money(tried.numbers("yearly_cost")[i])});
    ++i;
  }
  return rows;
}

Rows member_rows(const Result& result, std::size_t most) {
  const Result& members = result.group("members");
  const std::vector<std::size_t> largest =
      largest_first(positions_of(members, "region"), members.numbers("capital_alone"));
  return array_table(members,
                     {{"Region", "region"},
                      {"Expected claims", "expected_claims"},
                      {"Premium", "premium"},
                      {"Capital", "capital"},
                      {"Capital alone", "capital_alone"},
                      {"Saving a year", "saving"}},
                     first_few(largest, most));
}

}  // namespace granary::report

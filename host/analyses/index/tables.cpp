#include "host/analyses/index/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/core/estimate_text.hpp"
#include "host/models/copula/pair.hpp"

namespace granary::index {
namespace {

std::string estimate_text(const Result& sample, const std::string& name, Basis basis) {
  return format_estimate({sample.numbers(name).at(basis), sample.numbers(name + "_se").at(basis)});
}

}  // namespace

std::string describe_dependence(const Result& result) {
  const Result& all = result.group("all");
  return fmt::format("{} pairs of {} and {}: Kendall's tau is {}, and Spearman's rho {}. The cover is for {}.",
                     format_count(all.array("record").size()), result.text("index"), result.text("yield"),
                     format_number(all.number("kendall")), format_number(all.number("spearman")), result.text("peril"));
}

Rows normality_rows(const Result& sample) {
  Rows rows{{"Normality of", "KS", "p", "AD", "p"}};
  for (const Result& margin : sample.group("margins").groups()) {
    rows.push_back({margin.text("variable")});
    for (const char* name : {"normal_ks", "normal_ks_p", "normal_ad", "normal_ad_p"})
      rows.back().push_back(format_number(margin.number(name), 3));
  }
  return rows;
}

Rows copula_rows(const Result& sample) {
  Rows rows{{"Copula", "rho", "df", "Log-likelihood", "AIC", "RMSE", "Tail dependence"}};
  const std::vector<std::string>& names = sample.values<std::string>("copula");
  for (std::size_t i = 0; i < names.size(); ++i) {
    rows.push_back({names[i] + (names[i] == sample.text("chosen_copula") ? " (chosen)" : "")});
    for (const char* name : {"rho", "df", "loglik", "aic", "rmse", "tail_dependence"})
      rows.back().push_back(format_amount(sample.numbers(name).at(i)));
    if (std::isnan(sample.numbers("rho").at(i)))
      rows.back()[1] = "theta " + format_amount(sample.numbers("theta").at(i));
    if (sample.numbers("df").at(i) >= most_df) rows.back()[2] += " (limit)";
  }
  return rows;
}

Rows band_rows(const Result& sample) {
  Rows rows{{"Band"}};
  for (const double band : sample.numbers("band")) rows.push_back({format_count(band)});
  for (const auto& [name, header] : {std::pair{"trigger", "Trigger"},
                                     {"payout", "Payout"},
                                     {"band_probability", "Fitted probability"},
                                     {"observation_share", "Share of records"},
                                     {"loss_share", "Share of loss"},
                                     {"band_premium", "Band premium"}}) {
    if (!sample.has(name)) continue;
    rows[0].emplace_back(header);
    const std::vector<double> values = sample.numbers(name);
    for (std::size_t band = 0; band < values.size(); ++band) rows.at(band + 1).push_back(format_amount(values[band]));
  }
  rows.emplace_back(rows[0].size());
  rows.back().front() = "All";
  rows.back().back() = format_amount(sample.number("premium"));
  return rows;
}

Rows payout_rows(const Result& sample) {
  Rows rows{{fmt::format("A poor yield is under {}", format_amount(sample.number("poor_yield"))), "Simulated",
             "Integrated", "Observed"}};
  for (const auto& [name, label] : {std::pair{"expected_payout", "Expected payout"},
                                    {"payout_probability", "Probability of a payout"},
                                    {"poor_unpaid", "Share of poor yields unpaid"},
                                    {"good_paid", "Share of good yields paid"}})
    rows.push_back({label, estimate_text(sample, name, simulated_basis), estimate_text(sample, name, integrated_basis),
                    estimate_text(sample, name, observed_basis)});
  return rows;
}

Rows region_rows(const Result& regions) {
  Rows rows{
      {"Region", "Pairs", "Kendall", "Copula", "rho", "Band premium", "Expected payout", "Poor unpaid", "Good paid"}};
  for (const Result& region : regions.groups()) {
    const std::string& copula = region.text("chosen_copula");
    const std::vector<std::string>& fitted = region.values<std::string>("copula");
    const std::size_t chosen = std::ranges::find(fitted, copula) - fitted.begin();
    rows.push_back({region.text("region"), format_count(region.array("record").size()),
                    format_number(region.number("kendall"), 3), copula,
                    format_number(region.numbers("rho").at(chosen), 3), format_amount(region.number("premium"))});
    for (const char* name : {"expected_payout", "poor_unpaid", "good_paid"})
      rows.back().push_back(estimate_text(region, name, simulated_basis));
  }
  return rows;
}

}  // namespace granary::index

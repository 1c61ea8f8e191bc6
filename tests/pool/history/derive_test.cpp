#include "host/pool/history/derive.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/stats/ranks.hpp"
#include "host/base/tables/table.hpp"
#include "host/pool/study/read.hpp"
#include "tests/support/support.hpp"

namespace granary::history {
namespace {

using Costs = std::vector<double>;

/// A history to 2020, built a unit at a time. An absent loss cost is a year without liability.
class Ledger {
 public:
  Ledger& unit(const std::string& region, const std::string& crop, const Costs& costs, double last = 1000,
               double slope = 0) {
    for (std::size_t i = 0; i < costs.size(); ++i) {
      const double ago = costs.size() - 1 - i;
      const double liability = last - slope * ago;
      if (!std::isnan(costs[i]))
        csv_ += fmt::format("{},{},{},{},{},{}\n", 2020 - ago, region, crop, liability, liability * costs[i],
                            liability / 8);
    }
    return *this;
  }

  Derivation derive(const DeriveOptions& options = {}) {
    const test::Folder folder;
    const Split split{UnitKind::crop, {"rye"}};
    return {read_history({folder.write("history.csv", csv_)}, {}, notes_), split, split, options, notes_};
  }

  [[nodiscard]] std::string noted() const {
    std::string text;
    for (const Note& note : notes_.all()) text += note.text + "\n";
    return text;
  }

 private:
  std::string csv_ = "year,region,crop,liability,indemnity,premium\n";
  Notes notes_;
};

Costs varied(std::size_t years, double phase) {
  Costs costs(years);
  for (std::size_t i = 0; i < years; ++i) costs[i] = 0.06 * std::exp(std::sin(phase * (i + 1) * (i + 2)));
  return costs;
}

std::vector<std::string> model_names(const Case& owner) {
  std::vector<std::string> names;
  names.reserve(owner.models.size());
  for (const Model& model : owner.models) names.push_back(model.name);
  return names;
}

TEST(Derive, MakesTheFourCasesAsAValidStudy) {
  const Study study = Ledger()
                          .unit("A", "oats", varied(20, 1))
                          .unit("A", "rye", varied(20, 2))
                          .unit("West", "oats", varied(20, 3))
                          .derive()
                          .study();
  using Names = std::vector<std::string>;
  EXPECT_EQ(model_names(study.cases[0]), (Names{"1", "2", "region A", "West"}));
  EXPECT_EQ(model_names(study.cases[1]), (Names{"1-split", "3"}));
  EXPECT_EQ(model_names(study.cases[2]), (Names{"A", "B", "C"}));
  EXPECT_EQ(model_names(study.cases[3]), (Names{"AA", "BB", "CC"}));
  EXPECT_EQ(study.cases[2].shock.loss_cost, 0.25);
  EXPECT_EQ(study.cases[3].shock.probability, 0);
  EXPECT_EQ(study.cases[3].series[1].label(), "A/ceded");
  EXPECT_EQ(study.cases[0].series[0].premium_rate, 0.125);
  EXPECT_EQ(to_toml(parse_study(to_toml(study), "derived")), to_toml(study));
}

TEST(Derive, ZerosAreAMassAndAYearWithoutLiabilityIsNoObservation) {
  const Costs costs{0, 0, 0.004, 0.012, 0, 0.031, absent, 0.02, 0.055, 0.009, 1.4};
  Ledger ledger;
  ledger.unit("N", "oats", costs).unit("S", "oats", varied(11, 1));
  const Series series = ledger.derive({.margins = {{"exponential"}}}).study().cases[0].series[0];
  EXPECT_EQ(series.zero_probability, 0.3);
  EXPECT_NEAR(series.parameters.at("scale"), 1.131 / 7, 1e-8);
  EXPECT_TRUE(test::mentions(ledger.noted(), {"clamped 1 of", "model C is left out"}));
}

TEST(Derive, ThinSeriesFallBackAndKeepTheirLiability) {
  Ledger ledger;
  ledger.unit("N", "oats", varied(20, 1)).unit("N", "rye", varied(9, 2), 70).unit("S", "oats", Costs(20, 0.05), 30);
  ledger.unit("W", "oats", {0.1, 0.2, 0.3, absent});
  const Study study = ledger.derive({.trend = Trend::flat}).study();
  const std::vector<Series>& split = study.cases[2].series;
  ASSERT_EQ(split.size(), 3U);
  EXPECT_EQ(split[1].parameters, study.cases[0].series[0].parameters);
  EXPECT_NE(split[2].parameters, split[1].parameters);
  EXPECT_EQ(split[1].liability + split[2].liability, 100);
  EXPECT_TRUE(test::mentions(ledger.noted(), {"the region's distribution", "N/ceded", "the whole pool's", "S/retained",
                                              "liability in the last year: W"}));
}

TEST(Derive, ANearlyConstantHistoryFitsAndAConstantOneIsNamed) {
  const Series near = Ledger().unit("N", "oats", {0.28, 0.29, 0.30, 0.31, 0.32}).derive().study().cases[0].series[0];
  EXPECT_NEAR(Distribution(near.family, near.parameters).mean(), 0.3, 1e-3);
  EXPECT_TRUE(test::mentions(test::rejection([] { Ledger().unit("Yukon", "oats", Costs(15, 0.1)).derive(); }),
                             {"Yukon", "constant"}));
}

TEST(Derive, LiabilityFollowsEachTrend) {
  // Liabilities of 0, 0, 0, 100, 100 in the first series: the line is 40 + 30 (t - 2018).
  Ledger ledger;
  ledger.unit("N", "oats", {absent, absent, absent, 0.1, 0.2}, 100).unit("S", "oats", varied(5, 1), 50, -200);
  const auto first = [&](Trend trend) { return ledger.derive({.trend = trend}).study().cases[0].series; };
  ASSERT_EQ(first(Trend::line).size(), 1U);
  EXPECT_EQ(first(Trend::line)[0].liability, 130);
  EXPECT_NEAR(first(Trend::line)[0].liability_growth, 30.0 / 130, 1e-8);
  EXPECT_TRUE(test::mentions(ledger.noted(), {"N (+30%)", "reaches zero by year 1"}));
  EXPECT_EQ(first(Trend::flat)[1].liability, 50);
  EXPECT_EQ(first(Trend::flat)[1].liability_growth, 0);
  // And 10, 10, 40 have a slope of 15.
  Ledger late;
  late.unit("N", "oats", varied(3, 1), 10).unit("N", "rye", {0.1}, 30);
  EXPECT_EQ(late.derive({.trend = Trend::anchored}).study().cases[0].series[0].liability, 55);
}

TEST(Derive, SpearmanUsesCommonYearsAndAcceptsADuplicate) {
  Costs gappy = varied(16, 2);
  gappy[1] = gappy[7] = absent;
  gappy[3] = gappy[4] = gappy[9] = 0;
  Ledger ledger;
  ledger.unit("A", "oats", varied(16, 1))
      .unit("B", "oats", gappy)
      .unit("C", "oats", varied(16, 1))
      .unit("D", "oats", varied(8, 1));
  const auto matrix = ledger.derive().study().cases[3].dependence.spearman;
  Costs full = varied(16, 1);
  for (Costs* costs : {&full, &gappy})
    for (const int year : {7, 1}) costs->erase(costs->begin() + year);
  EXPECT_NEAR(matrix[1][0], spearman(full, gappy), 1e-8);
  EXPECT_EQ(matrix[0][2], 1);
  EXPECT_EQ(matrix[0][3], 0);
  EXPECT_TRUE(test::mentions(ledger.noted(), {"0 for 3 of the pairs"}));
}

TEST(Derive, AResampleIsTheFitOfThoseYearsOnTheSameLiabilities) {
  const Costs north = varied(14, 1);
  const Costs south = varied(14, 2);
  const Derivation derivation = Ledger().unit("N", "oats", north, 1000, 20).unit("S", "rye", south).derive();
  std::vector<std::size_t> years(14);
  std::iota(years.begin(), years.end(), 0);
  EXPECT_EQ(to_toml(derivation.resampled(years)), to_toml(derivation.study()));

  years = {3, 3, 0, 5, 13, 8, 8, 8, 1, 11, 2, 2, 7, 6};
  Costs picked[2];
  for (const std::size_t year : years) {
    picked[0].push_back(north[year]);
    picked[1].push_back(south[year]);
  }
  const Case expected = Ledger().unit("N", "oats", picked[0]).unit("S", "rye", picked[1]).derive().study().cases[3];
  const Case found = derivation.resampled(years).cases[3];
  EXPECT_EQ(found.series[0].parameters, expected.series[0].parameters);
  EXPECT_EQ(found.dependence.spearman, expected.dependence.spearman);
  EXPECT_EQ(found.series[0].liability, 1020);
  EXPECT_EQ(derivation.resampled(std::vector<std::size_t>(14, 2)).cases[0].series[0].parameters,
            derivation.study().cases[0].series[0].parameters);
}

TEST(Derive, UsStateFitsAgreeWithScipy) {
  REQUIRE_SHARED("reference/us_state_fits.csv");
  REQUIRE_SHARED("data/crop/rma_sob_state_crop_1989_2024.csv");
  Notes notes;
  const History us =
      read_history({test::shared("data/crop/rma_sob_state_crop_1989_2024.csv")}, {.last_year = 2023}, notes);
  const std::vector<SeriesHistory> states = sum_series(us, Years(us));
  const Table known = read_table(test::shared("reference/us_state_fits.csv"), notes);
  ASSERT_EQ(known.rows(), 3 * states.size());
  for (std::size_t row = 0; row < known.rows(); ++row) {
    const auto figure = [&](const char* name) { return known.numbers(known.column(name))[row]; };
    const std::string family(known.cell(row, known.column("family")));
    const SeriesHistory& state = *std::ranges::find(states, known.cell(row, 0), &SeriesHistory::region);
    const Margin margin = fit_margin(state.loss_costs(), {{family}});
    const fit::Fit& fit = margin.fits[0];
    SCOPED_TRACE(state.region + " " + family);
    EXPECT_EQ(margin.years, figure("years"));
    EXPECT_EQ(margin.zero_years, figure("zero_years"));
    EXPECT_NEAR(fit.distribution->values()[0] / figure("shape"), 1, 1e-5);
    EXPECT_NEAR(fit.distribution->values()[1] / figure("scale"), 1, 1e-5);
    EXPECT_NEAR(fit.loglik, figure("loglik"), 1e-5);
    EXPECT_NEAR(fit.ks, figure("ks"), 1e-5);
    EXPECT_NEAR(fit.ad, figure("ad"), 1e-4);
  }
}

}  // namespace
}  // namespace granary::history

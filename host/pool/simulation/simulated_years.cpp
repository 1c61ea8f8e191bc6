#include "host/pool/simulation/simulated_years.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "host/base/tables/csv.hpp"
#include "host/pool/simulation/one_year.hpp"

namespace granary::pool {
namespace {

// Oasis's codes for all samples ranked together, and for a year's total loss and its tail mean.
constexpr int full_uncertainty = 2;
constexpr int aggregate_loss = 3;
constexpr int aggregate_tail_mean = 4;

// The loss of return period N / k is the kth largest of N.
void put_exceedance(std::vector<double> amounts, std::size_t summary, CsvWriter& csv) {
  std::ranges::sort(amounts, std::greater());
  for (const int type : {aggregate_loss, aggregate_tail_mean}) {
    std::size_t last_rank = 0;
    for (const std::size_t period : {10'000, 5000, 1000, 500, 250, 200, 150, 100, 75, 50, 30, 25, 20, 10, 5, 2}) {
      const std::size_t rank = amounts.size() / period;
      if (rank == last_rank) continue;
      last_rank = rank;
      const double tail_mean = std::accumulate(amounts.data(), amounts.data() + rank, 0.0) / rank;
      csv.number(summary).number(full_uncertainty).number(type).number(static_cast<double>(amounts.size()) / rank);
      csv.digits(fmt::format("{}", static_cast<float>(type == aggregate_loss ? amounts[rank - 1] : tail_mean)))
          .end_row();
    }
  }
}

}  // namespace

YearLosses simulate_years(const LossTables& tables, u64 seed, std::size_t years, Device& device,
                          const Progress& progress) {
  const std::size_t series = tables.curves.size();
  OneYear pass(tables);
  // About a centre of 0 and with a small unit, a code keeps a float's precision, and no loss stays exactly 0.
  for (u32 i = 0; i < series; ++i) pass.plain_row(pass.program().sum({{i, 0, unlimited, {1}}}), 0, tables.mean[i] / 64);
  const Experiment experiment = pass.experiment(seed, Purpose::written_years, true);
  const std::size_t batch = padded((std::size_t{1} << 22) / series);
  YearLosses drawn{std::vector<float>(years * series)};
  for (std::size_t first = 0; first < years; first += batch) {
    const auto count = static_cast<u32>(std::min(batch, years - first));
    const std::vector<std::vector<u32>> codes = record_paths(device, experiment, first, count);
    for (std::size_t i = 0; i < series; ++i)
      for (u32 year = 0; year < count; ++year)
        drawn.loss_costs[(first + year) * series + i] =
            static_cast<float>(std::clamp(decode(experiment.layout.axes()[i], codes[i][year]), 0.0, tables.largest(i)));
    if (progress) progress("years", first + count, years);
  }
  return drawn;
}

std::string plain_year_table(const YearLosses& years, const std::vector<Series>& series) {
  std::vector<std::string> header{"year"};
  for (const Series& each : series) header.push_back(each.label());
  CsvWriter csv(header);
  for (std::size_t year = 0; year < years.loss_costs.size() / series.size(); ++year) {
    csv.digits(std::to_string(year + 1));
    for (std::size_t i = 0; i < series.size(); ++i)
      csv.digits(fmt::format("{}", years.loss_costs[year * series.size() + i]));
    csv.end_row();
  }
  return csv.str();
}

std::string oasis_period_table(const YearLosses& years, const std::vector<Series>& series) {
  CsvWriter csv({"Period", "PeriodWeight", "EventId", "Year", "Month", "Day", "Hour", "Minute", "SummaryId", "SampleId",
                 "Loss", "ImpactedExposure"});
  const std::size_t count = years.loss_costs.size() / series.size();
  for (std::size_t year = 0; year < count; ++year) {
    const std::string period = std::to_string(year + 1);
    for (std::size_t i = 0; i < series.size(); ++i) {
      const auto loss = static_cast<float>(years.loss_costs[year * series.size() + i] * series[i].liability);
      if (loss == 0) continue;
      csv.digits(period).number(1.0 / count).digits(period).digits(period);
      csv.digits("1").digits("1").digits("0").digits("0");  // The year's one event falls at its start.
      csv.digits(std::to_string(i + 1))
          .digits("1")
          .digits(fmt::format("{}", loss))
          .number(series[i].liability)
          .end_row();
    }
  }
  return csv.str();
}

std::string oasis_exceedance_table(const YearLosses& years, const std::vector<Series>& series) {
  CsvWriter csv({"SummaryId", "EPCalc", "EPType", "ReturnPeriod", "Loss"});
  std::vector<double> together(years.loss_costs.size() / series.size());
  for (std::size_t i = 0; i < series.size(); ++i) {
    std::vector<double> amounts(together.size());
    for (std::size_t year = 0; year < amounts.size(); ++year) {
      amounts[year] = years.loss_costs[year * series.size() + i] * series[i].liability;
      together[year] += amounts[year];
    }
    put_exceedance(std::move(amounts), i + 1, csv);
  }
  put_exceedance(std::move(together), series.size() + 1, csv);
  return csv.str();
}

}  // namespace granary::pool

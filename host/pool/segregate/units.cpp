#include "host/pool/segregate/units.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/stats/describe.hpp"
#include "host/base/stats/solve.hpp"
#include "host/pool/history/as_if.hpp"

namespace granary::segregate {
namespace {

constexpr double layer_width = 0.10;
constexpr double layer_part = 0.10;  ///< Of the unit's mean loss cost: a loss elimination ratio of 0.90.

Unit describe_unit(const history::SeriesHistory& sums, const std::vector<double>& whole, std::size_t training_years) {
  const std::vector<double> observed = sums.loss_costs();
  Unit unit{.liability = sums.liability[training_years - 1],
            .loss_costs = history::fill_gaps(observed, whole, training_years)};
  for (std::size_t year = 0; year < training_years; ++year) unit.years += !std::isnan(observed[year]);
  const auto training = std::span(unit.loss_costs).first(training_years);
  unit.mean = mean_of(training);
  unit.cv = unit.mean > 0 ? deviation_of(training) / unit.mean : 0;
  return unit;
}

/// Where the layer pays its part of the losses. At 0 it pays at least that, because no loss cost exceeds 1.
double attachment_for(std::span<const double> loss_costs) {
  const auto excess = [&](double attachment) {
    double sum = 0;
    for (const double x : loss_costs) sum += std::clamp(x - attachment, 0.0, layer_width) - layer_part * x;
    return sum;
  };
  return excess(0) > 0 ? find_root(excess, 0, 1) : 0;
}

/// Makes the squared length the sample variance.
void centre(std::span<double> values) {
  const double mean = mean_of(values);
  for (double& value : values) value = (value - mean) / std::sqrt(values.size() - 1.0);
}

}  // namespace

Units gather_units(const history::History& history, const history::Years& years, history::UnitKind kind,
                   std::size_t training_years) {
  const bool by_region = kind == history::UnitKind::region_crop;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<const history::Record*>> records;
  for (const history::Record& record : history.records)
    records[{by_region ? record.region : 0, record.crop}].push_back(&record);
  const std::vector<double> whole = sum_pool(history, years).loss_costs();
  Units units{.training_years = training_years};
  double total = 0;
  for (const auto& [key, own] : records) {
    history::SeriesHistory sums({}, {}, years.size());
    for (const history::Record* record : own) years.add(*record, sums);
    if (sums.liability[training_years - 1] == 0) {
      ++units.discontinued;
      continue;
    }
    Unit& unit = units.list.emplace_back(describe_unit(sums, whole, training_years));
    unit.name = unit_name(history, *own.front(), kind);
    unit.region = by_region ? history.regions[key.first] : "";
    unit.crop = history.crops[key.second];
    units.filled += training_years - unit.years;
    units.clamped += sums.clamped();
    total += unit.liability;
  }
  for (Unit& unit : units.list) unit.weight = unit.liability / total;
  return units;
}

Problem pose(const Units& units, Goal goal, std::size_t first, std::size_t end) {
  Problem problem{std::vector<double>(end - first)};
  for (const Unit& unit : units.list) {
    const double attachment =
        goal == Goal::net ? attachment_for(std::span(unit.loss_costs).first(units.training_years)) : 0;
    for (std::size_t year = first; year < end; ++year) {
      const double x = unit.loss_costs[year];
      const double cedable = goal == Goal::net ? std::clamp(x - attachment, 0.0, layer_width) : x;
      problem.offset[year - first] += unit.weight * (x - cedable);
      problem.columns.push_back(unit.weight * cedable);
    }
    centre(std::span(problem.columns).last(end - first));
    problem.weights.push_back(unit.weight);
  }
  centre(problem.offset);
  return problem;
}

}  // namespace granary::segregate

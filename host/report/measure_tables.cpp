#include "host/report/measure_tables.hpp"

#include <fmt/format.h>

namespace granary::report {
namespace {

std::string with_target(const char* heading, const Result& result) {
  return fmt::format(fmt::runtime(heading), fmt::format("{:g}%", 100 * result.number("target_survival")));
}

bool shows_error(const pool::Measure& measure) { return measure.units == std::string("fraction"); }

bool fits(const pool::Measure& measure, Width width) { return width == Width::page || *measure.short_heading != 0; }

}  // namespace

std::vector<pool::Measure> stored_measures(const Result& group, pool::Shown where, Width width) {
  std::vector<pool::Measure> measures = pool::measures(where);
  std::erase_if(measures,
                [&](const pool::Measure& measure) { return !group.has(measure.name) || !fits(measure, width); });
  return measures;
}

std::string short_heading(const pool::Measure& measure, const Result& result) {
  return with_target(measure.short_heading, result);
}

std::string long_heading(const pool::Measure& measure, const Result& result) {
  return with_target(measure.heading, result);
}

std::vector<ShownArray> side_by_side_columns(const Result& result) {
  std::vector<ShownArray> columns;
  for (const pool::Measure& measure : stored_measures(result, pool::Shown::side_by_side, Width::page))
    columns.push_back({long_heading(measure, result), measure.name, shows_error(measure)});
  return columns;
}

std::string measure_cell(const pool::Measure& measure, Estimate figure) {
  return shows_error(measure) ? with_error(figure, measure.units) : in_units(figure.value, measure.units);
}

Estimate estimate_at(const Result& group, const std::string& name, std::size_t cell) {
  const std::string error = pool::error_name(group, name);
  return {group.values<double>(name).at(cell), group.has(error) ? group.values<double>(error).at(cell) : absent};
}

Rows measure_rows(const Result& run, const std::vector<std::size_t>& models, Width width) {
  Rows rows{{"Model"}};
  for (const std::size_t model : models) rows.push_back({run.values<std::string>("model").at(model)});
  for (const pool::Measure& measure : pool::measures(pool::Shown::ranking)) {
    if (!fits(measure, width) || !pool::LastYear(run, 0).has(measure.name)) continue;
    rows[0].push_back(width == Width::page ? long_heading(measure, run) : short_heading(measure, run));
    for (std::size_t i = 0; i < models.size(); ++i)
      rows[i + 1].push_back(measure_cell(measure, pool::LastYear(run, models[i]).estimate(measure.name)));
  }
  return rows;
}

std::string device_time_and_digest(const Result& result) {
  const std::string time = result.has("seconds") ? fmt::format(" in {:.2f} s", result.number("seconds")) : "";
  return fmt::format("{}{}. Digest {}", result.text("device"), time, result.text("digest"));
}

}  // namespace granary::report

#include "host/analyses/rank/run.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "host/analyses/rank/cluster.hpp"
#include "host/analyses/rank/interpolate.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"

namespace granary::rank {
namespace {

TimeScale settle_time_scale(const Request& request, const Weather& weather, ThreadPool& pool, Notes& notes) {
  if (request.time_scale) return {*request.time_scale};
  TimeScale scale = cross_validate(weather, request.seed, pool);
  notes.inform("a day counts as {:.3g} units of distance, {}", scale.chosen,
               scale.tried.empty() ? "from the spacing of the records: there are too few stations to cross-validate"
                                   : "by cross-validation");
  return scale;
}

// Gives each claim the class of its weather, and returns that weather.
ClaimWeather classify(const Request& request, Claims& claims, ThreadPool& pool, Result& result, Notes& notes) {
  const Weather weather = read_weather(request, notes);
  const TimeScale scale = settle_time_scale(request, weather, pool, notes);
  ClaimWeather found = interpolate(weather, scale.chosen, claims.all, pool);
  const std::size_t outside = std::ranges::count(found.outside, 1);
  if (outside > 0) {
    const bool over_a_tenth = 10 * outside > claims.all.size();
    const std::string text = fmt::format(
        "{} of {} claims lie outside the places and dates of the weather records, and take the nearest record",
        format_count(outside), format_count(claims.all.size()));
    notes.add({.warning = over_a_tenth, .text = text});
  }
  const Clusters clusters = cluster(found.values, request.classes, request.seed, pool);
  if (clusters.centres.rows() < request.classes)
    notes.warn("the claims' weather falls into only {} of the {} classes asked for", clusters.centres.rows(),
               request.classes);
  for (std::size_t i = 0; i < claims.all.size(); ++i) claims.all[i].risk_class = clusters.of_row[i];
  while (claims.classes.size() < clusters.centres.rows())
    claims.classes.push_back(std::to_string(claims.classes.size() + 1));

  Result& group = result.add_group("weather");
  group.set("time_scale", scale.chosen);
  group.set("records", std::uint64_t{weather.points.size()});
  group.set("outside", std::uint64_t{outside});
  group.set("explained", clusters.explained);
  group.add_dimension("class", claims.classes);
  group.add_dimension("variable", weather.variables);
  group.add("centre", {"class", "variable"}, clusters.centres.values(), "mean weather of the class's claims");
  if (!scale.tried.empty()) {
    group.add_dimension("tried_scale", scale.tried, "length of a day, in the units of the coordinates");
    group.add("error", {"tried_scale"}, scale.errors, "cross-validated root mean square error, in standard deviations");
  }
  return found;
}

// Claims are gathered on the cells of a square lattice, each drawn where its first claim is.
void describe_map(const Claims& claims, Result& result) {
  constexpr int side = 60;
  Point low{infinity, infinity};
  Point high{-infinity, -infinity};
  for (const Claim& claim : claims.all)
    for (int axis = 0; axis < 2; ++axis) {
      low[axis] = std::fmin(low[axis], claim.point[axis]);
      high[axis] = std::fmax(high[axis], claim.point[axis]);
    }
  struct Cell {
    Point point;
    // By class. Minus infinity for one with no claim here, so that it is never the largest.
    std::vector<double> amounts;
  };
  std::map<std::pair<long, long>, Cell> cells;
  for (const Claim& claim : claims.all) {
    if (std::isnan(claim.point[0] + claim.point[1])) continue;
    const auto step = [&](int axis) {
      const double extent = high[axis] - low[axis] + 1e-12;  // Above 0 even if all claims lie on one line.
      return std::lround((side - 1) * (claim.point[axis] - low[axis]) / extent);
    };
    Cell& cell = cells[{step(0), step(1)}];
    if (cell.amounts.empty()) cell = {claim.point, std::vector(claims.classes.size(), -infinity)};
    double& amount = cell.amounts[claim.risk_class];
    amount = std::isinf(amount) ? claim.amount : amount + claim.amount;
  }
  if (cells.empty()) return;
  Columns columns({"place"});
  for (const auto& [key, cell] : cells) {
    const auto largest = std::ranges::max_element(cell.amounts);
    columns.put("lon", cell.point[0], "longitude, or x");
    columns.put("lat", cell.point[1], "latitude, or y");
    columns.put("class", claims.classes[largest - cell.amounts.begin()], "the class with the largest claims here");
    columns.put("amount", *largest, "that class's claims here", "money");
  }
  result.add_group("map").add_index("place", cells.size(), 1);
  columns.add_to(result.add_group("map"));
}

void describe_claims(const Claims& claims, const ClaimWeather& weather, Result& result) {
  Result& group = result.add_group("claims");
  std::vector<std::int64_t> lines;
  Columns columns({"line"});
  for (const Claim& claim : claims.all) {
    columns.put("class", claims.classes[claim.risk_class], "its risk class");
    columns.put("amount", claim.amount, "its amount, after merging", "money");
    if (!weather.outside.empty())
      columns.put("outside", weather.outside[lines.size()], "1 where the nearest record was used");
    lines.push_back(claim.line);
  }
  group.add_dimension("line", lines, "the claim's line in its file");
  columns.add_to(group);
  if (weather.outside.empty()) return;
  group.add_dimension("variable", result.group("weather").array("variable").values);
  group.add("weather", {"line", "variable"}, weather.values.values(), "the weather at its place and time");
}

}  // namespace

Result run_request(const Request& request, ThreadPool& pool, Notes& notes, const Progress& progress) {
  const auto finished_step = [&](int step) {
    if (progress) progress("Claims, classes and orders", step, 3);
  };
  Claims claims = read_claims(request, notes);
  finished_step(1);
  Result result("rank");
  const ClaimWeather weather =
      request.weather.empty() ? ClaimWeather{} : classify(request, claims, pool, result, notes);
  if (claims.classes.size() < 2 || claims.classes.size() > max_classes)
    reject("{}: the number of risk classes is {}, and must be from 2 to {}", request.claims.name(),
           claims.classes.size(), max_classes);
  if (claims.classes.size() * claims.periods.size() * claims.crops.size() > 10'000'000)
    reject(
        "{}: {} classes, {} periods and {} crops make more than 10,000,000 cells; check the dates, or take longer "
        "periods",
        request.claims.name(), claims.classes.size(), claims.periods.size(), claims.crops.size());
  finished_step(2);
  result.set("title", request.title);
  result.set("seed", request.seed);
  result.set("resamples", std::uint64_t{claims.periods.size() > 1 ? request.resamples : 0});
  result.set("rows", std::uint64_t{claims.rows});
  describe_orders(request, claims, pool, result, notes);
  describe_map(claims, result);
  if (request.keep_claims) describe_claims(claims, weather, result);
  finished_step(3);
  return result;
}

}  // namespace granary::rank

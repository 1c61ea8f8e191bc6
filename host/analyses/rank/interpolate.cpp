#include "host/analyses/rank/interpolate.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "host/analyses/rank/mesh.hpp"
#include "host/analyses/rank/streams.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/describe.hpp"

namespace granary::rank {
namespace {

constexpr std::size_t fold_count = 5;
constexpr std::size_t trial_records = 2000;

// Variables that are recorded at the same points share a mesh.
struct Coverage {
  std::vector<std::uint32_t> records;
  std::vector<std::size_t> variables;
};

std::vector<Coverage> coverages(const Weather& weather) {
  std::vector<Coverage> all;
  for (std::size_t variable = 0; variable < weather.variables.size(); ++variable) {
    std::vector<std::uint32_t> records;
    for (std::uint32_t record = 0; record < weather.points.size(); ++record)
      if (!std::isnan(weather.values(record, variable))) records.push_back(record);
    if (const auto same = std::ranges::find(all, records, &Coverage::records); same != all.end())
      same->variables.push_back(variable);
    else
      all.push_back({std::move(records), {variable}});
  }
  return all;
}

class Field {
 public:
  Field(const Weather& weather, std::vector<std::uint32_t> records, double time_scale)
      : weather_(weather), records_(std::move(records)), mesh_(points(), time_scale) {}

  [[nodiscard]] Stencil locate(const Point& point) const { return mesh_.locate(point); }

  [[nodiscard]] double value(const Stencil& stencil, std::size_t variable) const {
    double sum = 0;
    for (int corner = 0; corner < 4; ++corner)
      sum += stencil.weights[corner] * weather_.values(records_[stencil.records[corner]], variable);
    return sum;
  }

 private:
  [[nodiscard]] std::vector<Point> points() const {
    std::vector<Point> chosen;
    chosen.reserve(records_.size());
    for (const std::uint32_t record : records_) chosen.push_back(weather_.points[record]);
    return chosen;
  }

  const Weather& weather_;
  std::vector<std::uint32_t> records_;
  Mesh mesh_;
};

// A run of records from the middle of the time covered, long enough for three dates. Thinning them would change the
// spacing that the scale has to suit.
Coverage trial_window(const Weather& weather) {
  Coverage window = std::ranges::max(coverages(weather), {}, [](const Coverage& each) { return each.records.size(); });
  std::vector<std::uint32_t>& records = window.records;
  const auto day = [&](std::size_t at) { return weather.points[records[at]][2]; };
  std::size_t first = (records.size() - std::min(records.size(), trial_records)) / 2;
  while (first > 0 && day(first - 1) == day(first)) --first;
  std::size_t end = first + 1;
  for (int dates = 1; end < records.size(); ++end) {
    if (day(end) == day(end - 1)) continue;
    if (dates >= 3 && end - first >= trial_records) break;
    ++dates;
  }
  records = {records.begin() + first, records.begin() + end};
  return window;
}

// Claims lie between stations, so a station is held out on all its dates at once.
struct Folds {
  std::vector<std::size_t> of_record;
  double even_scale = 1;  // With which dates are as far apart as stations.
  std::size_t stations = 0;
};

Folds deal_folds(const Weather& weather, const Coverage& window, std::uint64_t seed) {
  Folds folds;
  std::map<std::pair<double, double>, std::size_t> fold_at;
  std::array<std::vector<double>, 3> axes;
  for (const std::uint32_t record : window.records) {
    const Point& point = weather.points[record];
    fold_at.try_emplace({point[0], point[1]});
    for (int axis = 0; axis < 3; ++axis) axes[axis].push_back(point[axis]);
  }
  folds.stations = fold_at.size();
  std::vector<std::size_t> deck(folds.stations);
  std::iota(deck.begin(), deck.end(), 0);
  Random random(stream_for(seed, StreamOwner::rank, folds_purpose), 0);
  for (std::size_t left = deck.size(); auto& [place, fold] : fold_at) {
    std::swap(deck[random.below(left)], deck[left - 1]);
    fold = deck[--left] % fold_count;
  }
  for (std::size_t at = 0; at < window.records.size(); ++at)
    folds.of_record.push_back(fold_at[{axes[0][at], axes[1][at]}]);
  const auto extent = [&](int axis) { return std::ranges::max(axes[axis]) - std::ranges::min(axes[axis]); };
  // The stations' spacing if they filled a square grid with the same diagonal, over the dates' mean spacing.
  const double station_spacing = std::hypot(extent(0), extent(1)) / std::sqrt(2.0 * folds.stations);
  const double scale = station_spacing * (count_distinct(axes[2]) - 1) / extent(2);
  if (scale > 0) folds.even_scale = std::exp2(std::round(std::log2(scale)));
  return folds;
}

double fold_error(const Weather& weather, const Coverage& window, const Folds& folds, std::size_t fold,
                  double time_scale) {
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> held;
  for (std::size_t at = 0; at < window.records.size(); ++at)
    (folds.of_record[at] == fold ? held : kept).push_back(window.records[at]);
  const Field field(weather, kept, time_scale);
  double error = 0;
  for (const std::size_t variable : window.variables) {
    std::vector<double> values;
    values.reserve(window.records.size());
    for (const std::uint32_t record : window.records) values.push_back(weather.values(record, variable));
    const double variance = variance_of(values);
    if (!(variance > 0)) continue;
    for (const std::uint32_t record : held) {
      const double predicted = field.value(field.locate(weather.points[record]), variable);
      error += square(predicted - weather.values(record, variable)) / variance;
    }
  }
  return error / (window.variables.size() * window.records.size());
}

}  // namespace

TimeScale cross_validate(const Weather& weather, std::uint64_t seed, ThreadPool& pool) {
  const Coverage window = trial_window(weather);
  const Folds folds = deal_folds(weather, window, seed);
  TimeScale scale{folds.even_scale};
  if (folds.stations < 2 * fold_count) return scale;
  for (int power = -6; power <= 4; power += 2) scale.tried.push_back(std::ldexp(folds.even_scale, power));
  std::vector<double> errors(scale.tried.size() * fold_count);
  pool.for_each(errors.size(), [&](std::size_t task) {
    errors[task] = fold_error(weather, window, folds, task % fold_count, scale.tried[task / fold_count]);
  });
  for (std::size_t i = 0; i < scale.tried.size(); ++i)
    scale.errors.push_back(std::sqrt(sum_of(std::span(errors).subspan(i * fold_count, fold_count))));
  // On fixed stations and dates the scale hardly matters; of those as good as the best, the most even one is taken.
  const double good = std::ranges::min(scale.errors) * (1 + 1e-6) + 1e-12;
  constexpr std::array<std::size_t, 6> least_even_first{0, 5, 1, 4, 2, 3};  // The powers -6, 4, -4, 2, -2 and 0.
  for (const std::size_t i : least_even_first)
    if (scale.errors[i] <= good) scale.chosen = scale.tried[i];
  return scale;
}

ClaimWeather interpolate(const Weather& weather, double time_scale, const std::vector<Claim>& claims,
                         ThreadPool& pool) {
  const std::vector<Coverage> groups = coverages(weather);
  std::vector<std::optional<Field>> fields(groups.size());
  pool.for_each(groups.size(),
                [&](std::size_t group) { fields[group].emplace(weather, groups[group].records, time_scale); });
  // In order of time, one claim's part of the mesh is still in the cache for the next.
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(claims.size());
  for (const Claim& claim : claims) order.emplace_back(claim.point[2], order.size());
  std::ranges::sort(order);
  ClaimWeather found{Matrix(claims.size(), weather.variables.size()), std::vector<char>(claims.size())};
  constexpr std::size_t block = 4096;
  pool.for_each(ceil_div(claims.size(), block), [&](std::size_t task) {
    for (std::size_t group = 0; group < groups.size(); ++group)
      for (std::size_t at = task * block; at < std::min(claims.size(), (task + 1) * block); ++at) {
        const std::size_t claim = order[at].second;
        const Stencil stencil = fields[group]->locate(claims[claim].point);
        if (!stencil.inside) found.outside[claim] = 1;
        for (const std::size_t variable : groups[group].variables)
          found.values(claim, variable) = fields[group]->value(stencil, variable);
      }
  });
  return found;
}

}  // namespace granary::rank

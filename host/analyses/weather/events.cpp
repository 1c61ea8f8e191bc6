#include "host/analyses/weather/events.hpp"

#include <algorithm>
#include <numeric>

#include "host/analyses/weather/columns.hpp"
#include "host/base/core/digest.hpp"
#include "host/engine/tally/histogram.hpp"

namespace granary::weather {
namespace {

class EventCounter {
 public:
  EventCounter(const JointEvent& event, const Model& model)
      : at_least_(event.at_least),
        sign_(static_cast<float>(model.sign())),
        limits_(model.stations.size(), static_cast<float>(infinity)),
        by_count_(limits_.size() + 1),
        footprint_(limits_.size()) {
    for (std::size_t i = 0; i < event.stations.size(); ++i)
      limits_[event.stations[i]] = sign_ * static_cast<float>(event.thresholds[i]);
  }

  void add(std::span<const float> seasons) {
    const std::size_t stations = limits_.size();
    for (const float* season = seasons.data(); season != seasons.data() + seasons.size(); season += stations) {
      u32 count = 0;
      for (std::size_t i = 0; i < stations; ++i) count += sign_ * season[i] >= limits_[i] ? 1 : 0;
      ++by_count_[count];
      if (count < at_least_) continue;
      for (std::size_t i = 0; i < stations; ++i) footprint_[i] += sign_ * season[i] >= limits_[i] ? 1 : 0;
    }
  }

  [[nodiscard]] double seasons_with(std::size_t at_least) const {
    return static_cast<double>(std::accumulate(by_count_.begin() + at_least, by_count_.end(), u64{0}));
  }
  [[nodiscard]] double occurrences() const { return seasons_with(at_least_); }
  [[nodiscard]] std::vector<double> footprint() const {
    const double total = occurrences();
    return column_of(footprint_, [&](u64 hits) { return hits / total; });
  }

 private:
  std::size_t at_least_;
  float sign_;
  std::vector<float> limits_;
  std::vector<u64> by_count_;
  std::vector<u64> footprint_;
};

// P(at least k stations), for k from 1 to all of the model's, if stations were independent.
std::vector<double> independent_tail(const JointEvent& event, const Model& model, double year) {
  std::vector<double> chances(model.stations.size());
  for (std::size_t i = 0; i < event.stations.size(); ++i)
    chances[i] = model.chance_beyond(event.stations[i], event.thresholds[i], year);
  std::vector<double> tail = count_distribution(chances);
  std::partial_sum(tail.rbegin(), tail.rend(), tail.rbegin());
  return {tail.begin() + 1, tail.end()};
}

// A gap counts as a station that did not reach its threshold.
double years_observed(const JointEvent& event, const Model& model) {
  double years = model.record.years.empty() ? absent : 0;
  for (std::size_t t = 0; t < model.record.years.size(); ++t) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < event.stations.size(); ++i)
      count += model.sign() * (model.record.values(event.stations[i], t) - event.thresholds[i]) >= 0 ? 1 : 0;
    years += count >= event.at_least ? 1 : 0;
  }
  return years;
}

void add_definitions(const std::vector<JointEvent>& events, const Model& model, double year, Result& result) {
  const std::size_t stations = model.stations.size();
  result.add_dimension("event", column_of(events, &JointEvent::name));
  result.add_dimension("station", model.stations.names);
  result.add_index("count", stations, 1);
  result.add("at_least", {"event"}, column_of(events, [](const JointEvent& event) { return u64{event.at_least}; }));
  const auto thresholds = [&](const JointEvent& event) {
    std::vector<double> row(stations, absent);
    for (std::size_t i = 0; i < event.stations.size(); ++i) row[event.stations[i]] = event.thresholds[i];
    return row;
  };
  result.add("threshold", {"event", "station"}, rows_from(events, thresholds), "Absent outside the event", model.units);
  result.add("observed_years", {"event"},
             column_of(events, [&](const JointEvent& event) { return years_observed(event, model); }),
             "Years of the record in which it happened");
  const auto tails = column_of(events, [&](const JointEvent& event) { return independent_tail(event, model, year); });
  std::vector<double> chances(events.size());
  for (std::size_t i = 0; i < events.size(); ++i) chances[i] = tails[i][events[i].at_least - 1];
  result.add("independent_probability", {"event"}, chances, "If stations were independent", "fraction");
  result.add("independent_count_tail", {"event", "count"}, rows_from(tails, std::identity{}),
             "count_tail if stations were independent", "fraction");
}

void add_frequencies(const std::vector<EventCounter>& counters, std::size_t stations, double seasons, Result& result) {
  const auto shares =
      column_of(counters, [&](const EventCounter& one) { return share_of(one.occurrences(), seasons); });
  result.add("probability", {"event"}, column_of(shares, &Estimate::value), "In a season", "fraction");
  result.add("probability_se", {"event"}, column_of(shares, &Estimate::se), "Monte Carlo error", "fraction");
  result.add("return_period", {"event"},
             column_of(shares, [](Estimate share) { return share.value > 0 ? 1 / share.value : absent; }),
             "Absent if no season had the event", "year");
  const auto tail = [&](const EventCounter& counter) {
    std::vector<double> row(stations);
    for (std::size_t k = 0; k < stations; ++k) row[k] = counter.seasons_with(k + 1) / seasons;
    return row;
  };
  result.add("count_tail", {"event", "count"}, rows_from(counters, tail),
             "Chance that at least so many stations reach their thresholds", "fraction");
  result.add("footprint", {"event", "station"}, rows_from(counters, &EventCounter::footprint),
             "Chance that a station reaches its threshold, given the event", "fraction");
}

void add_return_levels(const Model& model, double year, Result& result) {
  const std::vector<double> periods{10, 25, 50, 100, 250};
  std::vector<double> levels;
  for (const double period : periods)
    for (std::size_t i = 0; i < model.stations.size(); ++i) levels.push_back(model.return_level(i, period, year));
  result.add_dimension("period", periods, "Return period", "year");
  result.add("return_level", {"period", "station"}, levels, "Of each station alone", model.units);
}

}  // namespace

std::vector<JointEvent> default_events(const Model& model, double year) {
  const std::size_t all = model.stations.size();
  std::vector<std::size_t> counts{1, (all + 1) / 2, all};
  counts.erase(std::ranges::unique(counts).begin(), counts.end());
  std::vector<JointEvent> events;
  for (const int period : {10, 100})
    for (const std::size_t count : counts) {
      JointEvent event{.name = fmt::format("{}-year level at {} of {}", period, count, all), .at_least = count};
      for (std::size_t i = 0; i < all; ++i) {
        event.stations.push_back(i);
        event.thresholds.push_back(model.return_level(i, period, year));
      }
      events.push_back(std::move(event));
    }
  return events;
}

std::vector<double> count_distribution(std::span<const double> chances) {
  std::vector<double> exactly(chances.size() + 1);
  exactly[0] = 1;
  for (const double chance : chances)
    for (std::size_t k = exactly.size(); k-- > 0;)
      exactly[k] = exactly[k] * (1 - chance) + (k > 0 ? exactly[k - 1] * chance : 0);
  return exactly;
}

Result simulate_events(Machine& machine, const Model& model, const Simulation& simulation,
                       const std::vector<JointEvent>& events, u64 catalogue, const Progress& progress) {
  const std::size_t stations = model.stations.size();
  std::vector<EventCounter> counters =
      column_of(events, [&](const JointEvent& event) { return EventCounter(event, model); });
  std::vector<float> kept;
  kept.reserve(catalogue * stations);
  Digest digest;
  simulate_seasons(machine, model, simulation, Scenario::fitted, [&](u64 first, std::span<const float> values) {
    digest.add_bytes(values.data(), values.size_bytes());
    kept.insert(kept.end(), values.begin(),
                values.begin() + std::min(values.size(), catalogue * stations - kept.size()));
    machine.pool().for_each(counters.size(), [&](std::size_t event) { counters[event].add(values); });
    const u64 done = first + values.size() / stations;
    if (progress) progress("Seasons", done, simulation.seasons);
  });
  Result result("weather_events");
  describe_simulation(simulation, result);
  result.set("digest", digest.hex());
  add_definitions(events, model, simulation.year, result);
  add_frequencies(counters, stations, simulation.seasons, result);
  add_return_levels(model, simulation.year, result);
  store_model(model, result);
  if (catalogue == 0) return result;
  Result& group = result.add_group("catalogue");
  group.add_index("season", catalogue, 1);
  group.add_dimension("station", model.stations.names);
  group.add("value", {"season", "station"}, std::move(kept), "Simulated extremes", model.units);
  return result;
}

}  // namespace granary::weather

#include "host/analyses/weather/seasons.hpp"

#include <algorithm>

#include "host/base/core/random.hpp"
#include "host/base/stats/special.hpp"

namespace granary::weather {
namespace {

template <std::size_t size>
std::array<double, size> total_influence(const std::vector<std::array<double, size>>& influence,
                                         const std::vector<double>& normals) {
  std::array<double, size> sum{};
  for (std::size_t t = 0; t < influence.size(); ++t)
    for (std::size_t i = 0; i < size; ++i) sum[i] += normals[t] * influence[t][i];
  return sum;
}

Parameters resample(const Posterior& posterior, double uniform) {
  for (std::size_t i = 0; i < posterior.draws.size(); ++i) {
    uniform -= posterior.weights[i];
    if (uniform < 0) return posterior.draws[i];
  }
  return posterior.draws.back();
}

std::vector<float> kernel_inputs(const Model& model, const Sites& sites, const ParameterDraw& draw, double year) {
  const KernelParameters dependence = for_kernel(draw.dependence);
  std::vector<float> inputs(dependence.begin(), dependence.end());
  for (const u32 station : sites.stations) {
    const Margin& margin = draw.margins[station];
    const double location = margin.location + margin.trend * model.time_of(year);
    for (const double value : {model.sign() * location, model.sign() * margin.scale, margin.shape})
      inputs.push_back(static_cast<float>(value));
  }
  return inputs;
}

}  // namespace

void describe_simulation(const Simulation& simulation, Result& result) {
  result.set("paths", simulation.seasons);
  result.set("seed", simulation.seed);
  result.set("year", simulation.year);
}

ParameterDraw draw_parameters(const Model& model, double typical_distance, u64 seed, u32 record) {
  Random random(stream_for(seed, StreamOwner::weather, uncertainty_purpose), record);
  std::vector<double> normals(model.record.years.size());
  for (double& normal : normals) normal = normal_quantile(random.uniform());
  ParameterDraw draw{model.margins, model.dependence.parameters};
  for (std::size_t station = 0; station < model.margin_influence.size(); ++station) {
    Margin::Coordinates moved = total_influence(model.margin_influence[station], normals);
    const Margin::Coordinates fitted = model.margins[station].coordinates();
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += fitted[i];
    draw.margins[station] = Margin::from(moved);
  }
  const Parameters move = total_influence(model.dependence_influence, normals);
  for (std::size_t p = 0; p < model.dependence.parameter_count(); ++p)
    draw.dependence[p] =
        std::clamp(draw.dependence[p] * std::exp(move[p]), model.dependence.lowest(typical_distance)[p],
                   model.dependence.highest(typical_distance)[p]);
  if (model.posterior) draw.dependence = resample(*model.posterior, random.uniform());
  return draw;
}

void simulate_seasons(Machine& machine, const Model& model, const Simulation& simulation, Scenario scenario,
                      const SeasonConsumer& consume) {
  const Matrix distances = model.stations.distances();
  const double typical = median_distance(distances);
  const Sites sites(distances);
  const std::size_t stations = model.stations.size();
  Dependence dependence = model.dependence;
  if (scenario == Scenario::independent) dependence.process = MaxStable::independent;
  const std::vector<float> fitted =
      kernel_inputs(model, sites, {model.margins, dependence.parameters}, simulation.year);

  RecordExperiment experiment{static_cast<u32>(ceil_div(simulation.seasons, record_seasons)), fitted.size(),
                              record_seasons * stations};
  experiment.prepare = [&](u32 record, std::span<float> inputs) {
    std::ranges::copy(
        scenario == Scenario::uncertain
            ? kernel_inputs(model, sites, draw_parameters(model, typical, simulation.seed, record), simulation.year)
            : fitted,
        inputs.begin());
  };
  experiment.bind = [&](Device& device, Arena& arena) {
    const Stream stream = stream_for(simulation.seed, StreamOwner::weather, seasons_purpose);
    WeatherSeasons kernel{sites.tables(dependence, record_seasons, stream, arena), arena.keep(sites.stations)};
    return [&device, kernel](const RecordBatch& batch) mutable {
      batch.attach_to(kernel.fields);
      kernel.margins = batch.inputs + 3 * batch.stride;
      kernel.values = batch.outputs;
      device.launch(kernel, batch.count);
    };
  };
  experiment.consume = [&](u32 first, std::span<const float> values) {
    const u64 season = u64{first} * record_seasons;
    consume(season, values.first(std::min<u64>(values.size(), (simulation.seasons - season) * stations)));
  };
  run_records(machine, experiment);
}

}  // namespace granary::weather

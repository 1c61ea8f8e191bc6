#include "host/analyses/weather/model.hpp"

#include <algorithm>

#include "host/analyses/weather/columns.hpp"
#include "host/base/core/fail.hpp"

namespace granary::weather {
namespace {

template <std::size_t size>
std::vector<std::array<double, size>> rows_of(const std::vector<double>& flat) {
  std::vector<std::array<double, size>> rows(flat.size() / size);
  for (std::size_t i = 0; i < rows.size() * size; ++i) rows[i / size][i % size] = flat[i];
  return rows;
}

void store_record(const Model& model, Result& group) {
  group.add_dimension("year", std::vector<std::int64_t>(model.record.years.begin(), model.record.years.end()));
  group.add("observed", {"station", "year"}, model.record.values.values(), "The record", model.units);
  group.add_dimension("coordinate", std::vector<std::string>{"location", "log_scale", "shape", "trend"});
  const auto margins =
      rows_from(model.margin_influence, [](const auto& years) { return rows_from(years, std::identity{}); });
  group.add("margin_influence", {"station", "year", "coordinate"}, margins, "How far a year moves a GEV's estimates");
  group.add("dependence_influence", {"year", "parameter"}, rows_from(model.dependence_influence, std::identity{}),
            "How far a year moves the pairwise log estimates");
}

void store_posterior(const Posterior& posterior, Result& group) {
  group.add_index("draw", posterior.draws.size(), 1);
  group.add("posterior", {"draw", "parameter"}, rows_from(posterior.draws, std::identity{}),
            "The kept draws, closest first");
  group.add("weight", {"draw"}, posterior.weights, "Posterior weight");
  group.add("distance", {"draw"}, posterior.distances, "Distance from the observed summary");
}

void load_record(const Result& group, Model& model) {
  model.record.years = group.numbers("year");
  model.record.values = Matrix(model.stations.size(), model.record.years.size());
  for (std::size_t i = 0; i < model.stations.size(); ++i) {
    std::ranges::copy(group.row("observed", i), &model.record.values(i, 0));
    model.margin_influence.push_back(rows_of<4>(group.row("margin_influence", i)));
  }
  model.dependence_influence = rows_of<3>(group.numbers("dependence_influence"));
}

template <class Enum>
Enum named(const std::vector<std::string>& names, const std::string& name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) reject("the stored model names '{}', which this version does not know", name);
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

double Model::return_level(std::size_t station, double period, double year) const {
  return sign() * margins[station].at(time_of(year)).upper_quantile(1 / period);
}

double Model::chance_beyond(std::size_t station, double value, double year) const {
  return margins[station].at(time_of(year)).survival(sign() * value);
}

void store_model(const Model& model, Result& result) {
  Result& group = result.add_group("model");
  group.set("process", model.dependence.process_name());
  if (model.dependence.process != MaxStable::brown_resnick)
    group.set("correlation", model.dependence.correlogram_name());
  group.set("extreme", model.minima ? "minima" : "maxima");
  group.set("value_units", model.units);
  group.set("centre_year", model.centre_year);
  group.add_dimension("parameter", std::vector<std::string>(parameter_keys.begin(), parameter_keys.end()));
  group.add("estimate", {"parameter"},
            std::vector(model.dependence.parameters.begin(), model.dependence.parameters.end()),
            "Range in km, smoothness and degrees of freedom");
  const Stations& stations = model.stations;
  group.add_dimension("station", stations.names);
  group.add(stations.geographic ? "lon" : "x_km", {"station"}, stations.east);
  group.add(stations.geographic ? "lat" : "y_km", {"station"}, stations.north);
  for (const auto& [name, member] : margin_members)
    group.add(name, {"station"}, column_of(model.margins, member),
              model.minima ? "Of the GEV of the negated minima" : "Of the GEV");
  if (!model.record.years.empty()) store_record(model, group);
  if (model.posterior) store_posterior(*model.posterior, group);
}

Model load_model(const Result& result) {
  const Result& group = result.group("model");
  const bool geographic = group.has("lon");
  Model model{.stations = {group.values<std::string>("station"), group.numbers(geographic ? "lon" : "x_km"),
                           group.numbers(geographic ? "lat" : "y_km"), geographic},
              .minima = group.text("extreme") == "minima",
              .units = group.text("value_units"),
              .centre_year = group.number("centre_year")};
  model.dependence.process = named<MaxStable>(process_names(), group.text("process"));
  if (group.has("correlation"))
    model.dependence.correlogram = named<Correlogram>(correlogram_names(), group.text("correlation"));
  model.dependence.parameters = rows_of<3>(group.numbers("estimate")).at(0);
  model.margins.resize(model.stations.size());
  for (const auto& [name, member] : margin_members) {
    const std::vector<double> values = group.numbers(name);
    for (std::size_t i = 0; i < model.margins.size(); ++i) model.margins[i].*member = values.at(i);
  }
  if (group.has("year")) load_record(group, model);
  if (group.has("posterior"))
    model.posterior = {rows_of<3>(group.numbers("posterior")), group.numbers("weight"), group.numbers("distance")};
  return model;
}

}  // namespace granary::weather

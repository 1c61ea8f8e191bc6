#include <algorithm>
#include <cmath>

#include "host/analyses/weather/abc.hpp"
#include "host/analyses/weather/stations.hpp"
#include "host/base/core/invariant.hpp"

namespace granary::weather {

TripletSummary::TripletSummary(const Matrix& frechet, const Matrix& distances, const std::vector<Triplet>& triplets)
    : sites_(distances), years_(static_cast<u32>(frechet.columns())) {
  for (const u32 station : sites_.stations) {
    for (const double z : frechet.row(station)) present_.push_back(std::isnan(z) ? 0 : 1);
    std::vector<double> sorted = present_values(frechet.row(station));
    std::ranges::sort(sorted);
    for (const double z : sorted) scores_.push_back(static_cast<float>(1 / z));
    scores_.resize(present_.size());
  }
  ensure(!triplets.empty(), "a summary has a triplet");
  add_groups(triplets);
}

void TripletSummary::add_groups(const std::vector<Triplet>& triplets) {
  std::vector<u32> site_of(sites_.stations.size());
  for (u32 site = 0; site < site_of.size(); ++site) site_of[sites_.stations[site]] = site;
  const u32 groups = std::ranges::max(triplets, {}, &Triplet::group).group + 1;
  std::vector<double> sizes(groups);
  std::vector<double> sums(groups);
  for (const Triplet& triplet : triplets) {
    ++sizes[triplet.group];
    sums[triplet.group] += triplet.theta;
  }
  ensure(std::ranges::count(sizes, 0) == 0, "groups are numbered without gaps, since the kernel compares each");
  for (const Triplet& triplet : triplets) {
    const auto [a, b, c] = triplet.stations;
    triplets_.push_back(
        {site_of[a], site_of[b], site_of[c], triplet.group, static_cast<float>(triplet.years / sizes[triplet.group])});
  }
  for (u32 group = 0; group < groups; ++group) {
    observed_.push_back(static_cast<float>(sums[group] / sizes[group]));
    root_size_.push_back(static_cast<float>(std::sqrt(sizes[group])));
  }
}

DrawDistances TripletSummary::distances(Machine& machine, const Dependence& form,
                                        std::span<const KernelParameters> draws, u32 keep, Stream stream,
                                        const Progress& progress) const {
  DrawDistances found;
  found.all.reserve(draws.size());
  RecordExperiment experiment{.records = static_cast<u32>(draws.size()), .inputs = 3, .outputs = 1};
  experiment.prepare = [&](u32 record, std::span<float> inputs) { std::ranges::copy(draws[record], inputs.begin()); };
  experiment.bind = [&](Device& device, Arena& arena) {
    TripletDistance kernel{.fields = sites_.tables(form, years_, stream, arena),
                           .present = arena.keep(present_),
                           .scores = arena.keep(scores_),
                           .triplets = arena.keep(triplets_),
                           .triplet_count = static_cast<u32>(triplets_.size()),
                           .groups = static_cast<u32>(observed_.size()),
                           .observed = arena.keep(observed_),
                           .root_size = arena.keep(root_size_)};
    return [&device, kernel](const RecordBatch& batch) mutable {
      batch.attach_to(kernel.fields);
      kernel.distances = batch.outputs;
      device.launch(kernel, batch.count);
    };
  };
  experiment.consume = [&](u32 /*first*/, std::span<const float> outputs) {
    found.all.insert(found.all.end(), outputs.begin(), outputs.end());
    if (progress) progress("Draws", found.all.size(), draws.size());
  };
  experiment.examine = [&](Device& device, const RecordBatch& batch) {
    for (const Selected& near : device.smallest(batch.outputs, batch.count, keep))
      found.nearest.push_back({near.value, batch.first + near.position});
    keep_smallest(found.nearest, keep);
  };
  run_records(machine, experiment);
  return found;
}

}  // namespace granary::weather

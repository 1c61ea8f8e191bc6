#include "host/pool/history/models.hpp"

#include <algorithm>
#include <set>

#include "host/pool/study/read.hpp"

namespace granary::history {
namespace {

const Layer usual_layer{.width = 0.10, .ler = 0.90};

Model full_pool(const std::string& name) { return {.name = name, .pool = Pool::full, .initial_surplus_multiple = 1}; }

Model layered_pool(const std::string& name) {
  return {.name = name, .pool = Pool::reinsurance, .layer = usual_layer, .loading = 0.35};
}

Model covered(Model model, Subject subject) {
  model.treaties.push_back(
      {.subject = subject, .layer = usual_layer, .brokerage = subject == Subject::all ? 0.25 : 0.30});
  return model;
}

void add_if_any_is_ceded(Case& owner, const Model& model, Notes& notes) {
  if (std::ranges::count(owner.series, "ceded", &Series::group) > 0)
    owner.models.push_back(covered(model, Subject::ceded));
  else
    notes.warn("model {} is left out: its split cedes nothing for its cover to pay on", model.name);
}

}  // namespace

Case whole_case(std::vector<Series> series, Notes& notes) {
  Case made{.name = "whole", .series = std::move(series)};
  made.models = {full_pool("1"), covered(full_pool("2"), Subject::all)};
  if (made.series.size() + made.models.size() > most_models) {
    notes.warn("the regions are not simulated alone: there are {}, and a case may have {} models", made.series.size(),
               most_models);
    return made;
  }
  std::set<std::string> taken{"1", "2", "3", "1-split", "A", "B", "C", "AA", "BB", "CC"};
  for (const Series& each : made.series) {
    std::string name = each.region;
    while (!taken.insert(name).second) name.insert(0, "region ");
    made.models.push_back(full_pool(name));
    made.models.back().regions = {each.region};
  }
  return made;
}

Case cv_split_case(std::vector<Series> series, Notes& notes) {
  Case made{.name = "cv-split", .series = std::move(series), .models = {full_pool("1-split")}};
  add_if_any_is_ceded(made, full_pool("3"), notes);
  return made;
}

Case layered_case(std::vector<Series> series, bool doubled, Notes& notes) {
  const auto name = [&](char letter) { return std::string(doubled ? 2 : 1, letter); };
  Case made{.name = doubled ? "correlated" : "shock", .series = std::move(series)};
  if (!doubled) made.shock = {.probability = 1.0 / 30, .loss_cost = 0.25};
  made.models = {layered_pool(name('A')), covered(layered_pool(name('B')), Subject::all)};
  add_if_any_is_ceded(made, layered_pool(name('C')), notes);
  return made;
}

}  // namespace granary::history

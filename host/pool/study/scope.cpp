#include "host/pool/study/scope.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/study/names.hpp"

namespace granary {
namespace {

// A list of regions, where an empty one stands for all.
class RegionFilter {
 public:
  explicit RegionFilter(const std::vector<std::string>& regions) : regions_(regions.begin(), regions.end()) {}
  [[nodiscard]] bool admits(const Series& series) const { return regions_.empty() || regions_.contains(series.region); }

 private:
  std::set<std::string_view> regions_;
};

bool covers_group(const Treaty& treaty, const Series& series) {
  const bool by_group = treaty.subject == Subject::ceded || treaty.subject == Subject::retained;
  return (treaty.group.empty() || treaty.group == series.group) &&
         (!by_group || word_for(treaty.subject) == series.group);
}

std::vector<std::string> regions_among(const Case& owner, std::span<const std::size_t> series) {
  std::vector<std::string> regions;
  std::set<std::string_view> seen;
  for (const std::size_t index : series)
    if (seen.insert(owner.series[index].region).second) regions.push_back(owner.series[index].region);
  return regions;
}

std::string name_of(const Model& model, std::size_t index) {
  const Treaty& treaty = model.treaties[index];
  if (!treaty.name.empty()) return treaty.name;
  const std::string kind =
      treaty.type == TreatyType::layer ? "cover on " + word_for(treaty.subject) : word_for(treaty.type);
  return model.treaties.size() > 1 ? fmt::format("{} {}", kind, index + 1) : kind;
}

void add_scopes(const Case& owner, const Model& model, std::span<const std::size_t> held, std::size_t index,
                std::vector<TreatyScope>& scopes) {
  const Treaty& treaty = model.treaties[index];
  const RegionFilter regions(treaty.regions);
  std::map<std::string, std::vector<std::size_t>> covered;  // By region; or all under the empty name.
  for (std::size_t position = 0; position < held.size(); ++position)
    if (const Series& series = owner.series[held[position]]; regions.admits(series) && covers_group(treaty, series))
      covered[treaty.per_region ? series.region : ""].push_back(position);
  const auto is_liable = [&](std::size_t position) { return owner.series[held[position]].liability > 0; };
  const std::string name = name_of(model, index);
  const std::size_t before = scopes.size();
  for (const std::string& region : treaty.per_region ? regions_among(owner, held) : std::vector<std::string>{""})
    if (std::vector<std::size_t>& positions = covered[region]; std::ranges::any_of(positions, is_liable))
      scopes.push_back({region.empty() ? name : fmt::format("{} {}", name, region), treaty, std::move(positions)});
  if (scopes.size() == before)
    reject("'{}' of model '{}' has no series with liability in its subject; check the series' groups and regions", name,
           model.name);
}

// The part of a loss that a treaty takes whatever the loss's size, or in the bands where it takes most.
double proportional_share(const Treaty& treaty) {
  double most = treaty.type == TreatyType::quota_share ? 1 : 0;
  for (const Band& band : treaty.bands) most = std::max(most, 1 - band.keep);
  return most * treaty.share;
}

// Several banded treaties may take their turns, so each is set beside the quota shares alone.
void check_shares(const Model& model, const std::vector<TreatyScope>& scopes) {
  struct Ceded {
    double by_quota = 0;
    double by_bands = 0;
  };
  std::map<std::pair<int, std::size_t>, Ceded> by_order_and_position;
  for (const TreatyScope& scope : scopes) {
    const double share = proportional_share(scope.terms);
    if (share == 0) continue;
    for (const std::size_t position : scope.positions) {
      Ceded& ceded = by_order_and_position[{scope.terms.order, position}];
      if (scope.terms.bands.empty())
        ceded.by_quota += share;
      else
        ceded.by_bands = std::max(ceded.by_bands, share);
      if (ceded.by_quota + ceded.by_bands > 1 + 1e-9)
        reject(
            "with '{}', the treaties of order {} in model '{}' cede {} of the same claims, and 100% is the most; lower "
            "a share, or give one a higher order",
            scope.name, scope.terms.order, model.name, format_percent(ceded.by_quota + ceded.by_bands, 0));
    }
  }
}

// The scopes of lower order that lie within this one. `scopes` is sorted by order, and holds `later` itself.
std::vector<std::size_t> inuring_to(const TreatyScope& later, const std::vector<TreatyScope>& scopes,
                                    const Model& model) {
  std::vector<std::size_t> inuring;
  for (std::size_t i = 0; scopes[i].terms.order < later.terms.order; ++i) {
    const TreatyScope& earlier = scopes[i];
    if (std::ranges::includes(later.positions, earlier.positions))
      inuring.push_back(i);
    else if (std::ranges::find_first_of(later.positions, earlier.positions) != later.positions.end())
      reject("'{}' of model '{}' follows '{}' but takes in only part of its subject, so its net claims are undefined",
             later.name, model.name, earlier.name);
  }
  return inuring;
}

}  // namespace

std::vector<std::string> model_names(const Study& study) {
  std::vector<std::string> names;
  for (const Case& owner : study.cases)
    for (const Model& model : owner.models) names.push_back(model.name);
  return names;
}

std::vector<std::size_t> series_of(const Case& owner, const Model& model) {
  const RegionFilter regions(model.regions);
  std::vector<std::size_t> indices;
  for (std::size_t i = 0; i < owner.series.size(); ++i)
    if (regions.admits(owner.series[i])) indices.push_back(i);
  return indices;
}

SeriesIndex::SeriesIndex(const Case& owner) : count_(owner.series.size()) {
  for (std::size_t i = 0; i < count_; ++i) {
    const auto [entry, added] = positions_.try_emplace(owner.series[i].region, regions_.size());
    if (added) regions_.push_back({entry->first, {}});
    regions_[entry->second].second.push_back(i);
  }
}

std::vector<std::size_t> SeriesIndex::of(const Model& model) const {
  std::vector<std::size_t> indices(model.regions.empty() ? count_ : 0);
  std::iota(indices.begin(), indices.end(), 0);
  for (const std::string& region : model.regions)
    std::ranges::copy(regions_[positions_.at(region)].second, std::back_inserter(indices));
  std::ranges::sort(indices);
  return indices;
}

std::vector<std::string> regions_of(const Case& owner, const Model& model) {
  return regions_among(owner, series_of(owner, model));
}

std::vector<TreatyScope> treaty_scopes(const Case& owner, const Model& model, std::span<const std::size_t> held) {
  keep_alive();
  std::vector<TreatyScope> scopes;
  for (std::size_t index = 0; index < model.treaties.size(); ++index) add_scopes(owner, model, held, index, scopes);
  std::ranges::stable_sort(scopes, {}, [](const TreatyScope& scope) { return scope.terms.order; });
  check_shares(model, scopes);
  for (TreatyScope& scope : scopes)
    if (scope.terms.subject == Subject::claims) scope.inuring = inuring_to(scope, scopes, model);
  return scopes;
}

}  // namespace granary

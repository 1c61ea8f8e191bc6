#pragma once

#include "granary/study.hpp"

#include <map>
#include <span>

namespace granary {

/// Of every case, in order.
std::vector<std::string> model_names(const Study& study);

/// The indices of the case's series that a model holds, ascending. It looks at every series.
std::vector<std::size_t> series_of(const Case& owner, const Model& model);

/// A case's series, grouped by region.
class SeriesIndex {
 public:
  /// A region's name, and the indices of its series.
  using Region = std::pair<std::string, std::vector<std::size_t>>;

  explicit SeriesIndex(const Case& owner);

  /// In the order of their first series.
  [[nodiscard]] const std::vector<Region>& regions() const { return regions_; }
  /// The same as series_of(), but it looks at the model's own series alone, which suits many models of one case.
  [[nodiscard]] std::vector<std::size_t> of(const Model& model) const;

 private:
  std::size_t count_;
  std::vector<Region> regions_;
  std::map<std::string, std::size_t> positions_;  ///< Of each name in regions_.
};

/// The model's regions, in the order of their first series.
std::vector<std::string> regions_of(const Case& owner, const Model& model);

/// What one treaty applies to. A treaty with per_region has one of these for each region.
struct TreatyScope {
  std::string name;
  Treaty terms;
  std::vector<std::size_t> positions;  ///< Into series_of(), ascending.
  std::vector<std::size_t> inuring;    ///< The earlier scopes whose recoveries come off the subject.
};

/// A model's treaties, by order. Throws InputError for a treaty on nothing, or one that splits an earlier treaty's
/// subject. `held` is the model's series_of().
std::vector<TreatyScope> treaty_scopes(const Case& owner, const Model& model, std::span<const std::size_t> held);

}  // namespace granary

#pragma once

#include "granary/study.hpp"

#include <map>
#include <span>

namespace granary {

/// The indices of the case's series that a model holds.
std::vector<std::size_t> series_of(const Case& owner, const Model& model);

/// Gives series_of() for many models of one case, each in the time of its own series.
class SeriesIndex {
 public:
  explicit SeriesIndex(const Case& owner);
  [[nodiscard]] std::vector<std::size_t> of(const Model& model) const;

 private:
  std::size_t count_;
  std::map<std::string, std::vector<std::size_t>> by_region_;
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

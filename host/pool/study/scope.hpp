#pragma once

#include "granary/study.hpp"

namespace granary {

/// The indices of the case's series that a model holds.
std::vector<std::size_t> series_of(const Case& owner, const Model& model);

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
/// subject.
std::vector<TreatyScope> treaty_scopes(const Case& owner, const Model& model);

}  // namespace granary

#pragma once

#include "granary/study.hpp"
#include "host/base/core/invariant.hpp"

/// What each type of treaty is. Every branch on the type is a switch with no default, so that the compiler names each
/// place where a new type needs a rule.
namespace granary {

struct TreatyTraits {
  bool has_layer;   ///< Whether it has an attachment and a width, and a price that follows from its recoveries.
  bool on_premium;  ///< Whether its terms are loss ratios, and not loss costs.
  bool linear;      ///< Whether its recovery is in proportion to its subject, so that the mean gives its expectation.
};

inline TreatyTraits traits_of(TreatyType type) {
  switch (type) {
    case TreatyType::layer:
      return {.has_layer = true, .on_premium = false, .linear = false};
    case TreatyType::stop_loss:
      return {.has_layer = true, .on_premium = true, .linear = false};
    case TreatyType::quota_share:
      return {.has_layer = false, .on_premium = true, .linear = true};
    case TreatyType::banded:
      return {.has_layer = false, .on_premium = true, .linear = false};
  }
  unreachable();
}

}  // namespace granary

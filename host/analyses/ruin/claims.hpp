#pragma once

#include "host/analyses/ruin/request.hpp"

namespace granary::ruin {

/// The periods that have a value in every line, in order of time.
struct ClaimHistory {
  std::string source;
  std::vector<std::string> names;
  std::vector<bool> is_premium;
  std::vector<std::string> periods;
  std::string period_length;  ///< day, week, month, quarter or year; otherwise empty.
  std::vector<bool> follows;  ///< Whether a period comes straight after the one before it.
  Matrix values;              ///< [period][line]
};

ClaimHistory read_claims(const FitRequest& request, Notes& notes);

}  // namespace granary::ruin

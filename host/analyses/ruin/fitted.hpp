#pragma once

#include "host/analyses/ruin/algebra.hpp"
#include "host/analyses/ruin/claims.hpp"
#include "host/models/fit/margin_survey.hpp"

namespace granary::ruin {

/// What a history gives.
struct Fitted {
  ClaimHistory history;
  std::vector<fit::Ranking> margins;      ///< Of each line's own values.
  std::vector<fit::Ranking> innovations;  ///< Of Z(n) - A Z(n-1), if families were asked for.
  VarFit var;
  Autoregression model;  ///< It starts from the last period.
  Autoregression apart;  ///< Each line fitted on its own lag, with innovations of its own.
};

Fitted fit_history(ClaimHistory history, const FitRequest& request, std::uint64_t seed, ThreadPool& pool, Notes& notes);

}  // namespace granary::ruin

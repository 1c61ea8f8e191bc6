#pragma once

#include "host/base/core/numbers.hpp"
#include "host/base/results/result.hpp"

namespace granary::compare {

enum class Verdict { identical, within_sampling_error, different };

/// One estimate in two results.
struct Difference {
  std::string quantity;
  std::string where;
  double first = absent;
  double second = absent;
  double errors = 0;  ///< The gap, in combined standard errors.
};

struct Comparison {
  Verdict verdict = Verdict::identical;
  std::vector<std::string> causes;      ///< How the inputs, builds and devices differ.
  std::vector<Difference> differences;  ///< Every estimate compared, the largest gap first.
  double limit = 0;                     ///< The gap that chance would pass in one pair of results in a thousand.
};

/// Throws InputError for results of different commands.
Comparison compare(const Result& first, const Result& second);

}  // namespace granary::compare

#pragma once

#include "host/base/results/result.hpp"

/// Views of a result of `granary rank`, for the terminal and the report alike.
namespace granary::rank {

/// How two classes stand in one order.
struct Pair {
  enum class Kind { ordered, equal, incomparable };
  std::size_t lower = 0, upper = 0;  ///< As they are numbered, unless they are ordered.
  Kind kind = Kind::incomparable;
  bool direct = false;  ///< An edge of the Hasse diagram.
  double support = 0;   ///< The share of resamples in which `lower` precedes `upper`.
};

/// Each pair once.
std::vector<Pair> pairs_of(const Result& result, std::size_t order);

/// "Majorization", and so on.
std::string order_title(std::size_t order);

/// A header, and a row of measures for each class.
std::vector<std::vector<std::string>> class_rows(const Result& result);

/// A sentence for each measure that ranks some pair against majorization.
std::vector<std::string> disagreements_in_words(const Result& result);

}  // namespace granary::rank

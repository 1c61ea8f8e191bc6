#pragma once

#include <string>
#include <vector>

#include "granary/study.hpp"
#include "host/models/copula/copula.hpp"

/// The words of a study file for each enumeration, in the order of its values.
namespace granary {

inline std::vector<std::string> words_for(Copula /*tag*/) { return copula_names(); }
inline std::vector<std::string> words_for(Pool /*tag*/) { return {"full", "reinsurance"}; }
inline std::vector<std::string> words_for(PremiumBasis /*tag*/) { return {"expected", "actual"}; }
inline std::vector<std::string> words_for(Pricing /*tag*/) { return {"random", "sobol"}; }
inline std::vector<std::string> words_for(Subject /*tag*/) { return {"all", "ceded", "retained", "claims"}; }
inline std::vector<std::string> words_for(TreatyType /*tag*/) {
  return {"layer", "stop_loss", "quota_share", "banded"};
}

template <class Enum>
std::string word_for(Enum value) {
  return words_for(value)[static_cast<std::size_t>(value)];
}

}  // namespace granary

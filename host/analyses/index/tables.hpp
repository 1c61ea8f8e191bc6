#pragma once

#include "host/base/results/result.hpp"

/// A result of `granary index` in words and tables, for the terminal and the report alike. A `sample` is the group
/// "all" or one of "regions". In each table the first column is text.
namespace granary::index {

using Rows = std::vector<std::vector<std::string>>;

/// The positions along a sample's dimension "basis": where the figures of a contract's performance come from.
enum Basis : std::size_t { simulated_basis, integrated_basis, observed_basis, basis_count };

std::string describe_dependence(const Result& result);
Rows normality_rows(const Result& sample);
Rows copula_rows(const Result& sample);
Rows band_rows(const Result& sample);
Rows payout_rows(const Result& sample);
Rows region_rows(const Result& regions);

inline constexpr const char* band_premium_caution =
    "The band premium follows Handoyo (2020). It is not an expected payout, and need not cover the claims.";

}  // namespace granary::index

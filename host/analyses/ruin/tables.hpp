#pragma once

#include "host/base/results/result.hpp"

/// A result of `granary ruin` in words and tables, for the terminal and the report alike.
namespace granary::ruin {

using Rows = std::vector<std::vector<std::string>>;

/// What was modelled, in a sentence or two.
std::string describe_model(const Result& result);

/// The equations of the group "autoregression", with standard errors if it was fitted. One column is text.
Rows equation_rows(const Result& model);

/// The net profit condition and the coefficients, by premium.
Rows adjustment_rows(const Result& result);

/// Ruin by premium and capital.
Rows ruin_rows(const Result& result);

/// Why a coefficient or bound is missing.
std::vector<std::string> explanations(const Result& result);

}  // namespace granary::ruin

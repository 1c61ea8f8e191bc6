#pragma once

#include "host/base/results/result.hpp"

/// A result of `granary ruin` in words and tables, for the terminal and the report alike.
namespace granary::ruin {

using Rows = std::vector<std::vector<std::string>>;

/// "month", "quarter" and the like where the history's dates tell, and otherwise "period".
std::string period_word(const Result& result);

/// Whether the lines that are taken as independent were each fitted anew.
bool refits_independent_lines(const Result& result);

/// What was modelled, in a sentence or two.
std::string describe_model(const Result& result);

/// The equations of the group "autoregression", with standard errors if it was fitted. One column is text.
Rows equation_rows(const Result& model);

/// The net profit condition and the coefficients, by premium.
Rows adjustment_rows(const Result& result);

/// Ruin by premium and capital.
Rows ruin_rows(const Result& result);

/// The exponential shortcut by premium and capital, apart from ruin so that it is not taken for that. It may be empty.
Rows shortcut_rows(const Result& result);

/// Why a coefficient or bound is missing.
std::vector<std::string> explanations(const Result& result);

}  // namespace granary::ruin

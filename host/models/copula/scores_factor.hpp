#pragma once

#include "host/base/core/matrix.hpp"

namespace granary {

/// The factor F of the correlation between the columns of a table, none of them constant. As in CorrelationFactor, F is
/// columns by rank, and its row i is zero beyond column i. It takes + - * / and square roots alone, and time in
/// proportion to the number of columns.
Matrix factor_of_scores(const std::vector<std::vector<double>>& rows);

}  // namespace granary

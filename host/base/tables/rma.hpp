#pragma once

#include "host/base/tables/table.hpp"

namespace granary {

/// The Summary of Business files of USDA's Risk Management Agency, which have pipes and no header: by coverage level,
/// by type, practice and unit, by cause of loss, and by county and crop before 1989. They are told apart by their
/// number of fields.
enum class RmaLayout { none, sobcov, sobtpu, colsom, sobscc };

RmaLayout rma_layout(const Grid& grid);

/// A table whose columns are named year, state, county_code, crop, liability, premium, indemnity and so on where the
/// grid has one of RMA's layouts; an ordinary table otherwise.
Table open_table(Grid grid, Notes& notes, const ReadingOptions& reading = {});

}  // namespace granary

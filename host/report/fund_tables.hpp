#pragma once

#include "host/report/measure_tables.hpp"

/// The tables of managed funds and of the recovery test, in the terminal and on pages.
namespace granary::report {

/// A row's labels, and the position of its figures among the cells of the arrays.
struct LabelledCell {
  std::vector<std::string> labels;
  std::size_t cell;
};

/// A cell for each model, in a result whose arrays start with that dimension.
std::vector<LabelledCell> model_cells(const Result& result);

/// Adds a column for each of the main measures to a heading and a row for each model.
void append_side_by_side(const Result& result, Width width, Rows& rows);

/// The models of a result of `loading`, each with its least loading and its figures there.
Rows least_loading_rows(const Result& result, Width width);

/// The headings and a row for each cell that has any of the measures. It is empty if none has.
Rows optional_measure_rows(const Result& result, pool::Shown which, const std::vector<std::string>& headings,
                           const std::vector<LabelledCell>& cells, Width width);

/// What the recovery test asks, as a sentence.
std::string recovery_test_in_words(const Result& result);

/// Both tables with their titles, or nothing for a result that has neither.
std::string fund_tables_text(const Result& result, const std::vector<std::string>& headings,
                             const std::vector<LabelledCell>& cells);
void show_members_table(const Result& result, const std::vector<std::string>& headings,
                        const std::vector<LabelledCell>& cells, Page& page);
void show_recovery_test(const Result& result, const std::vector<std::string>& headings,
                        const std::vector<LabelledCell>& cells, Page& page);

}  // namespace granary::report

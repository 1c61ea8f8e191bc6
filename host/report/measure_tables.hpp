#pragma once

#include "host/pool/simulation/last_year.hpp"
#include "host/pool/simulation/measures.hpp"
#include "host/report/arrays.hpp"

/// The pool's measures as columns, for the terminal and the pages alike.
namespace granary::report {

enum class Width { terminal, page };

/// Those of the measures shown in one place that a group has an array of, and that have a heading at this width.
std::vector<pool::Measure> stored_measures(const Result& group, pool::Shown where, Width width = Width::terminal);

/// These take the target survival from the result.
std::string short_heading(const pool::Measure& measure, const Result& result);
std::string long_heading(const pool::Measure& measure, const Result& result);

/// A page's columns for the main measures that a result has. Shares get their errors, as in measure_cell().
std::vector<ShownArray> side_by_side_columns(const Result& result);

/// A share with its error, or an amount alone.
std::string measure_cell(const pool::Measure& measure, Estimate figure);

/// One cell of an array, with its whole error if it has one.
Estimate estimate_at(const Result& group, const std::string& name, std::size_t cell);

/// A row for each of these models of a run: its name, and the measures of the ranking.
Rows measure_rows(const Result& run, const std::vector<std::size_t>& models, Width width);

/// "cpu:avx2 in 0.25 s. Digest ..."
std::string device_time_and_digest(const Result& result);

}  // namespace granary::report

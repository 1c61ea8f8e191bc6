#pragma once

#include "host/report/measure_tables.hpp"

/// An assessment in words and tables, for the terminal and the page alike.
namespace granary::report {

/// One design's figures in an assessment's result.
class AssessedDesign {
 public:
  AssessedDesign(const Result& result, const std::string& name);

  [[nodiscard]] const std::string& name() const { return result_.values<std::string>("design")[index_]; }
  [[nodiscard]] const std::string& title() const { return result_.values<std::string>("title_of_design")[index_]; }
  double operator[](const char* array) const { return result_.values<double>(array)[index_]; }
  [[nodiscard]] Estimate estimate(const char* array) const { return estimate_at(result_, array, index_); }
  [[nodiscard]] bool buys_cover() const { return (*this)["limit"] > 0; }

 private:
  const Result& result_;
  std::size_t index_;
};

/// Cheapest first.
std::vector<AssessedDesign> designs_by_cost(const Result& result);

/// Why nothing is sure; empty if the history supports the loss model.
std::string failure_in_words(const Result& result);
/// Whether to pool, what to reinsure, and with what capital.
std::string recommendation_in_words(const Result& result);
/// What it saves, how sure that is, and how the model fared.
std::vector<std::string> assessment_findings(const Result& result);

Rows design_rows(const Result& result);
Rows capital_range_rows(const Result& result);
Rows cover_rows(const Result& result);
/// For a result with the group `retentions`.
Rows retention_rows(const Result& result);
/// The regions with the most capital alone, at most so many.
Rows member_rows(const Result& result, std::size_t most);

}  // namespace granary::report

#pragma once

#include <string>
#include <vector>

#include "host/base/results/result.hpp"
#include "host/report/chart.hpp"

namespace granary::report {

using Rows = std::vector<std::vector<std::string>>;

/// One self-contained HTML page, written from the top down. All text is plain, and is escaped.
///
/// A result of kind K is shown by `void page_K(const Result&, Page&)` in this namespace, which
/// host/report/pages/K.cpp defines and the build finds. Spaces and hyphens in K become underscores.
class Page {
 public:
  void title(const std::string& text, const std::string& subtitle = {});
  void heading(const std::string& text);
  void subheading(const std::string& text);
  /// The finding that a page opens with, in larger type.
  void lead(const std::string& text);
  void paragraph(const std::string& text);
  void list(const std::vector<std::string>& items);
  void code(const std::string& text);
  /// A row of headline figures, each a label and a value.
  void key_figures(const std::vector<std::pair<std::string, std::string>>& figures);
  /// As format_table(): the first row is the header, and columns after `text_columns` are set to the right.
  void table(const Rows& rows, std::size_t text_columns = 1, const std::string& caption = {});
  /// Figures that follow one another stand two abreast.
  void figure(const Figure& drawing, const std::string& caption = {});
  void figure(const Chart& chart, const std::string& caption = {}) { figure(chart.figure(), caption); }
  /// Findings beside the one picture that bears them out.
  void summary(const std::vector<std::string>& items, const Figure& drawing, const std::string& caption);
  /// A table that the reader opens, and that is not printed until then.
  void details(const std::string& label, const Rows& rows);
  /// What follows comes after the warnings and assumptions.
  void begin_appendix();
  /// Listed at the end of the page, with the result's warnings and notes.
  void assumption(const std::string& text);

  /// The whole page, ending with the warnings, assumptions and notes, and how to reproduce the result.
  [[nodiscard]] std::string html(const Result& result) const;

 private:
  void add(const std::string& markup);
  void add_cautions(const Result& result);
  void add_record(const Result& result);

  std::string title_ = "Granary";
  std::string subtitle_;
  std::string body_;
  std::vector<std::string> headings_;
  std::vector<std::string> assumptions_;
  bool in_figures_ = false;
  std::size_t appendix_start_ = std::string::npos;  ///< In the body.
  std::size_t headings_before_appendix_ = std::string::npos;
};

/// The report of any result. A kind with no page of its own gets a list of what it holds.
std::string render(const Result& result);

/// Where a result's report goes: canada.html for canada.h5, and run.2024.html for run.2024.
std::filesystem::path page_beside(const std::filesystem::path& result);

}  // namespace granary::report

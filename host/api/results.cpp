#include "granary/report.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/results/export.hpp"
#include "host/report/page.hpp"
#include "host/report/text.hpp"

namespace granary {

std::string summary_json(const Result& result) {
  if (!result.has("summary")) reject("this {} file is no finished result, and has no summary", result.text("kind"));
  return result.text("summary");
}

std::string summary_text(const Result& result) {
  const std::string notice = change_notice(result);
  return (notice.empty() ? "" : "This result " + notice + ".\n") + report::render_text(result);
}

std::string report_page(const Result& result) { return report::render(result); }

std::string export_csv(const Result& result, const std::vector<std::string>& only) {
  return report::long_csv(report::select(report::variables_of(result), only));
}

void save_result(const Result& result, const std::filesystem::path& file) { write_result(file, result); }

Result open_result(const std::filesystem::path& file) { return read_result(file); }

}  // namespace granary

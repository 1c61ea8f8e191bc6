#include "host/api/result_files.hpp"

#include <fstream>

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/report/page.hpp"

namespace granary::api {
namespace {

// A page that the user wrote is left alone. Granary's own are known by a heading that report/page.cpp gives each.
bool remove_report(const std::filesystem::path& page) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(page, unknown)) return false;
  std::string html;
  std::getline(std::ifstream(page), html, '\0');
  return html.find(">How to reproduce this</h2>") != std::string::npos && remove_output(page);
}

// Whoever writes the page last then finds the result unchanged, or else writes the page again. So the two agree
// without a lock, which shared file systems often lack.
void write_matching_page(const std::filesystem::path& file, const Result& result, std::string image) {
  write_atomically(report::page_beside(file), report::render(result));
  for (std::string found = read_output(file); found != image; found = read_output(file)) {
    image = found;
    write_atomically(report::page_beside(file), report::render(parse_result(std::move(found), file, Seal::optional)));
  }
}

}  // namespace

void write_with_page(const OutputOptions& options, const Result& result, const Call& call) {
  const std::filesystem::path page = report::page_beside(options.output);
  std::string image = result_image(result);
  bool removed = false;
  write_atomically(options.output, image, [&] { removed = remove_report(page); });
  if (options.no_report) {
    if (remove_report(page) || removed)
      call.tell({false, fmt::format("removed {}, the report of the result that was replaced", page.string())});
    return;
  }
  try {
    write_matching_page(options.output, result, std::move(image));
  } catch (const std::runtime_error& error) {
    fail("{} was written, but not its report: {}", options.output.string(), error.what());
  }
}

}  // namespace granary::api

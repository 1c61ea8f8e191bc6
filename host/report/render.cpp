#include <algorithm>

#include "host/base/core/words.hpp"
#include "host/report/page.hpp"
#include "host/report/text.hpp"

namespace granary::report {

#define GRANARY_ITEM(name) void page_##name(const Result& result, Page& page);
#include "pages.inc"
#undef GRANARY_ITEM

#define GRANARY_ITEM(name) std::string text_##name(const Result& result);
#include "texts.inc"
#undef GRANARY_ITEM

namespace {

void list_arrays(const Result& group, const std::string& path, Rows& rows) {
  for (const Array& array : group.arrays())
    if (!array.is_dimension())
      rows.push_back({path + array.name, join(array.dimensions), array.description, format_count(array.size())});
  for (const Result& inner : group.groups())
    if (inner.name() != "notes") list_arrays(inner, path + inner.name() + "/", rows);
}

void show_contents(const Result& result, Page& page) {
  page.title("Granary: " + result.text("kind"));
  page.lead("This kind of result has no charts. granary export writes its arrays as CSV.");
  Rows rows{{"Array", "Dimensions", "Meaning", "Values"}};
  list_arrays(result, "", rows);
  page.table(rows, 3);
}

std::string kind_as_name(const Result& result) {
  std::string kind = result.text("kind");
  std::ranges::replace(kind, ' ', '_');
  std::ranges::replace(kind, '-', '_');
  return kind;
}

}  // namespace

std::string render_text(const Result& result) {
  const std::string kind = kind_as_name(result);
#define GRANARY_ITEM(name) \
  if (kind == #name) return text_##name(result);
#include "texts.inc"  // NOLINT(readability-duplicate-include): the list is expanded twice.
#undef GRANARY_ITEM
  Rows rows{{"Array", "Dimensions", "Meaning", "Values"}};
  list_arrays(result, "", rows);
  return format_table(rows, 3);
}

std::string render(const Result& result) {
  const std::string kind = kind_as_name(result);
  auto* show = show_contents;
#define GRANARY_ITEM(name) \
  if (kind == #name) show = page_##name;
#include "pages.inc"  // NOLINT(readability-duplicate-include): the list is expanded twice.
#undef GRANARY_ITEM
  Page page;
  show(result, page);
  return page.html(result);
}

std::filesystem::path page_beside(const std::filesystem::path& result) {
  std::filesystem::path page = result;
  if (page.extension() == ".h5" || page.extension() == ".hdf5") page.replace_extension();
  return page += ".html";
}

}  // namespace granary::report

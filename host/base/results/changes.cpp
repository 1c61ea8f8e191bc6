#include "host/base/results/changes.hpp"

#include <map>

#include "host/base/core/digest.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/visible.hpp"
#include "host/base/core/words.hpp"

namespace granary {
namespace {

constexpr std::size_t checksum_digits = 8;
// In a line, the path follows two checksums and their spaces.
constexpr std::size_t path_start = 2 * (checksum_digits + 1);

// HDF5 ends text at a zero byte.
void add_stored(Digest& digest, const std::string& text) { digest.add(std::string_view(text.c_str())); }

void add_stored(Digest& digest, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) add_stored(digest, text);
}

template <class Numbers>
void add_stored(Digest& digest, const Numbers& numbers) {
  digest.add(numbers);
}

template <class Variant>
std::string checksum_line(const Digest& shape, const Variant& values, const std::string& path) {
  Digest content;
  std::visit([&](const auto& held) { add_stored(content, held); }, values);
  return fmt::format("{} {} {}", shape.hex().substr(0, checksum_digits), content.hex().substr(0, checksum_digits),
                     visible(path, ""));
}

// An attribute's path ends in @name, since an array may have the same name.
void add_checksum_lines(const Result& group, const std::string& path, std::vector<std::string>& lines) {
  for (const auto& [name, value] : group.attributes())
    lines.push_back(checksum_line(Digest(), value, fmt::format("{}@{}", path, name)));
  for (const Array& array : group.arrays()) {
    Digest shape;
    add_stored(shape, array.dimensions);
    lines.push_back(checksum_line(shape.add(std::uint64_t{array.size()}), array.values, path + array.name));
  }
  for (const Result& inner : group.groups()) add_checksum_lines(inner, path + inner.name() + "/", lines);
}

}  // namespace

std::string checksums_of(const Result& result) {
  std::vector<std::string> lines;
  add_checksum_lines(result, "", lines);
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

void mark_changes(Result& result, const std::string& checksums) {
  if (checksums.empty()) return result.set(changes_attribute, "");
  std::map<std::string, std::string> found;
  for (const std::string& line : split(checksums_of(result), '\n'))
    if (line.size() > path_start) found[line.substr(path_start)] = line;
  std::vector<std::string> changed;
  for (const std::string& line : split(checksums, '\n')) {
    if (line.size() <= path_start) continue;
    const std::string path = line.substr(path_start);
    const std::string& now = found[path];
    if (!now.empty() && !now.starts_with(line.substr(0, checksum_digits))) fail("the array '{}' was reshaped", path);
    if (now != line) changed.push_back(now.empty() ? path + " (removed)" : path);
  }
  if (!changed.empty()) result.set(changes_attribute, join(changed, 12));
}

std::string change_notice(const Result& result) {
  if (!result.has(changes_attribute)) return {};
  const std::string& parts = result.text(changes_attribute);
  return fmt::format("was changed after Granary wrote it{}, so its digest does not vouch for its figures",
                     parts.empty() ? " (it is too old to tell where)" : ", in " + parts);
}

Result read_result(const std::filesystem::path& file, Notes& notes) {
  Result result = read_result(file);
  if (const std::string notice = change_notice(result); !notice.empty()) notes.warn("{} {}", file.string(), notice);
  return result;
}

}  // namespace granary

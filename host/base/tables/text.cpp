#include "host/base/tables/text.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "host/base/core/fail.hpp"
#include "host/base/tables/archive.hpp"

namespace granary {
namespace {

using namespace std::string_view_literals;

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

constexpr const char* encoding_advice =
    "name its encoding, as in --encoding gbk (Chinese), shift_jis (Japanese), euc-kr (Korean) or windows-1251 "
    "(Cyrillic), or save it as UTF-8";

std::string to_utf8(std::string bytes, const char* encoding, const std::string& source) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    reject("{}: this system knows no encoding '{}'; iconv --list names those it does", source, encoding);
  std::string text(4 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  if (left > 0) reject("{}:{}: not valid {} text; {}", source, line_at(text, text.size()), encoding, encoding_advice);
  return text;
}

// UTF-16 without a mark shows by the zero byte in each ASCII character.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == 0;
  if (zeros[1] > sample / 4 && zeros[0] <= sample / 64) return "UTF-16LE";
  if (zeros[0] > sample / 4 && zeros[1] <= sample / 64) return "UTF-16BE";
  return nullptr;
}

// The length of the multi-byte sequence that starts the text, or 0 if it is not valid (RFC 3629, section 4).
std::size_t sequence_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const std::size_t length = byte(0) >= 0xF0 ? 4 : byte(0) >= 0xE0 ? 3 : 2;
  if (byte(0) < 0xC2 || byte(0) > 0xF4 || text.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i)
    if ((byte(i) & 0xC0) != 0x80) return 0;
  const bool overlong = (byte(0) == 0xE0 && byte(1) < 0xA0) || (byte(0) == 0xF0 && byte(1) < 0x90);
  const bool outside = (byte(0) == 0xED && byte(1) > 0x9F) || (byte(0) == 0xF4 && byte(1) > 0x8F);
  return overlong || outside ? 0 : length;
}

// The bytes above ASCII.
struct HighBytes {
  std::size_t count = 0;
  std::size_t in_utf8 = 0;
  std::size_t in_long_runs = 0;  // Of three or more. A Western word has one or two accented letters in a row.
  std::size_t first_invalid = std::string::npos;
};

// Most files are all ASCII, so that part is passed eight bytes at a time.
std::size_t plain_prefix(std::string_view text) {
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
    std::memcpy(&word, text.data() + at, sizeof word);
    if ((word & high_bits) != 0) break;
  }
  return at;
}

HighBytes survey_high_bytes(std::string_view text) {
  const auto is_high = [](char byte) { return (byte & 0x80) != 0; };
  HighBytes found;
  for (std::size_t at = plain_prefix(text); at < text.size(); ++at) {
    if (!is_high(text[at])) continue;
    const std::size_t end = std::find_if_not(text.begin() + at, text.end(), is_high) - text.begin();
    found.count += end - at;
    if (end - at >= 3) found.in_long_runs += end - at;
    while (at < end) {
      const std::size_t length = sequence_length(text.substr(at));
      if (length == 0) found.first_invalid = std::min(found.first_invalid, at);
      found.in_utf8 += length;
      at += std::max<std::size_t>(length, 1);
    }
  }
  return found;
}

// One command may read files of several origins, so a file in UTF-8 stays so whatever encoding is named.
std::string from_narrow_bytes(std::string bytes, const std::string& source, const std::string& encoding, Notes& notes) {
  const HighBytes high = survey_high_bytes(bytes);
  const bool is_utf8 = high.in_utf8 == high.count;
  if (is_utf8 && high.count > 0 && !encoding.empty())
    notes.inform("{}: this file is in UTF-8, so --encoding was not used for it", source);
  if (is_utf8 && (high.count > 0 || encoding.empty())) return bytes;
  if (!encoding.empty()) return to_utf8(std::move(bytes), encoding.c_str(), source);
  const std::size_t line = line_at(bytes, high.first_invalid);
  const bool mostly_utf8 = 10 * high.in_utf8 > 9 * high.count;
  if (!mostly_utf8 && 2 * high.in_long_runs > high.count)
    reject("{}:{}: the text is in another encoding than UTF-8 or Windows-1252; {}", source, line, encoding_advice);
  if (high.in_utf8 > 0)
    reject("{}:{}: this line is not UTF-8, though others seem to be; {}", source, line, encoding_advice);
  std::string decoded = to_utf8(std::move(bytes), "WINDOWS-1252", source);
  notes.inform("{}:{}: not UTF-8, so the file was read as Windows-1252; --encoding names another", source, line);
  return decoded;
}

// Old databases leave a zero byte in a name. A run of them, or one beside a digit, is damage or is not text.
void drop_stray_zeros(std::string& text, const std::string& source, Notes& notes) {
  const std::size_t first = text.find('\0');
  if (first == std::string::npos) return;
  const bool binary = std::ranges::any_of(text, [](char byte) { return byte > 0 && byte < '\t'; });
  for (std::size_t at = first; at != std::string::npos; at = text.find('\0', at + 1))
    if (binary || at == 0 || text[at + 1] == '\0' || is_digit(text[at - 1]) || is_digit(text[at + 1]))
      reject("{}:{}: holds a zero byte, so it is not text; give CSV, xlsx, gzip or zip", source, line_at(text, at));
  notes.warn("{}:{}: dropped a stray zero byte, here and wherever else there is one", source, line_at(text, first));
  std::erase(text, '\0');
}

// CR and CR LF become LF. So does CR CR LF after text, which comes of converting a file twice.
void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter != '\r') {
      text[kept++] = letter;
      continue;
    }
    const bool starts_line = kept > 0 && text[kept - 1] == '\n';
    const bool doubled = !starts_line && text.compare(at + 1, 2, "\r\n") == 0;
    if (!doubled && text[at + 1] != '\n') text[kept++] = '\n';
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& source, Notes& notes, const std::string& encoding) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    reject("{}: an .xls or password-protected workbook; save it as .xlsx or CSV", source);
  if (bytes.starts_with("%PDF-")) reject("{}: this is a PDF document; give its table as .xlsx or CSV", source);
  if (encoding.find('/') != std::string::npos) reject("--encoding {}: an encoding's name has no '/'", encoding);
  const char* wide = wide_encoding(bytes);
  if (wide != nullptr) bytes = to_utf8(std::move(bytes), wide, source);
  bytes.erase(bytes.find_last_not_of("\0\x1A"sv) + 1);  // Padding, and the end-of-file mark of DOS.
  drop_stray_zeros(bytes, source, notes);
  unify_line_ends(bytes);
  if (wide == nullptr) bytes = from_narrow_bytes(std::move(bytes), source, encoding, notes);
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  return bytes;
}

std::string read_text(const Data& data, Notes& notes) {
  std::string bytes = read_input(data);
  Expansion expansion(bytes.size());
  if (is_gzip(bytes)) bytes = gunzip(bytes, data.name(), expansion);
  if (is_zip(bytes)) {
    std::vector<Member> members = unzip(bytes, data.name(), expansion);
    if (members.size() != 1) reject("{}: holds {} files, where one text file belongs", data.name(), members.size());
    bytes = std::move(members[0].bytes);
  }
  return decode_text(std::move(bytes), data.name(), notes);
}

std::string_view trim(std::string_view text) {
  const auto plain = [](char c) { return c > ' ' && c < 0x7F; };
  if (text.empty() || (plain(text.front()) && plain(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    while (text.ends_with(' ')) text.remove_suffix(1);
    for (const std::string_view space :
         {" "sv, "\t"sv, "\n"sv, "\r"sv, "\u00A0"sv, "\u202F"sv, "\u200B"sv, "\uFEFF"sv}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower)
    if (is_letter(letter)) letter |= ' ';
  if (std::ranges::all_of(lower, [](char byte) { return (byte & 0x80) == 0; })) return lower;
  utf8proc_uint8_t* folded = nullptr;
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT |
                                                      UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
  const auto length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &folded, options);
  if (length >= 0) lower.assign(folded, folded + length);
  std::free(folded);
  return lower;
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length < text.size() && (text[length] & 0xC0) == 0x80) ++length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' '; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

}  // namespace granary

#pragma once

#include <string>
#include <string_view>

#include "granary/data.hpp"
#include "host/base/core/notes.hpp"

namespace granary {

/// Bytes in UTF-8, UTF-16, UTF-32, or else in the `encoding` or Windows-1252, with any line ends, as UTF-8 with line
/// feeds and no mark.
std::string decode_text(std::string bytes, const std::string& source, Notes& notes, const std::string& encoding = {});

/// A text file's content, decoded as above. It may be compressed.
std::string read_text(const Data& data, Notes& notes);

/// Without spaces, tabs, line ends, no-break spaces or zero-width marks at either end.
std::string_view trim(std::string_view text);

/// Unicode's NFKC_Casefold: lower case, with one spelling of each accented or full-width letter.
std::string lower_case(std::string_view text);

/// A user's text for a message: in quotes, on one line, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// A cell for a message: in quotes, or "an empty cell".
inline std::string described_cell(std::string_view cell) { return cell.empty() ? "an empty cell" : in_quotes(cell); }

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; }

}  // namespace granary

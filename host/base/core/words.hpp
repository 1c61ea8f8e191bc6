#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Numbers and lists as people write them. NaN, which stands for an absent value throughout, is written as a dash.
namespace granary {

/// 1,234,567
std::string format_count(double count);
/// 950, 12.3k, 872M, 2.12bn
std::string format_money(double amount);
/// 0.4072 as 40.72%
std::string format_percent(double fraction, int decimals = 2);
std::string format_number(double value, int significant_digits = 4);

/// "a, b, c", cut to "a, b and 7 more" past `most`.
std::string join(const std::vector<std::string>& items, std::size_t most = std::string::npos);
std::vector<std::string> split(std::string_view text, char separator);

/// The candidate that is the fewest edits from `word`; empty if there is no candidate.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// Rows as aligned columns: the first `text_columns` to the left, the rest to the right. The first row is the header.
std::string format_table(const std::vector<std::vector<std::string>>& rows, std::size_t text_columns = 1);

}  // namespace granary

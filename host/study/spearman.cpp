#include "host/study/spearman.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/fail.hpp"
#include "host/core/numbers.hpp"
#include "host/core/words.hpp"
#include "host/io/text.hpp"

namespace granary {

void complete_spearman(SpearmanRows& rows, const std::vector<std::string>& labels,
                       const std::function<std::string(std::size_t row, std::size_t column)>& place) {
  constexpr double rounding = 1e-9;
  const auto cell = [&](std::size_t i, std::size_t j) {
    return fmt::format("{}: row '{}', column '{}'", place(i, j), labels[i], labels[j]);
  };
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (std::size_t j = 0; j < rows.size(); ++j)
      if (std::abs(rows[i][j]) > 1 + rounding)
        reject("{}: a correlation must be from -1 to 1, not {}", cell(i, j), rows[i][j]);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (std::abs(rows[i][i] - 1) > rounding) reject("{}: the diagonal must be 1, not {}", cell(i, i), rows[i][i]);
    rows[i][i] = 1;
    for (std::size_t j = 0; j < i; ++j) {
      if (std::abs(rows[i][j] - rows[j][i]) > rounding)
        reject("{}: the matrix is not symmetric: this is {}, but row '{}', column '{}' is {}", cell(i, j), rows[i][j],
               labels[j], labels[i], rows[j][i]);
      const double given = std::isnan(rows[i][j]) ? rows[j][i] : rows[i][j];
      if (std::isnan(given)) reject("{}: the correlation is missing, on both sides of the diagonal", cell(i, j));
      rows[i][j] = rows[j][i] = std::clamp(given, -1.0, 1.0);
    }
  }
}

SpearmanRows read_spearman_file(const std::filesystem::path& file, const std::vector<std::string>& labels,
                                Notes& notes) {
  const std::vector<std::string> lines = split(read_text(file, notes), '\n');
  const std::vector<std::string> header = split(lines[0], ',');
  const auto index = [&](const std::string& label) {
    const auto found = std::ranges::find(labels, label);
    if (found == labels.end()) reject("{}: '{}' is not a series", file.string(), label);
    return found - labels.begin();
  };
  SpearmanRows rows(labels.size(), std::vector(labels.size(), absent));
  for (std::size_t line = 1; line < lines.size(); ++line) {
    const std::vector<std::string> cells = split(lines[line], ',');
    for (std::size_t j = 1; j < cells.size(); ++j) rows[index(cells[0])][index(header.at(j))] = std::stod(cells[j]);
  }
  complete_spearman(rows, labels, [&](std::size_t /*row*/, std::size_t /*column*/) { return file.string(); });
  return rows;
}

}  // namespace granary

#include "host/pool/study/spearman.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/table_shapes.hpp"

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
  const LabelledMatrix matrix = read_labelled_matrix(file, notes);
  std::vector<std::size_t> positions;
  for (const std::string& label : labels) {
    auto found = std::ranges::find(matrix.labels, label);
    if (found == matrix.labels.end()) found = std::ranges::find(matrix.labels, name_key(label), name_key);
    if (found == matrix.labels.end())
      reject("{}: there is no row and column for the series '{}'; the nearest label is '{}'", file.string(), label,
             nearest_word(label, matrix.labels));
    if (std::ranges::count(positions, found - matrix.labels.begin()) > 0)
      reject("{}: the label '{}' would serve two series, whose names differ only in case or spacing", file.string(),
             *found);
    positions.push_back(found - matrix.labels.begin());
  }
  std::vector<std::string> unused;
  for (std::size_t i = 0; i < matrix.labels.size(); ++i)
    if (std::ranges::count(positions, i) == 0) unused.push_back(matrix.labels[i]);
  if (!unused.empty())
    notes.warn("{}: these labels name no series, and are left out: {}", file.string(), join(unused, 20));
  SpearmanRows rows(labels.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    for (const std::size_t column : positions) rows[i].push_back(matrix.at(positions[i], column));
  complete_spearman(rows, labels, [&](std::size_t row, std::size_t /*column*/) {
    return fmt::format("{}:{}", matrix.source, matrix.lines[positions[row]]);
  });
  return rows;
}

}  // namespace granary

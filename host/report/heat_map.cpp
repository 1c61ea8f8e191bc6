#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

// ColorBrewer's Blues and RdBu, both safe for colour-blind readers.
class Shading {
 public:
  Shading(const Axis& axis, const Numbers& values) : axis_(axis) {
    for (const double value : values)
      if (shows(value)) low_ = std::min(low_, value), high_ = std::max(high_, value);
    if (low_ > high_) low_ = high_ = 1;
    if (shows(axis.low)) low_ = axis.low;
    if (shows(axis.high)) high_ = axis.high;
    diverges_ = low_ < 0 && high_ > 0;
    if (diverges_) high_ = std::max(high_, -low_), low_ = -high_;
  }

  [[nodiscard]] bool shows(double value) const { return std::isfinite(value) && (!axis_.log || value > 0); }

  [[nodiscard]] double position(double value) const {
    if (!(high_ > low_)) return 0.3;
    return std::clamp(axis_.log ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_),
                      0.0, 1.0);
  }

  [[nodiscard]] bool is_dark(double position) const {
    return diverges_ ? std::abs(position - 0.5) > 0.36 : position > 0.62;
  }

  [[nodiscard]] std::string colour(double position) const {
    const auto stops = diverges_ ? std::array{0x2166ac, 0x92c5de, 0xf7f7f7, 0xf4a582, 0xb2182b}
                                 : std::array{0xf7fbff, 0xc6dbef, 0x6baed6, 0x2171b5, 0x08306b};
    const int stop = std::clamp(static_cast<int>(4 * position), 0, 3);
    const auto mix = [&](int shift) {
      return std::lround(std::lerp(stops[stop] >> shift & 255, stops[stop + 1] >> shift & 255, 4 * position - stop));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", mix(16), mix(8), mix(0));
  }

  double key(Svg& svg, double middle, double top) const {
    for (int i = 0; i < 40; ++i) svg.rectangle(middle - 100 + 5 * i, top, 5.5, 10, colour(i / 39.0));
    svg.text(middle - 106, top + 5, format_value(low_, axis_.unit), Anchor::end);
    svg.text(middle + 106, top + 5, format_value(high_, axis_.unit), Anchor::start);
    svg.text(middle, top + 21, axis_.title, Anchor::middle);
    return top + 32;
  }

 private:
  Axis axis_;
  double low_ = infinity, high_ = -infinity;
  bool diverges_ = false;
};

// Keeps every n-th row and column, so that a page stays small.
HeatMap thinned(const HeatMap& map) {
  const std::size_t row_step = map.rows.size() / 128 + 1;
  const std::size_t column_step = map.columns.size() / 128 + 1;
  HeatMap thin{map.title, {}, {}, {}, map.scale, map.row_title, map.column_title};
  if (row_step * column_step > 1)
    thin.title += fmt::format(" (one row in {}, one column in {})", row_step, column_step);
  for (std::size_t column = 0; column < map.columns.size(); column += column_step)
    thin.columns.push_back(map.columns[column]);
  for (std::size_t row = 0; row < map.rows.size(); row += row_step) {
    thin.rows.push_back(map.rows[row]);
    for (std::size_t column = 0; column < map.columns.size(); column += column_step)
      thin.values.push_back(map.values[row * map.columns.size() + column]);
  }
  return thin;
}

struct CellFrame {
  double left, top, width, height;
};

void draw_cells(Svg& svg, const HeatMap& map, const Shading& shading, const CellFrame& cell) {
  for (std::size_t i = 0; i < map.values.size(); ++i) {
    const std::size_t row = i / map.columns.size();
    const std::size_t column = i % map.columns.size();
    const double x = cell.left + cell.width * column;
    const double y = cell.top + cell.height * row;
    const double value = map.values[i];
    const bool known = shading.shows(value);
    const std::string shown =
        format_value(std::abs(value) < 1e-12 ? 0 : value, map.scale.unit, cell.width < 48 ? 2 : 3);
    const double gap = cell.height > 12 ? 1 : -0.3;
    svg.rectangle(x, y, cell.width - gap, cell.height - gap,
                  known ? shading.colour(shading.position(value)) : "#d9d9d9",
                  map.values.size() > 2500 ? "" : fmt::format("{}, {}: {}", map.rows[row], map.columns[column], shown));
    if (cell.height >= 16 && 0.85 * text_width(shown) < cell.width)
      svg.text(x + cell.width / 2, y + cell.height / 2, shown, Anchor::middle,
               known && shading.is_dark(shading.position(value)) ? R"(class="small light")" : R"(class="small")");
  }
}

}  // namespace

Figure heat_map(const HeatMap& whole) {
  if (whole.values.size() != whole.rows.size() * whole.columns.size())
    reject("a heat map has {} values for {} by {} cells", whole.values.size(), whole.rows.size(), whole.columns.size());
  const HeatMap map = thinned(whole);
  const double width = map.columns.size() > 9 ? full_width : half_width;
  const double row_labels = std::min(widest(map.rows), 170.0);
  const double columns = std::max<double>(map.columns.size(), 1);
  CellFrame cell{row_labels + (map.row_title.empty() ? 10 : 30), 4};
  cell.width = std::min(90.0, (width - cell.left - 6) / columns);
  cell.height = std::min({cell.width, 28.0, 820 / std::max<double>(map.rows.size(), 1)});
  const double bottom = cell.top + cell.height * map.rows.size();
  const double middle = cell.left + cell.width * columns / 2;

  Svg svg;
  const Shading shading(map.scale, map.values);
  draw_cells(svg, map, shading, cell);
  for (std::size_t row = 0; row < map.rows.size(); row += static_cast<std::size_t>(std::ceil(12 / cell.height)))
    svg.text(cell.left - 5, cell.top + cell.height * (row + 0.5), shortened(map.rows[row], row_labels), Anchor::end);
  const double column_labels = std::min(widest(map.columns), 170.0);
  const bool turned = column_labels > cell.width - 2;
  for (std::size_t column = 0; column < map.columns.size();
       column += static_cast<std::size_t>(std::ceil(12 / cell.width)))
    svg.turned_text(cell.left + cell.width * (column + 0.5), bottom + (turned ? 4 : 10),
                    shortened(map.columns[column], column_labels), turned ? Anchor::end : Anchor::middle,
                    turned ? -90 : 0);
  const double foot = bottom + (turned ? column_labels + 8 : 20) + (map.column_title.empty() ? 0 : 18);
  svg.turned_text(9, std::max(bottom, text_width(map.row_title)) / 2 + 2, map.row_title, Anchor::middle, -90);
  svg.text(middle, foot - 10, map.column_title, Anchor::middle);
  const double height = shading.key(svg, std::clamp(middle, 170.0, width - 170), foot + 6);
  return svg.finish(map.title, width, std::max(height, text_width(map.row_title) + 4));
}

}  // namespace granary::report

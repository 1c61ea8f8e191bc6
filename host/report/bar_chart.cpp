#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/report/svg.hpp"

namespace granary::report {

Figure bar_chart(const std::string& title, const Axis& axis, const std::vector<std::string>& categories,
                 const std::vector<Bars>& bars) {
  const auto error_of = [](const Bars& set, std::size_t i) {
    return i < set.errors.size() && set.errors[i] > 0 ? set.errors[i] : 0;
  };
  Numbers reach{0};
  std::vector<LegendEntry> legend;
  for (const Bars& set : bars) {
    if (set.values.size() != categories.size())
      reject("a chart has {} bars for {} categories", set.values.size(), categories.size());
    for (std::size_t i = 0; i < set.values.size(); ++i)
      reach.insert(reach.end(), {set.values[i] - error_of(set, i), set.values[i] + error_of(set, i)});
    if (bars.size() > 1) legend.push_back({set.name, legend_square(palette(legend.size()))});
  }
  const double label_width = std::min(widest(categories), 190.0);
  const double thickness = bars.size() == 1 ? 16 : 12;
  const double pitch = thickness * bars.size() + 8;
  Scale scale(axis, reach, 4);
  scale.span(label_width + 14, half_width - 54);
  const auto place = [&](double value) { return scale.pixel(std::clamp(value, scale.low(), scale.high())); };

  Svg svg;
  const double foot = svg.bottom_axis(scale, axis.title, 4, 4 + pitch * categories.size());
  for (std::size_t i = 0; i < categories.size(); ++i) {
    svg.text(label_width + 6, 4 + pitch * (i + 0.5), shortened(categories[i], label_width), Anchor::end);
    for (std::size_t k = 0; k < bars.size(); ++k) {
      const double value = bars[k].values[i];
      if (!scale.shows(value)) continue;
      const double error = error_of(bars[k], i);
      const double middle = 8 + pitch * i + thickness * (k + 0.5);
      const std::string shown = format_value(value, axis.unit);
      svg.rectangle(place(0), middle - thickness / 2, place(value) - place(0), thickness - 1, palette(k),
                    categories[i] + ": " + shown);
      if (error > 0) svg.line(place(value - error), middle, place(value + error), middle, "whisker");
      svg.text(place(std::max(0.0, value + error)) + 4, middle, shown, Anchor::start, R"(class="small")");
    }
  }
  return svg.finish(title, half_width, svg.legend(legend, foot, half_width));
}

}  // namespace granary::report

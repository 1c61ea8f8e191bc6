#include <algorithm>

#include "host/report/svg.hpp"

namespace granary::report {

Figure tornado(const std::string& title, const Axis& axis, double centre, const std::vector<Swing>& swings) {
  constexpr double pitch = 28;
  constexpr double thickness = 18;
  constexpr double gap = 6;
  Numbers reach{centre};
  std::vector<std::string> names;
  std::vector<std::string> low_labels;
  std::vector<std::string> high_labels;
  for (const Swing& swing : swings) {
    reach.insert(reach.end(), {swing.low, swing.high});
    names.push_back(swing.name);
    low_labels.push_back(swing.low < centre ? swing.low_label : "");
    high_labels.push_back(swing.high > centre ? swing.high_label : "");
  }
  const double name_width = widest(names) + gap;
  Scale scale(axis, reach, 6);
  scale.span(name_width + widest(low_labels) + 3 * gap, full_width - widest(high_labels) - 4 * gap);
  const double middle = scale.pixel(centre);
  const double bottom = gap + pitch * swings.size();

  Svg svg;
  const double foot = svg.bottom_axis(scale, axis.title, gap, bottom);
  for (std::size_t i = 0; i < swings.size(); ++i) {
    const double y = gap + pitch * (i + 0.5);
    const auto draw = [&](double value, const std::string& label, bool above) {
      if (label.empty()) return;
      const double end = scale.pixel(value);
      svg.rectangle(middle, y - thickness / 2, end - middle, thickness, palette(above ? 1 : 0),
                    label + ": " + format_value(value, axis.unit));
      svg.text(above ? end + gap : end - gap, y, label, above ? Anchor::start : Anchor::end, R"(class="small")");
    };
    svg.text(name_width, y, names[i], Anchor::end);
    draw(swings[i].low, low_labels[i], false);
    draw(swings[i].high, high_labels[i], true);
  }
  svg.line(middle, gap, middle, bottom, "whisker");
  return svg.finish(title, full_width, foot);
}

}  // namespace granary::report

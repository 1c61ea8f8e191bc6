#include "host/report/chart.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/report/svg.hpp"

namespace granary::report {
namespace {

using Mark = Chart::Mark;
using Shape = Chart::Shape;
constexpr double band_opacity = 0.18;
constexpr double histogram_opacity = 0.4;

void require_lengths(std::size_t first, std::size_t second) {
  if (first != second) reject("a chart has {} positions for {} values", first, second);
}

// Colour is never the only cue: points differ in shape, and lines past the sixth in their dashes.
struct Pen {
  const char* colour = neutral_colour;
  std::size_t index = 0;

  [[nodiscard]] std::string stroke(const std::string& path, bool dashed, double width = 1.8) const {
    const char* dashes = dashed ? "5 4" : std::array{"none", "9 2", "2 2"}[index / 6 % 3];
    return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>)", path,
                       colour, width, dashes);
  }

  [[nodiscard]] std::string marker(double x, double y, double radius) const {
    const char* const outlines[] = {"m-{0} 0a{0} {0} 0 1 0 {1} 0a{0} {0} 0 1 0-{1} 0z", "m-{0}-{0}h{1}v{1}h-{1}z",
                                    "m0-{0}l{0} {1}h-{1}z", "m0-{0}l{0} {0}l-{0} {0}l-{0}-{0}z",
                                    "m0 {0}l{0}-{1}h-{1}z"};
    return fmt::format("M{:.1f} {:.1f}", x, y) + fmt::format(fmt::runtime(outlines[index % 5]), radius, 2 * radius);
  }

  [[nodiscard]] std::string fill(const std::string& path, double opacity, const std::string& tip = {}) const {
    return fmt::format(R"(<path d="{}" fill="{}" opacity="{}"{})", path, colour, opacity,
                       tip.empty() ? "/>" : "><title>" + escape(tip) + "</title></path>");
  }
};

// The room that a label takes: its ends, and the height of its middle.
struct LabelBox {
  double left, right, middle;
};

class Plot {
 public:
  Plot(Svg& svg, const Scale& x, const Scale& y) : svg_(svg), x_(x), y_(y) {}

  void draw(const Mark& mark, const Pen& pen) {
    switch (mark.shape) {
      case Shape::band:
        return band(mark, pen);
      case Shape::histogram:
        return histogram(mark, pen);
      case Shape::horizontal_rule:
      case Shape::vertical_rule:
        return rule(mark);
      case Shape::line:
      case Shape::dashed:
        return line(mark, pen);
      case Shape::points:
        return points(mark, pen);
    }
  }

 private:
  [[nodiscard]] bool shows(const Mark& mark, std::size_t i) const { return x_.shows(mark.x[i]) && y_.shows(mark.y[i]); }
  [[nodiscard]] std::string at(double x, double y) const {
    return fmt::format("{:.1f} {:.1f}", x_.pixel(x), y_.pixel(y));
  }

  void line(const Mark& mark, const Pen& pen) {
    std::string path;
    for (std::size_t i = 0; i < mark.x.size(); ++i) {
      if (!shows(mark, i)) continue;
      const bool joined = i > 0 && shows(mark, i - 1);
      path += (joined ? "L" : "M") + at(mark.x[i], mark.y[i]);
      if (!joined && (i + 1 == mark.x.size() || !shows(mark, i + 1)))
        svg_.add(pen.fill(pen.marker(x_.pixel(mark.x[i]), y_.pixel(mark.y[i]), 3), 1));
    }
    svg_.add(pen.stroke(path, mark.shape == Shape::dashed, mark.name.empty() ? 0.9 : 1.8));
  }

  // A lower edge that a log axis cannot show runs off the foot of the chart.
  void band(const Mark& mark, const Pen& pen) {
    const auto usable = [&](std::size_t i) {
      return x_.shows(mark.x[i]) && y_.shows(mark.upper[i]) && !std::isnan(mark.y[i]);
    };
    std::string path;
    for (std::size_t first = 0, end = 0; first < mark.x.size(); first = end + 1) {
      for (end = first; end < mark.x.size() && usable(end); ++end)
        path += (end == first ? "M" : "L") + at(mark.x[end], mark.upper[end]);
      for (std::size_t i = end; i-- > first;) path += "L" + at(mark.x[i], mark.y[i]);
    }
    svg_.add(pen.fill(path, band_opacity));
  }

  void histogram(const Mark& mark, const Pen& pen) {
    std::string path;
    for (std::size_t i = 0; i < mark.y.size(); ++i)
      if (shows(mark, i) && x_.shows(mark.x[i + 1]))
        path += fmt::format("M{}L{}L{}L{}z", at(mark.x[i], 0), at(mark.x[i], mark.y[i]), at(mark.x[i + 1], mark.y[i]),
                            at(mark.x[i + 1], 0));
    svg_.add(pen.fill(path, histogram_opacity));
  }

  // Labels keep clear of one another where they can, and inside the chart.
  void label(double x, double y, const std::string& text) {
    const std::string shown = shortened(text, 180);
    const double width = text_width(shown);
    const double left = x + 7 + width > x_.pixel(x_.high()) ? x - 7 - width : x + 7;
    const auto is_free = [&](double middle) {
      const auto overlaps = [&](const LabelBox& box) {
        return std::abs(box.middle - middle) < 12 && left < box.right && box.left < left + width;
      };
      const bool inside = middle > y_.pixel(y_.high()) + 5 && middle < y_.pixel(y_.low()) - 5;
      return inside && std::ranges::none_of(taken_, overlaps);
    };
    for (const double shift : {-7, 8, -19, 20, -31, 32, 44}) {
      if (!is_free(y + shift)) continue;
      taken_.push_back({left - 6, left + width + 6, y + shift});
      return left > x ? svg_.text(left, y + shift, shown, Anchor::start, R"(class="halo")")
                      : svg_.text(x - 7, y + shift, shown, Anchor::end, R"(class="halo")");
    }
  }

  void points(const Mark& mark, const Pen& pen) {
    const double radius = mark.x.size() > 300 ? 2 : mark.x.size() > 16 ? 3 : 4;
    std::set<std::pair<long, long>> drawn;
    std::string path;
    for (std::size_t i = 0; i < mark.x.size(); ++i) {
      if (!shows(mark, i)) continue;
      const double x = x_.pixel(mark.x[i]);
      const double y = y_.pixel(mark.y[i]);
      const bool labelled = i < mark.labels.size() && !mark.labels[i].empty();
      if (labelled && mark.x.size() <= 16) label(x, y, mark.labels[i]);
      if (!drawn.emplace(std::lround(x), std::lround(y)).second) continue;
      if (labelled)
        svg_.add(pen.fill(pen.marker(x, y, radius), 0.85, mark.labels[i]));
      else
        path += pen.marker(x, y, radius);
    }
    if (!path.empty()) svg_.add(pen.fill(path, 0.8));
  }

  void rule(const Mark& mark) {
    const bool level = mark.shape == Shape::horizontal_rule;
    if (level ? !y_.shows(mark.y[0]) : !x_.shows(mark.x[0])) return;
    const double x = x_.pixel(level ? x_.high() : mark.x[0]);
    const double y = y_.pixel(level ? mark.y[0] : y_.high());
    svg_.line(x, y, level ? x_.pixel(x_.low()) : x, level ? y : y_.pixel(y_.low()), "rule");
    if (!mark.labels[0].empty()) label(x, y, mark.labels[0]);
  }

  Svg& svg_;
  const Scale& x_;
  const Scale& y_;
  std::vector<LabelBox> taken_;
};

std::string legend_sample(Shape shape, const Pen& pen) {
  if (shape == Shape::band) return legend_square(pen.colour, band_opacity);
  if (shape == Shape::histogram) return legend_square(pen.colour, histogram_opacity);
  return shape == Shape::points ? pen.fill(pen.marker(0, 0, 4), 1) : pen.stroke("M-10 0H10", shape == Shape::dashed);
}

Pen pen_for(const std::string& name, const std::vector<std::string>& names) {
  const std::size_t index = std::ranges::find(names, name) - names.begin();
  return name.empty() ? Pen{} : Pen{palette(index), index};
}

std::vector<LegendEntry> legend_of(const std::vector<Mark>& marks, const std::vector<std::string>& names) {
  std::vector<LegendEntry> entries;
  for (const std::string& name : names) {
    std::string sample;
    for (const Mark& mark : marks)
      if (mark.name == name && !name.empty()) sample += legend_sample(mark.shape, pen_for(name, names));
    if (!sample.empty()) entries.push_back({name, sample});
  }
  return entries;
}

}  // namespace

Chart& Chart::line(const std::string& name, Numbers x, Numbers y) {
  require_lengths(x.size(), y.size());
  marks_.push_back({Shape::line, name, std::move(x), std::move(y)});
  return colours({name});
}

Chart& Chart::dashed(const std::string& name, Numbers x, Numbers y) {
  line(name, std::move(x), std::move(y)).marks_.back().shape = Shape::dashed;
  return *this;
}

Chart& Chart::band(const std::string& name, Numbers x, Numbers low, Numbers high) {
  require_lengths(x.size(), low.size());
  require_lengths(x.size(), high.size());
  marks_.push_back({Shape::band, name, std::move(x), std::move(low), std::move(high)});
  return colours({name});
}

Chart& Chart::points(const std::string& name, Numbers x, Numbers y, std::vector<std::string> labels) {
  require_lengths(x.size(), y.size());
  marks_.push_back({Shape::points, name, std::move(x), std::move(y), {}, std::move(labels)});
  return colours({name});
}

Chart& Chart::histogram(const std::string& name, Numbers edges, Numbers heights) {
  if (!heights.empty()) require_lengths(edges.size(), heights.size() + 1);
  marks_.push_back({Shape::histogram, name, std::move(edges), std::move(heights), {0}});
  return colours({name});
}

Chart& Chart::horizontal_rule(double y, const std::string& label) {
  marks_.push_back({Shape::horizontal_rule, {}, {}, {y}, {}, {label}});
  return *this;
}

Chart& Chart::vertical_rule(double x, const std::string& label) {
  marks_.push_back({Shape::vertical_rule, {}, {x}, {}, {}, {label}});
  return *this;
}

Chart& Chart::colours(const std::vector<std::string>& names) {
  for (const std::string& name : names)
    if (!name.empty() && std::ranges::count(colours_, name) == 0) colours_.push_back(name);
  return *this;
}

Chart& Chart::map(double ratio) {
  map_ratio_ = ratio;
  return *this;
}

Chart& Chart::wide() {
  wide_ = true;
  return *this;
}

Figure Chart::figure() const {
  std::vector<Mark> marks = marks_;
  std::ranges::stable_sort(marks, {}, &Mark::shape);
  Numbers xs;
  Numbers ys;
  for (const Mark& mark : marks) {
    xs.insert(xs.end(), mark.x.begin(), mark.x.end());
    for (const Numbers* values : {&mark.y, &mark.upper}) ys.insert(ys.end(), values->begin(), values->end());
  }
  Scale x(x_, xs, wide_ ? 11 : 6);
  Scale y(y_, ys, 6);
  const double width = wide_ ? full_width : half_width;
  const double top = 10;
  const double bottom = top + (wide_ || map_ratio_ > 0 ? 320 : 230);
  const double left = std::max(56.0, 30 + widest(y.labels()));
  const double right = width - 22;
  if (map_ratio_ > 0) {
    const double shape = (right - left) / (bottom - top) / map_ratio_;
    x.widen((y.high() - y.low()) * shape);
    y.widen((x.high() - x.low()) / shape);
  }
  x.span(left, right);
  y.span(bottom, top);

  Svg svg;
  const std::vector<std::string> labels = y.labels();
  for (std::size_t i = 0; const double tick : y.ticks()) {
    svg.line(left, y.pixel(tick), right, y.pixel(tick), "grid");
    svg.text(left - 6, y.pixel(tick), labels[i++], Anchor::end);
  }
  svg.turned_text(10, (top + bottom) / 2 + 10, shortened(y_.title, bottom + 30), Anchor::middle, -90);
  const double foot = svg.bottom_axis(x, x_.title, top, bottom);
  // An inner drawing clips what runs past the axes, and needs no identifier.
  svg.add(fmt::format(
      R"(<svg x="{0:.0f}" y="{1:.0f}" width="{2:.0f}" height="{3:.0f}" viewBox="{0:.0f} {1:.0f} {2:.0f} {3:.0f}">)",
      left - 4, top - 4, right - left + 8, bottom - top + 8));
  Plot plot(svg, x, y);
  for (const Mark& mark : marks) plot.draw(mark, pen_for(mark.name, colours_));
  svg.add("</svg>");
  return svg.finish(title_, width, svg.legend(legend_of(marks, colours_), foot, width));
}

}  // namespace granary::report

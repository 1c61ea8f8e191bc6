#include "host/report/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/core/words.hpp"

namespace granary::report {
namespace {

constexpr double letter_width = 6.9;  // Of 12 px DejaVu Sans, the widest of the usual fonts.

bool starts_letter(char byte) { return (byte & 0xC0) != 0x80; }

const char* anchor_name(Anchor anchor) {
  return anchor == Anchor::start ? "start" : anchor == Anchor::middle ? "middle" : "end";
}

}  // namespace

std::string escape(std::string_view text) {
  std::string safe;
  for (const char letter : text) {
    if (std::string_view("<>&\"'").find(letter) != std::string::npos)
      safe += fmt::format("&#{};", static_cast<int>(letter));
    else
      safe += static_cast<unsigned char>(letter) < ' ' && letter != '\n' ? ' ' : letter;
  }
  return safe;
}

const char* palette(std::size_t index) {
  constexpr std::array<const char*, palette_size> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                          "#e69f00", "#56b4e9", "#222222", "#882255",
                                                          "#999933", "#332288", "#44aa99", "#aa4499"};
  return colours[index % palette_size];
}

double text_width(std::string_view text) { return letter_width * std::ranges::count_if(text, starts_letter); }

std::string shortened(const std::string& text, double width) {
  if (text_width(text) <= width + 1) return text;
  std::size_t end = 0;
  for (double used = letter_width; end < text.size(); ++end) {
    if (starts_letter(text[end])) used += letter_width;
    if (used > width) break;
  }
  return text.substr(0, end) + "…";
}

double widest(const std::vector<std::string>& texts) {
  double width = 0;
  for (const std::string& text : texts) width = std::max(width, text_width(text));
  return width;
}

std::string format_value(double value, Unit unit, int digits) {
  const double size = std::abs(value);
  if (!std::isfinite(value)) return format_number(value);
  if (unit == Unit::percent) return format_value(100 * value, Unit::number, digits) + "%";
  if (unit == Unit::whole && size < 10000 && value == std::round(value)) return fmt::format("{:.0f}", value + 0.0);
  if (unit == Unit::money && size < 1e15)
    for (const auto& [scale, suffix] : {std::pair{1e12, "tn"}, {1e9, "bn"}, {1e6, "M"}, {1e3, "k"}})
      if (size >= scale) return format_value(value / scale, Unit::number, digits) + suffix;
  if (size >= 999.5 && size < 1e9 && (digits <= 3 || value == std::round(value))) return format_count(value);
  return format_number(value, digits);
}

Scale::Scale(const Axis& axis, const Numbers& values, int ticks) : axis_(axis), ticks_(ticks) {
  for (const double value : values)
    if (shows(value)) low_ = std::min(low_, value), high_ = std::max(high_, value);
  if (low_ > high_) low_ = axis.log ? 1 : 0, high_ = low_ + 1;
  if (shows(axis.low)) low_ = axis.low;
  if (shows(axis.high)) high_ = axis.high;
  if (!(high_ - low_ > 1e-9 * std::abs(low_) + 1e-290)) {
    const double middle = shows(axis.high) ? high_ : low_;
    const double margin = std::abs(middle) < 1e-280 ? 1 : std::abs(middle) * (axis.log ? 0.5 : 0.05);
    low_ = middle == 0 ? 0 : middle - margin;
    high_ = shows(axis.high) && middle != 0 ? middle : middle + margin;
    return;
  }
  const double margin = 0.03 * (axis.log ? std::log(high_) - std::log(low_) : high_ - low_);
  const bool at_certainty = axis.unit == Unit::percent && high_ == 1;
  if (!shows(axis.low) && low_ != 0) low_ = axis.log ? low_ * std::exp(-margin) : low_ - margin;
  if (!shows(axis.high) && high_ != 0 && !at_certainty) high_ = axis.log ? high_ * std::exp(margin) : high_ + margin;
}

void Scale::widen(double length) {
  const double extra = std::max(0.0, length - (high_ - low_)) / 2;
  low_ -= extra;
  high_ += extra;
}

bool Scale::shows(double value) const { return std::abs(value) < 1e290 && (!axis_.log || value > 1e-290); }

double Scale::pixel(double value) const {
  const auto warp = [&](double x) { return axis_.log ? std::log(std::max(x, 1e-300)) : x; };
  return from_ + (to_ - from_) * std::clamp((warp(value) - warp(low_)) / (warp(high_) - warp(low_)), -100.0, 100.0);
}

double Scale::step() const {
  const double least = (high_ - low_) / (ticks_ + 1);
  const double power = std::pow(10, std::floor(std::log10(least)));
  const double round = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
  return axis_.unit == Unit::whole ? std::max(1.0, round) : round;
}

Numbers Scale::ticks() const {
  Numbers marks;
  const double decades = axis_.log ? std::log10(high_) - std::log10(low_) : 0;
  if (decades < 0.8) {
    const double size = step();
    for (auto i = std::llround(std::ceil(low_ / size - 1e-9)); i * size <= high_ + 1e-9 * size; ++i)
      marks.push_back(i * size);
    return marks;
  }
  const int stride = static_cast<int>(std::ceil(decades / (ticks_ + 1)));
  for (int power = static_cast<int>(std::floor(std::log10(low_))); power <= std::log10(high_) + 1e-9; ++power)
    for (const double lead : {1, 2, 5}) {
      const double mark = lead * std::pow(10, power);
      if (power % stride == 0 && (lead == 1 || decades < 2.5) && mark >= low_ * 0.999999 && mark <= high_ * 1.000001)
        marks.push_back(mark);
    }
  return marks;
}

std::vector<std::string> Scale::labels() const {
  std::vector<std::string> texts;
  for (const double mark : ticks()) texts.push_back(format_value(mark, axis_.unit, 10));
  return texts;
}

void Svg::line(double x1, double y1, double x2, double y2, const char* style_class) {
  add(fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)", style_class, x1, y1, x2, y2));
}

void Svg::rectangle(double x, double y, double width, double height, const std::string& fill, const std::string& tip) {
  add(fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"{})", std::min(x, x + width),
                  std::min(y, y + height), std::abs(width), std::abs(height), fill,
                  tip.empty() ? "/>" : "><title>" + escape(tip) + "</title></rect>"));
}

void Svg::text(double x, double y, const std::string& words, Anchor anchor, const std::string& more) {
  if (words.empty()) return;
  add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" {}>{}</text>)", x, y + 4, anchor_name(anchor), more,
                  escape(words)));
}

void Svg::turned_text(double x, double y, const std::string& words, Anchor anchor, int degrees) {
  text(x, y, words, anchor, fmt::format("transform=\"rotate({} {:.1f} {:.1f})\"", degrees, x, y));
}

double Svg::legend(const std::vector<LegendEntry>& entries, double top, double width) {
  constexpr std::size_t most = 24;
  double x = 8;
  for (std::size_t i = 0; i < std::min(entries.size(), most + 1); ++i) {
    const std::string name =
        i < most ? shortened(entries[i].name, width - 50) : fmt::format("and {} more", entries.size() - i);
    if (x > 8 && x + 26 + text_width(name) > width) x = 8, top += 18;
    if (i < most)
      add(fmt::format("<g transform=\"translate({:.1f} {:.1f})\">{}</g>", x + 10, top + 9, entries[i].sample));
    text(x + 25, top + 9, name, Anchor::start);
    x += 36 + text_width(name);
  }
  return entries.empty() ? top : top + 20;
}

double Svg::bottom_axis(const Scale& scale, const std::string& title, double top, double bottom) {
  const Numbers marks = scale.ticks();
  const std::vector<std::string> labels = scale.labels();
  double free_from = -infinity;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    const double x = scale.pixel(marks[i]);
    line(x, top, x, bottom, "grid");
    if (x - text_width(labels[i]) / 2 < free_from) continue;
    text(x, bottom + 12, labels[i], Anchor::middle);
    free_from = x + text_width(labels[i]) / 2 + 4;
  }
  const double left = scale.pixel(scale.low());
  const double right = scale.pixel(scale.high());
  line(left, bottom, right, bottom, "axis");
  text((left + right) / 2, bottom + 31, shortened(title, right - left + 40), Anchor::middle);
  return bottom + 44;
}

Figure Svg::finish(const std::string& title, double width, double height) const {
  return {title,
          fmt::format(R"(<svg viewBox="0 0 {:.0f} {:.0f}" role="img" aria-label="{}">{}</svg>)", width, height,
                      escape(title), body_),
          width > half_width};
}

std::string legend_square(const char* colour, double opacity) {
  return fmt::format(R"(<rect x="-9" y="-6" width="18" height="12" fill="{}" opacity="{}"/>)", colour, opacity);
}

}  // namespace granary::report

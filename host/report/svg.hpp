#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/report/chart.hpp"

/// What the kinds of chart share. Coordinates are pixels, from the top left.
namespace granary::report {

inline constexpr double half_width = 480;
inline constexpr double full_width = 980;
inline constexpr const char* neutral_colour = "#6b7280";

/// Text that is safe within an element or a quoted attribute.
std::string escape(std::string_view text);

/// The palette of Okabe and Ito, extended by Paul Tol's muted one. It repeats after `palette_size` colours.
inline constexpr std::size_t palette_size = 12;
const char* palette(std::size_t index);

/// About how wide a label is drawn, and the label cut to fit a width.
double text_width(std::string_view text);
std::string shortened(const std::string& text, double width);
double widest(const std::vector<std::string>& texts);

/// A value as an axis or a cell shows it.
std::string format_value(double value, Unit unit, int digits = 3);

/// Maps an axis to pixels, with round values to mark.
class Scale {
 public:
  /// Covers the values that the axis can show, with about `ticks` marks.
  Scale(const Axis& axis, const Numbers& values, int ticks);
  void span(double from, double to) { from_ = from, to_ = to; }
  /// Widens a linear range about its middle, to this length.
  void widen(double length);

  [[nodiscard]] bool shows(double value) const;
  [[nodiscard]] double pixel(double value) const;
  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  [[nodiscard]] Numbers ticks() const;
  [[nodiscard]] std::vector<std::string> labels() const;

 private:
  [[nodiscard]] double step() const;

  Axis axis_;
  int ticks_;
  double low_ = infinity, high_ = -infinity;
  double from_ = 0, to_ = 1;
};

enum class Anchor { start, middle, end };

struct LegendEntry {
  std::string name;
  std::string sample;  ///< Markup, about the origin.
};

class Svg {
 public:
  void add(const std::string& markup) { body_ += markup; }
  void line(double x1, double y1, double x2, double y2, const char* style_class);
  void rectangle(double x, double y, double width, double height, const std::string& fill, const std::string& tip = {});
  /// Centred on y. `more` holds further attributes.
  void text(double x, double y, const std::string& words, Anchor anchor, const std::string& more = {});
  void turned_text(double x, double y, const std::string& words, Anchor anchor, int degrees);
  /// Sets the entries in rows from `top`, and returns where they end.
  double legend(const std::vector<LegendEntry>& entries, double top, double width);
  /// Grid lines between two heights, and the labels and title below them. Returns where those end.
  double bottom_axis(const Scale& scale, const std::string& title, double top, double bottom);

  [[nodiscard]] Figure finish(const std::string& title, double width, double height) const;

 private:
  std::string body_;
};

std::string legend_square(const char* colour, double opacity = 1);

}  // namespace granary::report

#pragma once

#include <string>
#include <utility>
#include <vector>

#include "host/base/core/numbers.hpp"

/// Charts as SVG. All text is escaped. Points that are absent, or not above 0 on a log axis, are left out.
namespace granary::report {

/// How an axis writes its values: 1,250 or 0.05; 1.2M; 12% for 0.12; 2013.
enum class Unit { number, money, percent, whole };

struct Axis {
  std::string title;
  Unit unit = Unit::number;
  bool log = false;
  double low = absent;  ///< Absent limits follow the data.
  double high = absent;
};

/// A drawing for Page::figure().
struct Figure {
  std::string title;
  std::string svg;
  bool wide = false;  ///< Whether it takes the page's whole width, or half.
};

using Numbers = std::vector<double>;

/// Marks on two axes. Marks of one name share a colour and an entry in the legend; those with no name are grey.
class Chart {
 public:
  Chart(std::string title, Axis x, Axis y) : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)) {}

  Chart& line(const std::string& name, Numbers x, Numbers y);
  Chart& dashed(const std::string& name, Numbers x, Numbers y);
  Chart& band(const std::string& name, Numbers x, Numbers low, Numbers high);
  /// Labels, if given, are written beside the points; past 16 points they show on hovering.
  Chart& points(const std::string& name, Numbers x, Numbers y, std::vector<std::string> labels = {});
  /// There is one more edge than there are heights.
  Chart& histogram(const std::string& name, Numbers edges, Numbers heights);
  Chart& horizontal_rule(double y, const std::string& label = {});
  Chart& vertical_rule(double x, const std::string& label = {});
  /// Gives the next colours to these names, so that several charts agree.
  Chart& colours(const std::vector<std::string>& names);
  /// Makes a map of the points: a unit of x is drawn `ratio` times as long as one of y. For degrees, cos(latitude).
  Chart& map(double ratio = 1);
  Chart& wide();

  [[nodiscard]] Figure figure() const;

  /// In the order of drawing, so that later shapes lie on top.
  enum class Shape { band, histogram, horizontal_rule, vertical_rule, line, dashed, points };
  struct Mark {
    Shape shape;
    std::string name;
    Numbers x, y, upper;
    std::vector<std::string> labels;
  };

 private:
  std::string title_;
  Axis x_, y_;
  std::vector<Mark> marks_;
  std::vector<std::string> colours_;
  double map_ratio_ = absent;
  bool wide_ = false;
};

struct Bars {
  std::string name;
  Numbers values;  ///< One a category.
  Numbers errors;  ///< Half-widths of whiskers, or empty.
};

/// Horizontal bars from zero, a group for each category.
Figure bar_chart(const std::string& title, const Axis& axis, const std::vector<std::string>& categories,
                 const std::vector<Bars>& bars);

/// The least and the most that a figure becomes as one assumption changes, and the settings that make it so.
struct Swing {
  std::string name;
  double low = 0, high = 0;
  std::string low_label, high_label;
};
/// Horizontal bars to either side of the figure's own value.
Figure tornado(const std::string& title, const Axis& axis, double centre, const std::vector<Swing>& swings);

struct HeatMap {
  std::string title;
  std::vector<std::string> rows, columns;
  Numbers values;  ///< By rows.
  Axis scale;      ///< One that spans zero runs from blue through white to red.
  std::string row_title, column_title;
};
Figure heat_map(const HeatMap& map);

/// An acyclic graph in layers, such as a Hasse diagram. Each edge runs from an upper node down to a lower one.
struct Diagram {
  struct Edge {
    std::size_t upper = 0, lower = 0;
    std::string label;
    bool dashed = false;
  };
  std::string title;
  std::vector<std::string> nodes;
  std::vector<Edge> edges;
};
Figure diagram(const Diagram& graph);

}  // namespace granary::report

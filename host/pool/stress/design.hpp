#pragma once

#include "granary/study.hpp"
#include "host/base/settings/settings.hpp"

namespace granary::stress {

struct Scenario {
  std::string name;
  std::vector<std::string> assignments;
  std::optional<bool> hold_premiums;  ///< Where it differs from the design's.
  std::string origin;                 ///< For messages.
};

struct GridAxis {
  std::string key;
  std::vector<std::string> values;  ///< As --set takes them.
  std::string origin;
};

/// One scenario at one point of the grid.
struct Cell {
  std::string name;
  std::vector<std::string> assignments;
  bool hold_premiums = false;
  Study study;
};

/// Every scenario, the base first, crossed with every point of the grid. The last axis varies fastest.
class Design {
 public:
  /// Reads the [stress] table, if the study has one.
  explicit Design(Setting root);

  /// "NAME:key=value;key=value"
  void add_scenario(const std::string& text);
  /// "key=value,value"
  void add_axis(const std::string& text);
  void hold_premiums() { hold_ = true; }

  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }
  [[nodiscard]] const std::vector<GridAxis>& axes() const { return axes_; }
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] const Scenario& scenario_of(std::size_t index) const {
    return scenarios_[index / (size() / scenarios_.size())];
  }
  /// A cell's overrides: its scenario's, and then one for each axis.
  [[nodiscard]] std::vector<std::string> assignments(std::size_t index) const;
  [[nodiscard]] Study base(Notes& notes) const;
  [[nodiscard]] Cell cell(std::size_t index, Notes& notes) const;

  /// Reads every cell's study, so that no fault shows up late. Returns a digest of them all.
  std::string validate(Notes& notes) const;

 private:
  void add(Scenario scenario);
  void add(GridAxis axis);

  Setting root_;
  std::vector<Scenario> scenarios_{{"base"}};
  std::vector<GridAxis> axes_;
  bool hold_ = false;
};

}  // namespace granary::stress

#pragma once

#include <list>
#include <string_view>

#include "host/base/core/numbers.hpp"
#include "host/base/results/result.hpp"

namespace granary {

/// Arrays over the same dimensions that are filled one cell at a time, so that the code that computes a value also
/// names and describes it. Each array's cells must come in storage order.
class Columns {
 public:
  explicit Columns(std::vector<std::string> dimensions) : dimensions_(std::move(dimensions)) {}

  void put(std::string_view name, double value, std::string_view description, std::string_view units = {});
  /// Fills `name` and `name_se`.
  void put(std::string_view name, Estimate estimate, std::string_view description, std::string_view units = {});
  void put(std::string_view name, const std::string& text, std::string_view description);

  [[nodiscard]] const std::list<Array>& arrays() const { return arrays_; }
  /// The group must have the dimensions already.
  void add_to(Result& group) const;

 private:
  template <class T>
  std::vector<T>& column(std::string_view name, std::string_view description, std::string_view units);

  std::vector<std::string> dimensions_;
  std::list<Array> arrays_;
};

}  // namespace granary

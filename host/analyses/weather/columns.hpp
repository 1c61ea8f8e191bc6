#pragma once

#include <functional>
#include <vector>

namespace granary::weather {

/// One member, or one function, of each item: an array for a result.
template <class Items, class Projection>
auto column_of(const Items& items, Projection projection) {
  std::vector<std::remove_cvref_t<std::invoke_result_t<Projection, decltype(*std::begin(items))>>> column;
  column.reserve(std::size(items));
  for (const auto& item : items) column.push_back(std::invoke(projection, item));
  return column;
}

/// The same for a projection that gives a row of numbers. The rows follow one another.
template <class Items, class Projection>
std::vector<double> rows_from(const Items& items, Projection projection) {
  std::vector<double> flat;
  for (const auto& item : items) {
    const auto& row = std::invoke(projection, item);
    flat.insert(flat.end(), std::begin(row), std::end(row));
  }
  return flat;
}

}  // namespace granary::weather

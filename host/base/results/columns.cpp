#include "host/base/results/columns.hpp"

#include <algorithm>

namespace granary {

template <class T>
std::vector<T>& Columns::column(std::string_view name, std::string_view description, std::string_view units) {
  auto found = std::ranges::find(arrays_, name, &Array::name);
  if (found == arrays_.end())
    found = arrays_.insert(
        found, {std::string(name), dimensions_, std::vector<T>(), std::string(description), std::string(units)});
  return std::get<std::vector<T>>(found->values);
}

void Columns::put(std::string_view name, double value, std::string_view description, std::string_view units) {
  column<double>(name, description, units).push_back(value);
}

void Columns::put(std::string_view name, Estimate estimate, std::string_view description, std::string_view units) {
  put(name, estimate.value, description, units);
  put(std::string(name) + "_se", estimate.se, "Monte Carlo standard error", units);
}

void Columns::put(std::string_view name, const std::string& text, std::string_view description) {
  column<std::string>(name, description, {}).push_back(text);
}

void Columns::add_to(Result& group) const {
  for (const Array& array : arrays_)
    group.add(array.name, array.dimensions, array.values, array.description, array.units);
}

}  // namespace granary

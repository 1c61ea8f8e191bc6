#pragma once

#include <functional>

#include "host/report/page.hpp"

/// A result's arrays as text and as lines, for the pages.
namespace granary::report {

/// Any array's values as labels.
std::vector<std::string> labels_of(const Result& group, const std::string& name);

/// Money, a percentage or a number, as the array's units say.
std::string in_units(double value, const std::string& units);

/// "72.41% ± 0.04", with as many decimals as the error needs, or "1.2bn ± 4M".
std::string with_error(Estimate estimate, const std::string& units);

struct ShownArray {
  std::string heading;
  std::string array;
  bool error = false;  ///< Whether to add the array's whole error.
};

/// A row for each of these positions along the arrays' first dimension, with the first value along any other.
Rows array_table(const Result& group, const std::vector<ShownArray>& columns,
                 const std::vector<std::size_t>& positions);

/// Every position along an array's first dimension, or those where it holds this text.
std::vector<std::size_t> positions_of(const Result& group, const std::string& name);
std::vector<std::size_t> positions_of(const Result& group, const std::string& name, const std::string& text);

/// An array's distinct texts, in order of appearance.
std::vector<std::string> distinct_labels(const Result& group, const std::string& name);

template <class T>
std::vector<T> picked(const std::vector<T>& values, const std::vector<std::size_t>& positions) {
  std::vector<T> chosen;
  chosen.reserve(positions.size());
  for (const std::size_t position : positions) chosen.push_back(values.at(position));
  return chosen;
}

template <class T>
std::vector<T> first_few(std::vector<T> values, std::size_t most) {
  if (values.size() > most) values.resize(most);
  return values;
}

/// The positions, from that of the largest value down. Ties keep their order.
std::vector<std::size_t> largest_first(std::vector<std::size_t> positions, const Numbers& values);

/// One percentile in each year, from a model's row of an array over model, year and percentile.
Numbers yearly_percentile(const Result& run, const std::string& array, std::size_t model, double level);

/// The result's title, or this one if it has none.
std::string title_or(const Result& result, const std::string& otherwise);

/// The half-widths of 95% intervals.
Numbers margins_of(Numbers errors);

/// A line within its 95% band. An error that is absent counts as none.
void line_with_band(Chart& chart, const std::string& name, const Numbers& x, const Numbers& y, const Numbers& errors);
/// The median within the central 50% and 90%. `percentile` gives the values at a level, such as 95.
void add_fan(Chart& chart, const Numbers& x, const std::function<Numbers(double)>& percentile);

}  // namespace granary::report

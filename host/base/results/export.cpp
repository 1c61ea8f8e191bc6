#include "host/base/results/export.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/csv.hpp"
#include "host/base/tables/text.hpp"

namespace granary::report {
namespace {

void collect_variables(const Result& group, const Variable& place, std::vector<Variable>& found) {
  for (const Array& array : group.arrays())
    if (!array.is_dimension()) found.push_back({place.file, place.group_path, &group, &array});
  for (const Result& inner : group.groups())
    collect_variables(inner, {place.file, (place.group_path.empty() ? "" : place.group_path + "/") + inner.name()},
                      found);
}

void write_value(CsvWriter& csv, const Array& array, std::size_t at) {
  std::visit(
      [&]<class T>(const std::vector<T>& values) {
        if constexpr (std::is_same_v<T, std::string>)
          csv.text(values.at(at));
        else
          csv.digits(std::isnan(values.at(at)) ? "" : fmt::format("{}", values[at]));
      },
      array.values);
}

// An array's dimensions as columns. One that is used twice, as in a correlation matrix, is named series and series_2.
struct DimensionColumn {
  std::string name;
  const Array* labels = nullptr;
  std::size_t stride = 1;

  void write(CsvWriter& csv, std::size_t at) const { write_value(csv, *labels, at / stride % labels->size()); }
};

std::vector<DimensionColumn> dimension_columns(const Variable& variable) {
  std::vector<DimensionColumn> columns;
  for (const std::string& dimension : variable.array->dimensions) {
    DimensionColumn column{dimension, &variable.group->array(dimension)};
    for (const char* taken : {"file", "group", "variable", "value", "units"})
      if (dimension == taken) column.name += "_label";
    if (const auto uses = std::ranges::count(columns, column.labels, &DimensionColumn::labels))
      column.name += fmt::format("_{}", uses + 1);
    for (DimensionColumn& outer : columns) outer.stride *= column.labels->size();
    columns.push_back(column);
  }
  return columns;
}

std::string table_name(const Variable& variable, std::set<std::string>& taken) {
  std::string stem = std::filesystem::path(variable.file).stem().string() + "-" + variable.group_path + "-by";
  for (const std::string& dimension : variable.array->dimensions) stem += "-" + dimension;
  std::ranges::replace_if(stem, [](char c) { return !is_letter(c) && !is_digit(c) && c != '_'; }, '-');
  stem = stem.substr(stem.find_first_not_of('-'), 200);
  std::string name = stem;
  for (int copy = 2; !taken.insert(name).second; ++copy) name = fmt::format("{}-{}", stem, copy);
  return name + ".csv";
}

}  // namespace

std::vector<Variable> variables_of(const Result& result, const std::string& file) {
  std::vector<Variable> found;
  collect_variables(result, {file}, found);
  return found;
}

std::vector<Variable> select(const std::vector<Variable>& all, const std::vector<std::string>& words) {
  const auto names = [](const std::string& word, const Variable& variable) {
    return ("/" + variable.path() + "/").find("/" + word + "/") != std::string::npos;
  };
  std::vector<std::string> known;
  known.reserve(all.size());
  for (const Variable& variable : all) known.push_back(variable.array->name);
  for (const std::string& word : words)
    if (std::ranges::none_of(all, [&](const Variable& variable) { return names(word, variable); }))
      reject("--only {}: the result has no such array or group; the nearest is '{}'. --list shows them all", word,
             nearest_word(word, known));
  std::vector<Variable> chosen;
  for (const Variable& variable : all)
    if (words.empty() || std::ranges::any_of(words, [&](const std::string& word) { return names(word, variable); }))
      chosen.push_back(variable);
  return chosen;
}

std::string long_csv(const std::vector<Variable>& variables) {
  std::vector<std::string> dimensions;
  for (const Variable& variable : variables)
    for (const DimensionColumn& column : dimension_columns(variable))
      if (std::ranges::count(dimensions, column.name) == 0) dimensions.push_back(column.name);
  const bool several = !variables.empty() && !variables[0].file.empty();
  std::vector<std::string> header{"group", "variable"};
  if (several) header.insert(header.begin(), "file");
  header.insert(header.end(), dimensions.begin(), dimensions.end());
  header.insert(header.end(), {"value", "units"});
  CsvWriter csv(header);
  for (const Variable& variable : variables) {
    const std::vector<DimensionColumn> own = dimension_columns(variable);
    std::vector<const DimensionColumn*> columns;
    for (const std::string& name : dimensions) {
      const auto found = std::ranges::find(own, name, &DimensionColumn::name);
      columns.push_back(found == own.end() ? nullptr : &*found);
    }
    for (std::size_t at = 0; at < variable.array->size(); ++at) {
      if (several) csv.text(variable.file);
      csv.text(variable.group_path).text(variable.array->name);
      for (const DimensionColumn* column : columns) {
        if (column != nullptr)
          column->write(csv, at);
        else
          csv.digits("");
      }
      write_value(csv, *variable.array, at);
      csv.text(variable.array->units).end_row();
    }
  }
  return csv.str();
}

std::vector<std::pair<std::string, std::string>> wide_csvs(const std::vector<Variable>& variables) {
  std::vector<std::pair<std::string, std::string>> files;
  std::set<std::string> names;
  std::set<const Array*> written;
  for (const Variable& first : variables) {
    if (written.contains(first.array)) continue;
    const std::vector<DimensionColumn> columns = dimension_columns(first);
    std::vector<std::string> header;
    header.reserve(columns.size());
    for (const DimensionColumn& column : columns) header.push_back(column.name);
    std::vector<const Array*> arrays;
    for (const Variable& other : variables) {
      if (other.group != first.group || other.array->dimensions != first.array->dimensions) continue;
      written.insert(arrays.emplace_back(other.array));
      header.push_back(other.array->name);
    }
    CsvWriter csv(header);
    for (std::size_t at = 0; at < first.array->size(); ++at) {
      for (const DimensionColumn& column : columns) column.write(csv, at);
      for (const Array* array : arrays) write_value(csv, *array, at);
      csv.end_row();
    }
    files.emplace_back(table_name(first, names), csv.str());
  }
  return files;
}

}  // namespace granary::report

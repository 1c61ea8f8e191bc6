#include "granary/data.hpp"

#include "host/base/core/fail.hpp"

namespace granary {

Data Data::from_columns(std::string name, std::vector<Column> columns) {
  const auto length = [](const Column& column) {
    return std::visit([](const auto& values) { return values.size(); }, column.values);
  };
  if (columns.empty()) reject("{}: the table has no columns", name);
  for (const Column& column : columns)
    if (length(column) != length(columns.front()))
      reject("{}: the column '{}' has {} values, and '{}' has {}", name, column.name, length(column),
             columns.front().name, length(columns.front()));
  Data data(std::move(name));
  data.columns_ = std::make_shared<const std::vector<Column>>(std::move(columns));
  return data;
}

Data Data::from_bytes(std::string name, std::string bytes) {
  Data data(std::move(name));
  data.bytes_ = std::make_shared<const std::string>(std::move(bytes));
  return data;
}

}  // namespace granary

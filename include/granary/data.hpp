#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace granary {

/// A column of a table in memory. NaN and empty text are missing values.
struct Column {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> values;
};

/// An input: a file, or something in memory that is read as that file would be. Copies share their content.
class Data {
 public:
  Data() = default;
  /// A file. "book.xlsx#Sheet" and "all.zip#member.csv" name a part of one.
  Data(const std::filesystem::path& file) : name_(file.string()) {}
  Data(std::string file) : name_(std::move(file)) {}
  Data(const char* file) : name_(file) {}

  /// Columns of equal length. Messages call the table `name`, and count its rows as a sheet does, the header being 1.
  static Data from_columns(std::string name, std::vector<Column> columns);
  /// A file's content: CSV, a workbook, an archive, or TOML if `name` ends in .toml.
  static Data from_bytes(std::string name, std::string bytes);

  /// The file's path, or the name that was given.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool empty() const { return name_.empty() && is_file(); }
  [[nodiscard]] bool is_file() const { return !columns_ && !bytes_; }
  /// Null unless it was made from those.
  [[nodiscard]] const std::vector<Column>* columns() const { return columns_.get(); }
  [[nodiscard]] const std::string* bytes() const { return bytes_.get(); }

 private:
  std::string name_;
  std::shared_ptr<const std::vector<Column>> columns_;
  std::shared_ptr<const std::string> bytes_;
};

}  // namespace granary

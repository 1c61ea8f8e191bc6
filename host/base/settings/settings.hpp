#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "granary/data.hpp"
#include "host/base/core/notes.hpp"
#include "host/base/core/numbers.hpp"

namespace granary {

/// The values that a number may take. NaN is never among them.
struct Range {
  double low = -infinity;
  double high = infinity;
  bool open_low = true;
  bool open_high = true;

  [[nodiscard]] bool holds(double value) const;
  /// "above 0", "at least 0 and at most 1"
  [[nodiscard]] std::string describe() const;
};
inline constexpr Range finite{};
inline constexpr Range positive{0, infinity};
inline constexpr Range positive_or_infinite{0, infinity, true, false};
inline constexpr Range non_negative{0, infinity, false, true};
inline constexpr Range unit_interval{0, 1, false, false};
inline constexpr Range open_unit_interval{0, 1};

/// A value from a TOML file that knows its place. Every mismatch throws an InputError that names file, line and key.
class Setting {
 public:
  enum class Kind { table, list, text, integer, real, flag };

  /// Reads a file, and applies each override as by assign().
  static Setting load(const Data& file, const std::vector<std::string>& overrides, Notes& notes);
  /// `source` names the text in messages; `folder` is what its relative paths start from.
  static Setting parse(const std::string& toml, const std::string& source, const std::filesystem::path& folder = {});
  /// For text that the program wrote from values in memory. Messages give `source` and then the member that the line
  /// came from, in place of its number.
  static Setting parse_written(const std::string& toml, const std::string& source,
                               const std::vector<std::string>& member_of_line);

  /// Applies "table.key=value". A list of tables is entered by an item's name, label or position from 1, or else the
  /// key is set in every item; [[case]] tables are entered without being named. `origin` is the place for messages.
  void assign(const std::string& assignment, const std::string& origin = "--set");
  /// Sets "table.key" to an input's name, and keeps the input for data(), since it may be in memory.
  void assign_data(const std::string& path, const Data& input, const std::string& origin);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] const std::string& key() const { return key_; }
  /// "study.toml:12"
  [[nodiscard]] const std::string& place() const { return place_; }
  /// Whether the value came from assign(), and not from the file.
  [[nodiscard]] bool overridden() const { return overridden_; }
  /// Throws "place: key: problem".
  [[noreturn]] void reject(const std::string& problem) const;

  /// Requires a table with no keys but these; names the nearest one otherwise. Call it before reading a table.
  void allow(const std::vector<std::string>& keys) const;
  [[nodiscard]] const Setting* find(const std::string& key) const;
  [[nodiscard]] const Setting& at(const std::string& key) const;
  /// The table [key]; an empty one if it is absent.
  [[nodiscard]] const Setting& table(const std::string& key) const;
  /// The items of a list, or the entries of a table.
  [[nodiscard]] const std::vector<Setting>& items() const;
  /// The tables of [[key]]; none if it is absent.
  [[nodiscard]] const std::vector<Setting>& tables(const std::string& key) const;

  [[nodiscard]] double number(Range range = finite) const;
  /// A whole number; 1e6 counts as one.
  [[nodiscard]] std::int64_t integer(std::int64_t low, std::int64_t high = INT64_MAX) const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] const std::string& text() const;
  /// The position of the text among the choices.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  /// The text as a path, taken from the file's folder.
  [[nodiscard]] std::filesystem::path path() const;
  /// The input that assign_data() gave, or else the file at path().
  [[nodiscard]] Data data() const;
  [[nodiscard]] std::vector<double> numbers(Range range = finite) const;
  [[nodiscard]] std::vector<std::string> texts() const;
  /// The value as TOML, on one line.
  [[nodiscard]] std::string written() const;

  [[nodiscard]] double number_or(const std::string& key, double otherwise, Range range = finite) const;
  [[nodiscard]] std::optional<double> optional_number(const std::string& key, Range range = finite) const;
  [[nodiscard]] std::int64_t integer_or(const std::string& key, std::int64_t otherwise, std::int64_t low,
                                        std::int64_t high = INT64_MAX) const;
  [[nodiscard]] bool flag_or(const std::string& key, bool otherwise) const;
  [[nodiscard]] std::string text_or(const std::string& key, const std::string& otherwise) const;

 private:
  friend struct SettingBuilder;
  void require(Kind kind, const char* what) const;

  Kind kind_ = Kind::table;
  bool overridden_ = false;
  std::string key_;
  std::string place_;
  std::filesystem::path folder_;
  std::shared_ptr<const Data> data_;
  std::variant<std::string, std::int64_t, double, bool> value_;
  std::vector<Setting> items_;
};

/// Text as a TOML string, and a number as TOML that reads back to the same bits.
std::string toml_string(const std::string& text);
std::string toml_number(double value);

}  // namespace granary

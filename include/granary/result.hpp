#pragma once

#include <cstdint>
#include <list>
#include <string>
#include <variant>
#include <vector>

namespace granary {

/// The version of the layout of every file that docs/results.md describes.
inline constexpr std::int64_t format_version = 1;

using Values = std::variant<std::vector<double>, std::vector<float>, std::vector<std::int64_t>,
                            std::vector<std::uint64_t>, std::vector<std::uint32_t>, std::vector<std::string>>;
using Attribute = std::variant<std::string, double, std::int64_t, std::uint64_t>;

/// Values over named dimensions, the last varying fastest. An array named as its one dimension holds its labels.
struct Array {
  std::string name;
  std::vector<std::string> dimensions;
  Values values;
  std::string description;
  std::string units;  ///< "money", "fraction", "year", ...; empty if there are none.

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool is_dimension() const { return dimensions.size() == 1 && dimensions[0] == name; }
};

/// What a command found: attributes, arrays and subgroups, stored as one HDF5 file. Reports and exports are made from
/// it alone. Each group defines the dimensions that its own arrays use. Look-ups that fail throw InputError.
class Result {
 public:
  Result() = default;
  /// A root group. `kind` names the command, and the report page that shows it.
  explicit Result(const std::string& kind);

  void set(const std::string& name, Attribute value);
  void add_dimension(const std::string& name, Values labels, std::string description = {}, std::string units = {});
  /// A dimension labelled first, first + 1, ...
  void add_index(const std::string& name, std::size_t size, std::int64_t first = 0);
  void add(const std::string& name, std::vector<std::string> dimensions, Values values, std::string description = {},
           std::string units = {});
  /// The subgroup of that name, made if it is new. References stay valid.
  Result& add_group(const std::string& name);
  /// Copies in the subgroups of another group.
  void add_groups_of(const Result& other);

  /// Whether there is an attribute, array or subgroup of that name.
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] const Attribute& attribute(const std::string& name) const;
  [[nodiscard]] const std::string& text(const std::string& name) const;
  [[nodiscard]] double number(const std::string& name) const;
  [[nodiscard]] std::uint64_t count(const std::string& name) const;
  [[nodiscard]] const Array& array(const std::string& name) const;
  /// Any numeric array, as doubles.
  [[nodiscard]] std::vector<double> numbers(const std::string& name) const;
  /// The part of a numeric array at one position of its first dimension.
  [[nodiscard]] std::vector<double> row(const std::string& name, std::size_t index) const;
  [[nodiscard]] const Result& group(const std::string& name) const;

  template <class T>
  [[nodiscard]] const std::vector<T>& values(const std::string& name) const {
    const auto* found = std::get_if<std::vector<T>>(&array(name).values);
    if (found == nullptr) lacks(name);
    return *found;
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::pair<std::string, Attribute>>& attributes() const { return attributes_; }
  [[nodiscard]] const std::list<Array>& arrays() const { return arrays_; }
  [[nodiscard]] const std::list<Result>& groups() const { return groups_; }

 private:
  [[noreturn]] void lacks(const std::string& name) const;

  std::string name_;
  std::vector<std::pair<std::string, Attribute>> attributes_;
  std::list<Array> arrays_;
  std::list<Result> groups_;
};

}  // namespace granary

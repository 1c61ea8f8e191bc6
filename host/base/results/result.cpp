#include "host/base/results/result.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/core/build.hpp"
#include "host/base/core/fail.hpp"

namespace granary {
namespace {

std::vector<double> as_doubles(const Array& array, std::size_t first, std::size_t count) {
  return std::visit(
      [&]<class T>(const std::vector<T>& values) -> std::vector<double> {
        if constexpr (std::is_arithmetic_v<T>)
          return {values.begin() + first, values.begin() + first + count};
        else
          reject("the result holds text in '{}', where numbers belong", array.name);
      },
      array.values);
}

}  // namespace

std::size_t Array::size() const {
  return std::visit([](const auto& all) { return all.size(); }, values);
}

Result::Result(const std::string& kind) {
  set("format", "granary");
  set("format_version", format_version);
  set("kind", kind);
  set("granary_version", version());
  set("commit", commit());
}

void Result::set(const std::string& name, Attribute value) {
  std::erase_if(attributes_, [&](const auto& entry) { return entry.first == name; });
  attributes_.emplace_back(name, std::move(value));
}

void Result::add_dimension(const std::string& name, Values labels, std::string description, std::string units) {
  add(name, {name}, std::move(labels), std::move(description), std::move(units));
}

void Result::add_index(const std::string& name, std::size_t size, std::int64_t first) {
  std::vector<std::int64_t> labels(size);
  std::iota(labels.begin(), labels.end(), first);
  add_dimension(name, std::move(labels));
}

void Result::add(const std::string& name, std::vector<std::string> dimensions, Values values, std::string description,
                 std::string units) {
  Array added{name, std::move(dimensions), std::move(values), std::move(description), std::move(units)};
  if (std::ranges::count(arrays_, name, &Array::name) > 0) fail("the result has two arrays named '{}'", name);
  if (!added.is_dimension()) {
    std::size_t size = 1;
    for (const std::string& dimension : added.dimensions) size *= array(dimension).size();
    if (size != added.size()) fail("the array '{}' has {} values for {} cells", name, added.size(), size);
  }
  arrays_.push_back(std::move(added));
}

Result& Result::add_group(const std::string& name) {
  if (const auto found = std::ranges::find(groups_, name, &Result::name_); found != groups_.end()) return *found;
  groups_.emplace_back().name_ = name;
  return groups_.back();
}

void Result::add_groups_of(const Result& other) {
  for (const Result& group : other.groups_) add_group(group.name_) = group;
}

bool Result::has(const std::string& name) const {
  return std::ranges::any_of(attributes_, [&](const auto& entry) { return entry.first == name; }) ||
         std::ranges::count(arrays_, name, &Array::name) > 0 || std::ranges::count(groups_, name, &Result::name_) > 0;
}

const Attribute& Result::attribute(const std::string& name) const {
  for (const auto& [key, value] : attributes_)
    if (key == name) return value;
  lacks(name);
}

const std::string& Result::text(const std::string& name) const {
  const auto* found = std::get_if<std::string>(&attribute(name));
  if (found == nullptr) lacks(name);
  return *found;
}

double Result::number(const std::string& name) const {
  if (const auto* value = std::get_if<double>(&attribute(name))) return *value;
  if (const auto* value = std::get_if<std::int64_t>(&attribute(name))) return static_cast<double>(*value);
  return static_cast<double>(count(name));
}

std::uint64_t Result::count(const std::string& name) const {
  if (const auto* value = std::get_if<std::uint64_t>(&attribute(name))) return *value;
  if (const auto* value = std::get_if<std::int64_t>(&attribute(name))) return *value;
  lacks(name);
}

const Array& Result::array(const std::string& name) const {
  const auto found = std::ranges::find(arrays_, name, &Array::name);
  if (found == arrays_.end()) lacks(name);
  return *found;
}

std::vector<double> Result::numbers(const std::string& name) const {
  return as_doubles(array(name), 0, array(name).size());
}

std::vector<double> Result::row(const std::string& name, std::size_t index) const {
  const Array& whole = array(name);
  const std::size_t rows = whole.dimensions.empty() ? 0 : array(whole.dimensions[0]).size();
  if (index >= rows) lacks(fmt::format("{}[{}]", name, index));
  return as_doubles(whole, index * (whole.size() / rows), whole.size() / rows);
}

const Result& Result::group(const std::string& name) const {
  const auto found = std::ranges::find(groups_, name, &Result::name_);
  if (found == groups_.end()) lacks(name);
  return *found;
}

void Result::lacks(const std::string& name) const {
  reject("the result has no '{}' of the expected type in its group '/{}'", name, name_);
}

}  // namespace granary

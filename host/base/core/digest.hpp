#pragma once

#include <memory>
#include <ranges>
#include <string>
#include <type_traits>

namespace granary {

/// XXH3-128 over a sequence of values. Elements must have no padding bytes.
class Digest {
 public:
  Digest();
  Digest& add_bytes(const void* data, std::size_t bytes);

  template <class T>
    requires std::is_arithmetic_v<T>
  Digest& add(T value) {
    return add_bytes(&value, sizeof value);
  }

  /// Adds the number of elements, as 64 bits, and then the elements.
  template <std::ranges::contiguous_range Range>
    requires std::is_trivially_copyable_v<std::ranges::range_value_t<Range>>
  Digest& add(const Range& values) {
    add(std::uint64_t{std::size(values)});
    return add_bytes(std::data(values), std::size(values) * sizeof(std::ranges::range_value_t<Range>));
  }

  /// 32 hexadecimal digits.
  [[nodiscard]] std::string hex() const;

 private:
  std::shared_ptr<void> state_;
};

}  // namespace granary

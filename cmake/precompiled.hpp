// What GCC precompiles for the library's units. No source may rely on it: ./dev apart builds without it.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <numbers>
#include <numeric>
#include <optional>
#include <ranges>
#include <set>
#include <span>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

// GCC leaves a template's functions for each unit to instantiate, unless a constant expression has already called them.
// So the ones that nearly every unit needs are called here, which saves each unit over a second.
#if __cpp_lib_constexpr_vector >= 201907 && __cpp_lib_constexpr_string >= 201907 && __cpp_lib_variant >= 202106
namespace granary::precompiled {

template <class T>
constexpr bool use_vector() {
  const T value{};
  std::vector<T> sized(2), filled(2, value), listed{value};
  std::vector<T> copied(sized), ranged(sized.begin(), sized.end());
  sized = copied;
  copied = std::move(filled);
  sized.push_back(value);
  sized.push_back(T{});
  sized.emplace_back();
  sized.resize(9);
  sized.reserve(20);
  sized.insert(sized.end(), copied.begin(), copied.end());
  sized.assign(3, value);
  const std::span<const T> view(sized);
  return std::ranges::count(sized, value) == std::ssize(view) && std::ranges::find(sized, value) == sized.begin();
}

template <class... T>
constexpr bool use_vectors() {
  return (use_vector<T>() && ...);
}

template <class... T>
constexpr bool use_variant() {
  const auto use = [](auto value) {
    std::variant<T...> made(value), moved(std::move(value));
    std::variant<T...> copied(made), taken(std::move(moved));
    return copied.index() == taken.index();
  };
  return (use(T{}) && ...);
}

static_assert(use_vectors<double, float, std::int64_t, std::uint64_t, std::uint32_t, std::string, std::vector<double>,
                          std::vector<std::string>>());
// The values of a Result's array.
static_assert(use_variant<std::vector<double>, std::vector<float>, std::vector<std::int64_t>,
                          std::vector<std::uint64_t>, std::vector<std::uint32_t>, std::vector<std::string>>());

}  // namespace granary::precompiled
#endif

#pragma once

#include <type_traits>

#include "kernels/core/lanes.hpp"

namespace granary::GRANARY_TARGET {

constexpr std::size_t pack_alignment(std::size_t bytes, std::size_t least) {
  return least >= 16 || (bytes & (bytes - 1)) != 0 ? least : bytes < 16 ? bytes : 16;
}

/// N values that go through the same operations side by side, which hides the latency of each on a CPU. An operand
/// that is no Pack serves all N. Index it with constants only, or a GPU puts it in local memory.
template <class T, int N>
struct alignas(pack_alignment(sizeof(T) * N, alignof(T))) Pack {
  T parts[N];
  GRANARY_FN T& operator[](int i) { return parts[i]; }
  GRANARY_FN const T& operator[](int i) const { return parts[i]; }
};

template <class T>
inline constexpr int pack_size = 0;
template <class T, int N>
inline constexpr int pack_size<Pack<T, N>> = N;

template <class... T>
concept HasPack = ((pack_size<T> > 0) || ...);

template <class T>
GRANARY_FN const auto& part(const T& value, int i) {
  if constexpr (pack_size<T> > 0)
    return value[i];
  else
    return value;
}

template <class... T>
GRANARY_FN constexpr int common_size() {
  int size = 0;
  ((size = pack_size<T> > size ? pack_size<T> : size), ...);
  return size;
}

// Operands go by value, since device code cannot refer to a constant of the host.
// A Pack may hold Packs, so each lifted function finds itself, by argument-dependent look-up, for the inner level.
#define GRANARY_LIFT(name)                                                 \
  template <class... T>                                                    \
    requires HasPack<T...>                                                 \
  GRANARY_FN auto name(T... operands) {                                    \
    constexpr int size = common_size<T...>();                              \
    Pack<decltype(name(part(operands, 0)...)), size> result;               \
    GRANARY_UNROLL                                                         \
    for (int i = 0; i < size; ++i) result[i] = name(part(operands, i)...); \
    return result;                                                         \
  }

#define GRANARY_LIFT_OPERATOR(symbol)                                        \
  template <class A, class B>                                                \
    requires HasPack<A, B>                                                   \
  GRANARY_FN auto operator symbol(A a, B b) {                                \
    constexpr int size = common_size<A, B>();                                \
    Pack<decltype(part(a, 0) symbol part(b, 0)), size> result;               \
    GRANARY_UNROLL                                                           \
    for (int i = 0; i < size; ++i) result[i] = part(a, i) symbol part(b, i); \
    return result;                                                           \
  }

GRANARY_LIFT(abs)
GRANARY_LIFT(bits)
GRANARY_LIFT(copysign)
GRANARY_LIFT(fma)
GRANARY_LIFT(from_bits)
GRANARY_LIFT(max)
GRANARY_LIFT(min)
GRANARY_LIFT(narrow)
GRANARY_LIFT(saturated_fma)
GRANARY_LIFT(select)
GRANARY_LIFT(sign_as)
GRANARY_LIFT(sqrt)
GRANARY_LIFT(to_real)
GRANARY_LIFT(truncate)
GRANARY_LIFT(widen)
GRANARY_LIFT_OPERATOR(+)
GRANARY_LIFT_OPERATOR(-)
GRANARY_LIFT_OPERATOR(*)
GRANARY_LIFT_OPERATOR(/)
GRANARY_LIFT_OPERATOR(&)
GRANARY_LIFT_OPERATOR(|)
GRANARY_LIFT_OPERATOR(^)
GRANARY_LIFT_OPERATOR(<<)
GRANARY_LIFT_OPERATOR(>>)
GRANARY_LIFT_OPERATOR(<)
GRANARY_LIFT_OPERATOR(>)
#undef GRANARY_LIFT
#undef GRANARY_LIFT_OPERATOR

}  // namespace granary::GRANARY_TARGET

#pragma once

#include <source_location>

/// Checks of what the code itself promises, in every build. Bad input must have been rejected before it gets here.
namespace granary {

/// Throws a RunError that names the rule and the place in the source.
[[noreturn]] void broken_invariant(const char* rule, std::source_location where);

inline void ensure(bool holds, const char* rule, std::source_location where = std::source_location::current()) {
  if (!holds) broken_invariant(rule, where);
}

/// For the end of a function whose switch returns in every case.
[[noreturn]] inline void unreachable(std::source_location where = std::source_location::current()) {
  broken_invariant("every value of an enumeration has a case", where);
}

}  // namespace granary

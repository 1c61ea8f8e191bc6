#pragma once

#include <stdexcept>

namespace granary {

/// A fault in what the user supplied. The message names the place, the value and the rule. The program exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A failure of the machine or a device. The program exits with 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Ends a call whose caller asked it to stop. Any checkpoint has been written.
class Cancelled : public RunError {
 public:
  using RunError::RunError;
};

}  // namespace granary

#pragma once

#include "granary/error.hpp"

namespace granary::batch {

/// What signals have asked of a job, the more urgent last.
enum class Request { none, save, stop };

/// From now on SIGUSR1 asks for a checkpoint, and SIGTERM and SIGINT for a checkpoint and an end.
void catch_signals();

/// From now on SIGUSR1 does nothing, and SIGTERM and SIGINT end the program at once.
void release_signals();

/// The most urgent request since the last call.
Request take_request();

/// Ends a job that was asked to stop, once its checkpoint is written. Every process of the job throws it together.
class Stopped : public RunError {
 public:
  using RunError::RunError;
};

}  // namespace granary::batch

#pragma once

#include <functional>
#include <string>

namespace granary {

class Cluster;

/// Something that a call read, assumed or repaired.
struct Note {
  bool warning = false;
  std::string text;
};

/// Told what is being done, and how much of it.
using Progress = std::function<void(const std::string& what, double done, double total)>;

/// What a caller asks of work under way, the more urgent last. `save` writes the checkpoint, if there is one. `stop`
/// does that too, and then ends the call with Cancelled.
enum class Interrupt { none, save, stop };

/// How a call talks to whoever made it. The library prints nothing and catches no signal. Every member is optional.
/// Callbacks are called by one thread at a time, which need not be the caller's.
struct Caller {
  Progress progress;
  /// Told of each note as it is made. The result keeps them too.
  std::function<void(const Note&)> note;
  /// Asked whenever progress is made.
  std::function<Interrupt()> interrupt;
  /// How the call was made, for the result and its page to record.
  std::string command;
  /// Set by a program that takes flags. Messages then name an option as --last-year, and not as last_year; and a study
  /// derived from a history is written to the current folder where it has no other place.
  bool command_line = false;
  /// The processes that make this call together; null for this one alone.
  Cluster* cluster = nullptr;
};

}  // namespace granary

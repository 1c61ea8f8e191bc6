#pragma once

#include <fmt/format.h>

#include <functional>
#include <string>
#include <vector>

#include "granary/caller.hpp"

namespace granary {

/// What a job read, assumed or repaired. Each note is shown at once and kept for the result. Not for several threads.
class Notes {
 public:
  using Listener = std::function<void(const Note&)>;
  explicit Notes(Listener listener = {}) : listener_(std::move(listener)) {}

  template <class... Args>
  void inform(fmt::format_string<Args...> format, Args&&... args) {
    add({false, fmt::format(format, std::forward<Args>(args)...)});
  }

  template <class... Args>
  void warn(fmt::format_string<Args...> format, Args&&... args) {
    add({true, fmt::format(format, std::forward<Args>(args)...)});
  }

  /// A note that repeats an earlier one is not added again.
  void add(const Note& note) {
    for (const Note& earlier : notes_)
      if (earlier.text == note.text) return;
    notes_.push_back(note);
    if (listener_) listener_(note);
  }

  [[nodiscard]] const std::vector<Note>& all() const { return notes_; }

 private:
  Listener listener_;
  std::vector<Note> notes_;
};

}  // namespace granary

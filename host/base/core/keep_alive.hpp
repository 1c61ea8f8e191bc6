#pragma once

#include <functional>

namespace granary {

/// For long work that cannot say how far it is, or has no Progress at hand. On the thread that made a public call, it
/// repeats the last progress to the caller twice a second, and so may throw Cancelled. It costs a few nanoseconds.
/// Every task of a ThreadPool ends with it.
void keep_alive();

/// While one lives, keep_alive() on this thread leads to its function.
class KeepAlive {
 public:
  explicit KeepAlive(std::function<void()> signal);
  ~KeepAlive();
  KeepAlive(const KeepAlive&) = delete;
  KeepAlive& operator=(const KeepAlive&) = delete;

 private:
  friend void keep_alive();

  std::function<void()> signal_;
  double last_signal_;
  KeepAlive* outer_;
};

}  // namespace granary

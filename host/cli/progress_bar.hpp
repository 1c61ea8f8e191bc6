#pragma once

#include <chrono>
#include <string>

namespace granary::cli {

/// A bar on standard error if that is a terminal, and otherwise a plain line every ten seconds.
class ProgressBar {
 public:
  ProgressBar() = default;
  ~ProgressBar() { clear(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(const std::string& what, double done, double total);
  void clear();

 private:
  using Clock = std::chrono::steady_clock;
  std::string what_;
  double first_done_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_ = start_;
  bool visible_ = false;
};

}  // namespace granary::cli

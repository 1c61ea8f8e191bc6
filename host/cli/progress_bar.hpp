#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <thread>

namespace granary::cli {

/// A bar on standard error if that is a terminal, and otherwise a plain line every five seconds. Through a step that
/// cannot say how far it is, a thread of its own shows the time that has passed.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar() { stop(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(const std::string& what, double done, double total);
  /// A line of its own, with its control characters spelt out.
  void print(const std::string& line);
  /// Takes the bar away, and ends the thread.
  void stop();

 private:
  using Clock = std::chrono::steady_clock;
  void break_silences(const std::stop_token& stop);
  void draw(const std::string& line);
  void clear();

  std::mutex mutex_;
  std::string what_;
  double first_done_ = 0;
  Clock::time_point start_ = Clock::now();
  Clock::time_point step_start_ = start_;
  Clock::time_point shown_ = start_;
  bool drawn_ = false;
  std::jthread watcher_;  // Last, so that it starts once the rest is ready.
};

}  // namespace granary::cli

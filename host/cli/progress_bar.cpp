#include "host/cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <condition_variable>

#include "host/base/core/visible.hpp"

namespace granary::cli {
namespace {

using namespace std::chrono_literals;

constexpr int bar_width = 30;

// A terminal's line is redrawn in place. In a log each line stays, so lines are rare.
struct Pace {
  std::chrono::milliseconds between_lines;
  std::chrono::milliseconds longest_silence;  // After it, the time that has passed is shown.
};
constexpr Pace terminal_pace{200ms, 2s};
constexpr Pace log_pace{5s, 6s};

bool errors_go_to_terminal() {
  static const bool terminal = ::isatty(STDERR_FILENO) != 0;
  return terminal;
}

Pace current_pace() { return errors_go_to_terminal() ? terminal_pace : log_pace; }

}  // namespace

ProgressBar::ProgressBar() : watcher_([this](const std::stop_token& stop) { break_silences(stop); }) {}

void ProgressBar::show(const std::string& what, double done, double total) {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (what != what_ || done < first_done_) {
    what_ = what;
    step_start_ = now;
    first_done_ = done;
  }
  if (done >= total) {
    what_.clear();
    return clear();
  }
  if (now - shown_ < current_pace().between_lines || done <= first_done_) return;
  const double left = std::chrono::duration<double>(now - step_start_).count() * (total - done) / (done - first_done_);
  const std::string figures = fmt::format("{:.0f}%, {:.0f} s left", 100 * done / total, left);
  const std::string filled(static_cast<std::size_t>(bar_width * done / total), '#');
  draw(errors_go_to_terminal() ? fmt::format("{} [{:<{}}] {}", what, filled, bar_width, figures)
                               : what + ": " + figures);
}

void ProgressBar::print(const std::string& line) {
  const std::lock_guard lock(mutex_);
  clear();
  fmt::print(stderr, "{}\n", visible(line));
}

void ProgressBar::stop() {
  watcher_ = {};
  clear();
}

void ProgressBar::break_silences(const std::stop_token& stop) {
  std::condition_variable_any stopped;
  std::unique_lock lock(mutex_);
  while (!stopped.wait_for(lock, stop, 1s, [&] { return stop.stop_requested(); }))
    if (Clock::now() - shown_ >= current_pace().longest_silence)
      draw(fmt::format("{}: {} s so far", what_.empty() ? "working" : what_, (Clock::now() - start_) / 1s));
}

// A failure to show progress is no reason to end the work, so it is not checked.
void ProgressBar::draw(const std::string& line) {
  shown_ = Clock::now();
  drawn_ = errors_go_to_terminal();
  std::fprintf(stderr, drawn_ ? "\r%s\033[K" : "%s\n", visible(line, "").c_str());
}

void ProgressBar::clear() {
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
}

}  // namespace granary::cli

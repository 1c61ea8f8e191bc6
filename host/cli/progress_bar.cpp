#include "host/cli/progress_bar.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <condition_variable>

#include "host/base/core/visible.hpp"

namespace granary::cli {
namespace {

using namespace std::chrono_literals;

bool errors_go_to_terminal() {
  static const bool terminal = ::isatty(STDERR_FILENO) != 0;
  return terminal;
}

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
  if (now - shown_ < (errors_go_to_terminal() ? 200ms : 5s) || done <= first_done_) return;
  const double left = std::chrono::duration<double>(now - step_start_).count() * (total - done) / (done - first_done_);
  const std::string figures = fmt::format("{:.0f}%, {:.0f} s left", 100 * done / total, left);
  const std::string filled(static_cast<std::size_t>(30 * done / total), '#');
  draw(errors_go_to_terminal() ? fmt::format("{} [{:<30}] {}", what, filled, figures) : what + ": " + figures);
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
    if (Clock::now() - shown_ >= (errors_go_to_terminal() ? 2s : 6s))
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

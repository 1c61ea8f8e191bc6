#include "host/cli/progress_bar.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace granary::cli {

void ProgressBar::show(const std::string& what, double done, double total) {
  static const bool terminal = ::isatty(STDERR_FILENO) != 0;
  const Clock::time_point now = Clock::now();
  if (what != what_ || done < first_done_) {
    what_ = what;
    start_ = now;
    first_done_ = done;
  }
  if (done >= total) return clear();
  if (now - shown_ < std::chrono::milliseconds(terminal ? 200 : 10'000) || done <= first_done_) return;
  shown_ = now;
  const double left = std::chrono::duration<double>(now - start_).count() * (total - done) / (done - first_done_);
  const std::string figures = fmt::format("{:.0f}%, {:.0f} s left", 100 * done / total, left);
  if (!terminal) return fmt::print(stderr, "{}: {}\n", what, figures);
  const auto filled = static_cast<std::size_t>(30 * done / total);
  fmt::print(stderr, "\r{} [{:<30}] {}\033[K", what, std::string(filled, '#'), figures);
  visible_ = true;
}

void ProgressBar::clear() {
  if (visible_) std::fputs("\r\033[K", stderr);
  visible_ = false;
}

}  // namespace granary::cli

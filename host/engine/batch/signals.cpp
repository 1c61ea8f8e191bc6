#include "host/engine/batch/signals.hpp"

#include <atomic>
#include <csignal>

namespace granary::batch {
namespace {

std::atomic<bool> save_asked = false;
std::atomic<bool> stop_asked = false;

void on_signal(int number) { (number == SIGUSR1 ? save_asked : stop_asked) = true; }

}  // namespace

void catch_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action{};
    action.sa_handler = on_signal;
    // A second Ctrl-C ends the program at once.
    action.sa_flags = number == SIGINT ? static_cast<int>(SA_RESTART | SA_RESETHAND) : SA_RESTART;
    ::sigaction(number, &action, nullptr);
  }
}

void release_signals() {
  std::signal(SIGUSR1, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  std::signal(SIGINT, SIG_DFL);
}

Request take_request() {
  const bool save = save_asked.exchange(false);
  if (stop_asked.exchange(false)) return Request::stop;
  return save ? Request::save : Request::none;
}

}  // namespace granary::batch

#include "host/cli/signals.hpp"

#include <atomic>
#include <csignal>

namespace granary::cli {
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

Interrupt take_interrupt() {
  const bool save = save_asked.exchange(false);
  if (stop_asked.exchange(false)) return Interrupt::stop;
  return save ? Interrupt::save : Interrupt::none;
}

}  // namespace granary::cli

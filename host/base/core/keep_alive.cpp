#include "host/base/core/keep_alive.hpp"

#include <ctime>
#include <utility>

namespace granary {
namespace {

constexpr double seconds_between_signals = 0.5;

thread_local KeepAlive* kept_alive = nullptr;

// This clock ticks every few milliseconds, and is the cheapest to read.
double coarse_seconds() {
  timespec now{};
  ::clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

KeepAlive::KeepAlive(std::function<void()> signal)
    : signal_(std::move(signal)), last_signal_(coarse_seconds()), outer_(std::exchange(kept_alive, this)) {}

KeepAlive::~KeepAlive() { kept_alive = outer_; }

void keep_alive() {
  if (kept_alive == nullptr || coarse_seconds() < kept_alive->last_signal_ + seconds_between_signals) return;
  kept_alive->last_signal_ = coarse_seconds();
  kept_alive->signal_();
}

}  // namespace granary

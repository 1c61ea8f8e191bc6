#pragma once

#include <chrono>

#include "host/base/results/result.hpp"
#include "host/cli/command.hpp"
#include "host/engine/device/machine.hpp"

namespace granary::cli {

/// Adds --device and --threads.
void add_compute_options(Command command, Compute& compute);

/// Records the device, its hardware and the number of threads in a result.
void describe_machine(Machine& machine, Result& result);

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

#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace granary {

/// The CPUs that this process may use: the least of its affinity mask, its cgroup's quota and the scheduler's grant.
int available_threads();

class ThreadPool {
 public:
  explicit ThreadPool(int threads);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  [[nodiscard]] int size() const;

  /// Calls task(0) ... task(count - 1) in any order, and waits. If tasks throw, the one with the lowest index is
  /// rethrown. A call made while the pool is busy, as from within a task, runs on the calling thread alone.
  void for_each(std::size_t count, const std::function<void(std::size_t)>& task);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace granary

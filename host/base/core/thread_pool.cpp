#include "host/base/core/thread_pool.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <condition_variable>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "host/base/core/files.hpp"
#include "host/base/core/keep_alive.hpp"

namespace granary {

int available_threads() {
  cpu_set_t mask;
  int threads = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask)
                                                              : static_cast<int>(std::thread::hardware_concurrency());
  double quota = 0;
  double period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && quota > 0 && period > 0)
    threads = std::min(threads, static_cast<int>(std::ceil(quota / period)));
  // Slurm, PBS, Grid Engine and LSF.
  for (const char* name : {"SLURM_CPUS_PER_TASK", "NCPUS", "NSLOTS", "LSB_DJOB_NUMPROC"})
    if (const char* text = std::getenv(name); text != nullptr && std::atoi(text) > 0)
      threads = std::min(threads, std::atoi(text));
  return std::max(threads, 1);
}

struct ThreadPool::State {
  std::mutex mutex;
  std::condition_variable_any begun;
  std::condition_variable ended;
  std::atomic<bool> busy = false;
  std::atomic<std::size_t> next = 0;
  const std::function<void(std::size_t)>* task = nullptr;
  std::shared_ptr<FileGuard::Record> files;  // Of the thread that gave the task.
  std::size_t count = 0;
  std::size_t round = 0;
  int helping = 0;
  std::exception_ptr error;
  std::size_t error_index = 0;
  std::vector<std::jthread> workers;  // Last, so that they stop before the rest is destroyed.

  void drain() {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        (*task)(index);
        keep_alive();
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (!error || index < error_index) {
          error = std::current_exception();
          error_index = index;
        }
        next = count;
      }
    }
  }

  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex);
    for (std::size_t seen = 0; begun.wait(lock, stop, [&] { return task != nullptr && round != seen; });) {
      seen = round;
      ++helping;
      const FileGuard guard(files);
      lock.unlock();
      drain();
      lock.lock();
      if (--helping == 0) ended.notify_one();
    }
  }
};

ThreadPool::ThreadPool(int threads) : state_(std::make_unique<State>()) {
  for (int i = 1; i < threads; ++i)
    state_->workers.emplace_back([state = state_.get()](const std::stop_token& stop) { state->serve(stop); });
}

ThreadPool::~ThreadPool() = default;

int ThreadPool::size() const { return static_cast<int>(state_->workers.size()) + 1; }

void ThreadPool::for_each(std::size_t count, const std::function<void(std::size_t)>& task) {
  State& state = *state_;
  if (count < 2 || state.workers.empty() || state.busy.exchange(true)) {
    for (std::size_t index = 0; index < count; ++index) {
      task(index);
      keep_alive();
    }
    return;
  }
  std::unique_lock lock(state.mutex);
  state.task = &task;
  state.files = FileGuard::current();
  state.count = count;
  state.next = 0;
  ++state.round;
  lock.unlock();
  state.begun.notify_all();
  state.drain();
  lock.lock();
  state.ended.wait(lock, [&] { return state.helping == 0; });
  state.task = nullptr;
  const std::exception_ptr error = std::exchange(state.error, nullptr);
  state.busy = false;
  if (error) std::rethrow_exception(error);
}

}  // namespace granary

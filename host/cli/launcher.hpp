#pragma once

#include <optional>
#include <string>

/// What mpirun, srun and their like tell a process through its environment.
namespace granary::cli {

/// One of the processes that a launcher started.
struct Task {
  std::string launcher;  ///< As a message names it.
  int rank = 0;
  int count = 1;
  bool offers_mpi = false;  ///< Whether the launcher gives MPI a way to join the tasks.
};

/// None if no launcher started this process, or if GRANARY_ALONE says that each task has work of its own.
std::optional<Task> launched_task();

/// Why the tasks cannot share a command's work, and what to do instead.
std::string unjoined_tasks_message(const Task& task);

/// A warning if this process is bound to half, or less, of the CPUs that its node could give each of its tasks.
std::optional<std::string> binding_warning(int tasks_on_node);

}  // namespace granary::cli

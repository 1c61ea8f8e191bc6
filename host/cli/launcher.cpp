#include "host/cli/launcher.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "host/base/core/thread_pool.hpp"
#include "host/base/core/words.hpp"
#include "host/cli/mpi.hpp"

namespace granary::cli {
namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

// 0 if it is not set.
int number_in(const char* variable) { return is_set(variable) ? std::atoi(std::getenv(variable)) : 0; }

// Slurm lists a job's CPUs node by node, as "16(x2),8". The least is safe on any of them.
int least_slurm_cpus(const std::string& listing) {
  int least = CPU_SETSIZE;
  for (const std::string& item : split(listing, ',')) least = std::min(least, std::atoi(item.c_str()));
  return least;
}

// The threads that each task could have if none were bound. Asking for every CPU shows those that the job's cpuset
// allows.
int unbound_threads(const cpu_set_t& bound, int tasks_on_node) {
  cpu_set_t allowed;
  std::memset(&allowed, 0xFF, sizeof allowed);
  if (sched_setaffinity(0, sizeof allowed, &allowed) != 0) return 0;
  sched_getaffinity(0, sizeof allowed, &allowed);
  const int most_for_one_task = available_threads();
  sched_setaffinity(0, sizeof bound, &bound);
  int on_node = CPU_COUNT(&allowed);
  if (const char* listing = std::getenv("SLURM_JOB_CPUS_PER_NODE"))
    on_node = std::min(on_node, least_slurm_cpus(listing));
  return std::min(most_for_one_task, on_node / tasks_on_node);
}

}  // namespace

// The order matters: an mpirun within a Slurm job starts its own daemons with srun, whose variables the tasks inherit.
std::optional<Task> launched_task() {
  if (number_in("GRANARY_ALONE") != 0) return std::nullopt;
  if (is_set("OMPI_COMM_WORLD_SIZE"))
    return Task{"Open MPI's mpirun", number_in("OMPI_COMM_WORLD_RANK"), number_in("OMPI_COMM_WORLD_SIZE"), true};
  if (is_set("PMI_SIZE"))
    return Task{"a PMI launcher (MPICH's or Intel's mpiexec, or srun --mpi=pmi2)", number_in("PMI_RANK"),
                number_in("PMI_SIZE"), true};
  // What is typed at the shell of srun --pty runs once, however many tasks the step has.
  if (is_set("SLURM_STEP_NUM_TASKS") && !is_set("SLURM_PTY_PORT"))
    return Task{"srun", number_in("SLURM_PROCID"), number_in("SLURM_STEP_NUM_TASKS"), is_set("PMIX_RANK")};
  return std::nullopt;
}

std::string unjoined_tasks_message(const Task& task) {
  const std::optional<std::string> library = mpi_library();
  const std::string cause =
      library ? fmt::format("this build's MPI ({}) cannot join them", *library) : "this build has no MPI";
  const char* remedy = library ? "Start them with that MPI's own mpirun, or with srun --mpi=pmix" : "Build with MPI";
  return fmt::format(
      "{} started {} tasks, but {}, so each would repeat the whole run and write the same files. {}; or start one task "
      "with more CPUs; or give each task its own --shard. If each task has its own study already, set GRANARY_ALONE=1",
      task.launcher, task.count, cause, remedy);
}

std::optional<std::string> binding_warning(int tasks_on_node) {
  cpu_set_t bound;
  if (sched_getaffinity(0, sizeof bound, &bound) != 0) return std::nullopt;
  const int possible = unbound_threads(bound, tasks_on_node);
  if (2 * CPU_COUNT(&bound) > possible) return std::nullopt;
  return fmt::format(
      "this task is bound to {} of the {} CPUs that its node could give it, and the rest stay idle. Give mpirun "
      "--bind-to none, or give srun --cpus-per-task={}",
      CPU_COUNT(&bound), possible, possible);
}

}  // namespace granary::cli

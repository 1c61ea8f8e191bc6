#include "host/cli/compute.hpp"

#include <unistd.h>

#include <algorithm>

namespace granary::cli {

void add_compute_options(Command command, Compute& compute) {
  command.option("--device", "DEVICE", compute.device, "auto (default), cpu[:portable|avx2|avx512] or cuda[:N[,N]]");
  command.option("--threads", "N", compute.threads, "CPU threads (default: all that the process may use)");
}

void describe_machine(Machine& machine, Result& result) {
  result.set("device", machine.name());
  result.set("hardware", machine.device().hardware());
  result.set("threads", std::int64_t{machine.pool().size()});
}

}  // namespace granary::cli

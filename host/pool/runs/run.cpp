#include "host/pool/runs/run.hpp"

#include "host/pool/runs/job.hpp"

namespace granary::batch {

Result run_in_process(Study study, Machine& machine, Notes& notes, const Progress& progress) {
  const pool::Prepared prepared = pool::prepare(std::move(study), machine, notes, progress);
  RunState job(prepared);
  Cluster alone;
  finish(job, machine, alone, {.progress = progress});
  note_precision(job, notes);
  return pool::describe_run(job.run, machine, notes, progress);
}

}  // namespace granary::batch

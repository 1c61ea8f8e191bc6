#include "host/api/pool/ranks.hpp"

namespace granary::api {

Result with_ranks(Compute compute, Call& call, const std::function<Result(batch::RankGroup&)>& lead) {
  Cluster alone;
  Cluster& cluster = call.caller().cluster != nullptr ? *call.caller().cluster : alone;
  if (compute.threads == 0) compute.threads = cluster.threads();
  // What `auto` chose is not kept with the result's notes, which may be merged with other nodes'.
  Notes passing([&](const Note& note) {
    if (cluster.leads()) call.tell(note);
  });
  Machine machine(compute, passing, cluster.local());
  if (cluster.size() > 1)
    call.tell(
        {false, fmt::format("rank {} uses {}, threads: {}", cluster.rank(), machine.name(), machine.pool().size())});
  batch::RankGroup ranks(machine, cluster, call.progress(), call.caller().interrupt);
  if (!cluster.leads()) {
    ranks.serve();
    return {};
  }
  Result result = lead(ranks);
  ranks.dismiss();
  return result;
}

}  // namespace granary::api

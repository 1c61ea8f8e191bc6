#include "host/pool/runs/rank_group.hpp"

namespace granary::batch {

void RankGroup::finish(StoredJob& stored, Controls controls) {
  controls.interrupt = interrupt_;
  if (cluster_.size() > 1) {
    std::string image = result_image(store_job_outline(stored, "prepared"));
    cluster_.gather(static_cast<u64>(controls.save ? Order::run_with_checkpoints : Order::run));
    cluster_.broadcast(image);
  }
  batch::finish(stored.job, machine_, cluster_, controls);
}

std::unique_ptr<StoredJob> RankGroup::run(pool::Prepared prepared, const Progress& progress) {
  auto stored = std::make_unique<StoredJob>(std::move(prepared), Shard{});
  finish(*stored, {.progress = progress});
  return stored;
}

void RankGroup::serve() {
  while (true) {
    const auto order = static_cast<Order>(cluster_.gather(0).front());
    if (order == Order::leave) return;
    std::string image;
    cluster_.broadcast(image);
    Controls controls{.interrupt = interrupt_};
    if (order == Order::run_with_checkpoints) controls.save = [] {};
    batch::finish(load_job(parse_result(std::move(image), "the first rank's job", Seal::required))->job, machine_,
                  cluster_, controls);
  }
}

void RankGroup::dismiss() { cluster_.gather(static_cast<u64>(Order::leave)); }

}  // namespace granary::batch

#include "host/cli/mpi.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "host/base/core/fail.hpp"
#include "host/base/core/thread_pool.hpp"
#include "host/base/core/visible.hpp"

#ifdef GRANARY_HAS_MPI
#include <mpi.h>
#endif

namespace granary::cli {

#ifdef GRANARY_HAS_MPI

namespace {

// MPI's default handler ends the job on any error of its own, so its calls need no checks.
class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &local_.rank);
    MPI_Comm_size(node, &local_.size);
    cpu_set_t own{};
    sched_getaffinity(0, sizeof own, &own);
    std::vector<cpu_set_t> masks(local_.size);
    MPI_Allgather(&own, sizeof own, MPI_BYTE, masks.data(), sizeof own, MPI_BYTE, node);
    const auto sharers = std::ranges::count_if(masks, [&](const cpu_set_t& mask) { return CPU_EQUAL(&mask, &own); });
    threads_ = std::clamp(CPU_COUNT(&own) / static_cast<int>(sharers), 1, available_threads());
    MPI_Comm_free(&node);
  }
  ~MpiCluster() override { MPI_Finalize(); }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] LocalRank local() const override { return local_; }
  [[nodiscard]] int threads() const override { return threads_; }

  // It sleeps while it waits, which leaves the CPUs to a rank that is still at work.
  std::vector<std::uint64_t> gather(std::uint64_t value) override {
    std::vector<std::uint64_t> all(size_);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(&value, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) ::usleep(100);
    return all;
  }

  void sum_to_leader(std::span<std::uint64_t> values) override {
    MPI_Reduce(leads() ? MPI_IN_PLACE : values.data(), values.data(), static_cast<int>(values.size()), MPI_UINT64_T,
               MPI_SUM, 0, MPI_COMM_WORLD);
  }

  void broadcast(std::string& bytes) override {
    bytes.resize(gather(bytes.size()).front());
    constexpr std::size_t piece = 1 << 30;
    for (std::size_t at = 0; at < bytes.size(); at += piece)
      MPI_Bcast(bytes.data() + at, static_cast<int>(std::min(piece, bytes.size() - at)), MPI_BYTE, 0, MPI_COMM_WORLD);
  }

 private:
  int rank_ = 0;
  int size_ = 1;
  int threads_ = 1;
  LocalRank local_;
};

}  // namespace

std::optional<std::string> mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  std::string name = text.data();
  std::ranges::replace(name, '\t', ' ');
  return name.substr(0, name.find_first_of(",\n"));
}

bool with_mpi(int ranks, const std::function<void(Cluster&)>& body) {
  MpiCluster cluster;
  if (cluster.size() != ranks) return false;
  try {
    body(cluster);
  } catch (const Cancelled&) {
    if (cluster.leads()) throw;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: rank {}: {}\n", cluster.rank(), visible(error.what()));
    MPI_Abort(MPI_COMM_WORLD, dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1);
  }
  return true;
}

#else

std::optional<std::string> mpi_library() { return std::nullopt; }
bool with_mpi(int /*ranks*/, const std::function<void(Cluster&)>& /*body*/) { return false; }

#endif

}  // namespace granary::cli

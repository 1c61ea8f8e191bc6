#include "host/base/core/files.hpp"

#include <atomic>
#include <barrier>
#include <chrono>
#include <thread>

#include "granary/error.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/core/thread_pool.hpp"
#include "host/base/results/result.hpp"
#include "tests/support/support.hpp"

namespace granary::test {
namespace {

TEST(FileGuard, KnowsWhatAPoolsThreadsRead) {
  const Folder folder;
  const std::vector files{folder.write("a", "first"), folder.write("b", "second")};
  const FileGuard guard;
  std::barrier both(2);
  ThreadPool(2).for_each(2, [&](std::size_t i) {
    both.arrive_and_wait();
    read_bytes(files[i]);
  });
  for (const auto& file : files)
    EXPECT_TRUE(mentions(rejection([&] { write_atomically(file, "lost"); }), {"an input of this command"}));
  EXPECT_EQ(read_bytes(files[1]), "second");
}

TEST(FileGuard, KeepsTheCallsOfSeveralThreadsApart) {
  const Folder folder;
  const auto file = folder.write("a", "first");
  const FileGuard guard;
  read_bytes(file);
  std::jthread([&] {
    const FileGuard other;
    check_writable(file);
    write_atomically(file, "second");
  }).join();
  EXPECT_EQ(read_output(file), "second");
}

TEST(Results, SeveralThreadsCanWriteAndReadOneFile) {
  const Folder folder;
  std::atomic<int> whole = 0;
  ThreadPool(4).for_each(40, [&](std::size_t i) {
    Result result("test");
    result.add_index("row", 100 + i);
    result.set("rows", std::uint64_t{100 + i});
    write_result(folder / "r.h5", result);
    const Result found = read_result(folder / "r.h5", Seal::required);
    whole += found.count("rows") == found.array("row").size();
  });
  EXPECT_EQ(whole, 40);
}

TEST(KeepAlive, CancelsAPoolsWork) {
  const KeepAlive alive([] { throw Cancelled("stopped"); });
  const auto rest = [](std::size_t) { std::this_thread::sleep_for(std::chrono::milliseconds(10)); };
  EXPECT_THROW(ThreadPool(2).for_each(10'000, rest), Cancelled);
}

}  // namespace
}  // namespace granary::test

#include "host/base/core/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <sys/mman.h>
#include <algorithm>
#include <fstream>
#include <memory>

#include "host/base/core/fail.hpp"
#include "host/base/core/numbers.hpp"
#include "host/base/core/words.hpp"

namespace granary {
namespace {

// Less than this is not worth asking the system about.
constexpr double always_available = 32e6;

double process_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return ::getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? static_cast<double>(limit.rlim_cur)
                                                                               : infinity;
}

// A scheduler sets its limit on a group above the process's own, so all of them count. One with no limit says "max".
double cgroup_limit() {
  std::string group;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.starts_with("0::/")) group = line.substr(3);
  double least = infinity;
  while (true) {
    if (double limit = 0; std::ifstream("/sys/fs/cgroup" + group + "/memory.max") >> limit)
      least = std::min(least, limit);
    if (group.empty()) return least;
    group.erase(group.rfind('/'));
  }
}

std::string format_bytes(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.0f} MB", bytes / 1e6);
  return (bytes < 1e11 ? fmt::format("{:.1f}", bytes / 1e9) : format_count(bytes / 1e9)) + " GB";
}

}  // namespace

// What other processes hold is left out: it comes and goes, and must not decide whether a study is accepted.
double available_memory() {
  const auto page = static_cast<double>(::sysconf(_SC_PAGESIZE));
  double mapped = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  const double physical = page * static_cast<double>(::sysconf(_SC_PHYS_PAGES));
  const double most_resident = std::min({physical, cgroup_limit(), process_limit(RLIMIT_DATA)});
  return std::max(std::min(most_resident - page * resident, process_limit(RLIMIT_AS) - page * mapped), 0.0);
}

void require_memory(double bytes, const std::string& what, const std::string& remedy) {
  if (bytes <= always_available) return;
  if (const double available = available_memory(); bytes > available)
    reject("{} needs about {} of memory, and {} is available; {}", what, format_bytes(bytes), format_bytes(available),
           remedy);
}

void prefer_large_pages(void* block, std::size_t bytes) {
  constexpr std::size_t large_page = 2 << 20;
  if (std::align(large_page, large_page, block, bytes) != nullptr)
    ::madvise(block, bytes - bytes % large_page, MADV_HUGEPAGE);  // Only advice, so a refusal does no harm.
}

}  // namespace granary

#include <csignal>
#include <cstdio>

#include "granary/error.hpp"
#include "host/base/core/visible.hpp"
#include "host/cli/dispatch.hpp"

namespace granary::cli {
namespace {

int report_failure(const char* message, int status) {
  std::fprintf(stderr, "error: %s\n", visible(message).c_str());
  return status;
}

}  // namespace
}  // namespace granary::cli

int main(int argc, char** argv) {
  using granary::cli::report_failure;
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then shows as a failed write, as a full disk does.
  try {
    granary::cli::dispatch(argc, argv);
    return std::fflush(stdout) == 0 ? 0 : report_failure("standard output cannot be written", 1);
  } catch (const granary::InputError& error) {
    return report_failure(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return report_failure("out of memory", 1);
  } catch (const std::exception& error) {
    return report_failure(error.what(), 1);
  }
}

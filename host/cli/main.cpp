#include <fmt/core.h>

#include <csignal>

#include "granary/error.hpp"
#include "host/cli/command.hpp"

namespace granary::cli {

#define GRANARY_ITEM(name) void add_##name(Command program);
#include "commands.inc"
#undef GRANARY_ITEM

namespace {

void add_commands(Command program) {
#define GRANARY_ITEM(name) add_##name(program);
#include "commands.inc"  // NOLINT(readability-duplicate-include): the list is expanded twice.
#undef GRANARY_ITEM
}

int report_failure(const char* message, int status) {
  std::fprintf(stderr, "error: %s\n", message);
  return status;
}

}  // namespace
}  // namespace granary::cli

int main(int argc, char** argv) {
  using granary::cli::report_failure;
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then shows as a failed write, as a full disk does.
  try {
    granary::cli::dispatch(argc, argv, granary::cli::add_commands);
    return std::fflush(stdout) == 0 ? 0 : report_failure("standard output cannot be written", 1);
  } catch (const granary::InputError& error) {
    return report_failure(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return report_failure("out of memory", 1);
  } catch (const std::exception& error) {
    return report_failure(error.what(), 1);
  }
}

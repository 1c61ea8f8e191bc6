#include "host/cli/execute.hpp"

#include <unistd.h>

#include <csignal>

#include "granary/report.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/visible.hpp"
#include "host/cli/mpi.hpp"
#include "host/cli/progress_bar.hpp"
#include "host/cli/signals.hpp"

namespace granary::cli {
namespace {

// A scheduler's warning must not end a command that can keep a checkpoint, even where it has none.
void arrange_signals(const api::OptionList& options) {
  for (const api::Option& option : options.all()) {
    if (option.flag() == "--checkpoint") std::signal(SIGUSR1, SIG_IGN);
    if (option.answers_interrupts() && option.given()) catch_signals();
  }
}

// Text that is an answer in itself, such as CSV, is data unless it goes to a terminal.
void print_answer(const api::Answer& answer, bool json) {
  if (const auto* text = std::get_if<std::string>(&answer))
    return fmt::print("{}", ::isatty(STDOUT_FILENO) != 0 ? visible(*text, "\n") : *text);
  const auto& result = std::get<Result>(answer);
  if (!result.has("kind")) return;  // This rank only served the first.
  fmt::print("{}", visible(json ? summary_json(result) + "\n" : summary_text(result)));
  if (result.has("failure")) fail("{}", result.text("failure"));
}

}  // namespace

void execute(const api::Command& command, const api::Invocation& invocation, const std::string& command_line,
             bool json) {
  arrange_signals(invocation.options);
  ProgressBar bar;
  Caller caller{.progress = [&](const std::string& what, double done, double total) { bar.show(what, done, total); },
                .note = [&](const Note& note) { bar.print((note.warning ? "warning: " : "note: ") + note.text); },
                .interrupt = take_interrupt,
                .command = command_line,
                .command_line = true};
  const auto run = [&] {
    try {
      const api::Answer answer = invocation.run(caller);
      bar.stop();
      print_answer(answer, json);
    } catch (const SaveError& error) {
      bar.stop();
      if (!json) fmt::print("{}", visible(summary_text(error.result())));  // The figures are not lost with the file.
      throw;
    }
  };
  // Starting MPI takes a while, so it is left alone unless there is work to share.
  if (!command.uses_ranks || !launched_with_others()) return run();
  with_mpi([&](Cluster& cluster) {
    caller.cluster = &cluster;
    if (!cluster.leads()) bar.stop();
    run();
  });
}

}  // namespace granary::cli

#include "host/cli/execute.hpp"

#include <unistd.h>

#include <csignal>

#include "granary/report.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/visible.hpp"
#include "host/cli/launcher.hpp"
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

const api::Option* option_named(const api::OptionList& options, const std::string& flag) {
  for (const api::Option& option : options.all())
    if (option.flag() == flag) return &option;
  return nullptr;
}

// The option's value, or `otherwise` if the command has no such option or it is empty.
std::string word_of(const api::OptionList& options, const std::string& flag, const std::string& otherwise) {
  const api::Option* option = option_named(options, flag);
  return option != nullptr && option->given() ? option->words().front() : otherwise;
}

// Binding costs nothing where the command takes no threads, the user has chosen their number, or a GPU does the work.
void check_binding(const api::OptionList& options, int tasks_on_node, const Caller& caller) {
  if (option_named(options, "--threads") == nullptr || word_of(options, "--threads", "0") != "0") return;
  if (word_of(options, "--device", "auto").starts_with("cuda")) return;
  if (const std::optional<std::string> warning = binding_warning(tasks_on_node)) caller.note({true, *warning});
}

// Calls `run` so that the work is done once, however many tasks the launcher has started.
void run_as_task(const Task& task, const api::Command& command, const api::OptionList& options, Caller& caller,
                 const std::function<void()>& run) {
  if (task.count <= 1) {
    check_binding(options, 1, caller);
    return run();  // Starting MPI takes a while, so it is left alone unless there is work to share.
  }
  if (!command.uses_ranks) {
    if (task.rank != 0) return;
    caller.note(
        {true, fmt::format("granary {} cannot share its work among {} tasks, so only the first runs it. If each "
                           "task has work of its own, set GRANARY_ALONE=1",
                           command.name, task.count)});
    return run();
  }
  const auto share = [&](Cluster& cluster) {
    caller.cluster = &cluster;
    if (cluster.local().rank == 0) check_binding(options, cluster.local().size, caller);
    run();
  };
  if (task.offers_mpi && with_mpi(task.count, share)) return;
  const std::string shard = word_of(options, "--shard", "");
  if (shard.empty()) fail("{}", unjoined_tasks_message(task));
  caller.note({false, fmt::format("task {} runs shard {} alone, so no other task should have it", task.rank, shard)});
  run();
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
    if (caller.cluster != nullptr && !caller.cluster->leads()) bar.stop();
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
  if (const std::optional<Task> task = launched_task())
    run_as_task(*task, command, invocation.options, caller, run);
  else
    run();
}

}  // namespace granary::cli

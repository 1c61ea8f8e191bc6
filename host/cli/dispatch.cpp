#include "host/cli/dispatch.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cstring>

#include "host/base/core/build.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/cli/execute.hpp"

namespace granary::cli {
namespace {

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || std::strchr("-_./=:,+", c) != nullptr; };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

void add_option(CLI::App& app, const api::Option& option) {
  if (const auto* flag = std::get_if<bool*>(&option.field())) {
    app.add_flag(option.names(), **flag, option.help());
    return;
  }
  const auto read_all = [&option](const CLI::results_t& words) {
    for (const std::string& word : words) option.read(word);
    return true;
  };
  CLI::Option* added = app.add_option(option.names(), read_all, option.help())->type_name(option.placeholder());
  if (option.is_list())
    added->expected(1, -1)->allow_extra_args(option.takes_many() || !option.names().starts_with('-'));
  added->multi_option_policy(option.is_list() ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast);
  added->required(option.is_required());
}

struct TaskGroup {
  std::string heading;
  std::vector<std::string> commands;
};

// In the order of --help. The last group takes any command that the others do not name.
const std::vector<TaskGroup>& task_groups() {
  static const std::vector<TaskGroup> groups{
      {"Decide from a loss history", {"assess", "inspect", "segregate", "synthesize"}},
      {"Simulate and design a pool", {"init", "run", "stress", "optimize", "loading", "years"}},
      {"Analyse other risks", {"fit", "ruin", "index", "weather", "rank"}},
      {"Use a result", {"report", "export", "compare"}},
      {"Work on GPUs and clusters", {"devices", "bench", "prepare", "merge"}},
      {"Other commands", {}}};
  return groups;
}

struct PlaceInHelp {
  std::size_t group;
  std::size_t position;
  auto operator<=>(const PlaceInHelp&) const = default;
};

// "weather fit" has the place of "weather".
PlaceInHelp place_in_help(const api::Command& command) {
  const std::string name = split(command.name, ' ').front();
  const std::vector<TaskGroup>& groups = task_groups();
  for (std::size_t group = 0; group < groups.size(); ++group)
    for (std::size_t position = 0; position < groups[group].commands.size(); ++position)
      if (groups[group].commands[position] == name) return {group, position};
  return {groups.size() - 1, 0};
}

void add_command(CLI::App& program, const api::Command& command, const std::string& command_line) {
  const std::vector<std::string> words = split(command.name, ' ');
  CLI::App& parent = words.size() > 1 ? *program.get_subcommand(words.front()) : program;
  parent.require_subcommand(1);
  CLI::App& app = *parent.add_subcommand(words.back(), command.summary)->footer("Example:\n  " + command.example);
  app.group(words.size() > 1 ? "Subcommands" : task_groups()[place_in_help(command).group].heading);
  if (!command.start) return;
  const auto invocation = std::make_shared<api::Invocation>(command.start());
  const auto json = std::make_shared<bool>(false);
  for (const api::Option& option : invocation->options.all()) add_option(app, option);
  if (command.gives_result) app.add_flag("--json", *json, "Print one JSON object in place of tables");
  app.callback([command, invocation, command_line, json] { execute(command, *invocation, command_line, *json); });
}

}  // namespace

void dispatch(int argc, char** argv) {
  std::string command_line = "granary";
  for (int i = 1; i < argc; ++i) command_line += " " + shell_word(argv[i]);
  CLI::App app("Granary simulates dependent insurance risk.", "granary");
  app.set_version_flag("--version", fmt::format("granary {} ({})", version(), commit()));
  std::vector<api::Command> commands = api::all_commands().all();
  std::ranges::stable_sort(commands, {}, place_in_help);
  for (const api::Command& command : commands) add_command(app, command, command_line);
  app.footer("Example:\n  granary assess --history losses.csv -o pool.h5\n\nEach command has its own --help.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return static_cast<void>(app.exit(error));
    if (!app.get_subcommands().empty())
      reject("{}. See granary {} --help", error.what(), app.get_subcommands()[0]->get_name());
    std::vector<std::string> names;
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
    if (argc < 2) reject("name a command: {}. See granary --help", join(names));
    reject("'{}' is not a command; the nearest is '{}'. See granary --help", argv[1], nearest_word(argv[1], names));
  }
}

}  // namespace granary::cli

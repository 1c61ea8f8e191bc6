#include "host/cli/command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "host/base/core/build.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/cli/execute.hpp"

namespace granary::cli {
namespace {

std::string& stored_command_line() {
  static std::string line;
  return line;
}

std::string shell_word(const std::string& word) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || std::strchr("-_./=:,+", c) != nullptr; };
  if (!word.empty() && std::ranges::all_of(word, plain)) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

template <class T>
bool read_whole(std::string word, T& into) {
  std::erase(word, '_');
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), into);
  return error == std::errc() && end == word.data() + word.size();
}

template <class T>
void parse_integer(const std::string& option, const std::string& word, T& into) {
  if (read_whole(word, into)) return;
  double value = 0;
  if (!read_whole(word, value) || value != std::floor(value) || value < std::numeric_limits<T>::min() ||
      value > std::min(0x1p63, static_cast<double>(std::numeric_limits<T>::max())))
    reject("{}: '{}' is not a whole number from {} to {}", option, word, std::numeric_limits<T>::min(),
           std::numeric_limits<T>::max());
  into = static_cast<T>(value);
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

void add_command(CLI::App& program, const api::Command& command) {
  const std::vector<std::string> words = split(command.name, ' ');
  CLI::App& parent = words.size() > 1 ? *program.get_subcommand(words.front()) : program;
  parent.require_subcommand(1);
  CLI::App& app = *parent.add_subcommand(words.back(), command.summary)->footer("Example:\n  " + command.example);
  if (!command.start) return;
  const auto invocation = std::make_shared<api::Invocation>(command.start());
  const auto json = std::make_shared<bool>(false);
  for (const api::Option& option : invocation->options.all()) add_option(app, option);
  if (command.gives_result) app.add_flag("--json", *json, "Print one JSON object in place of tables");
  app.callback([command, invocation, json] { execute(command, *invocation, command_line(), *json); });
}

}  // namespace

void parse_word(const std::string& /*option*/, const std::string& word, std::string& into) { into = word; }
void parse_word(const std::string& /*option*/, const std::string& word, std::filesystem::path& into) { into = word; }
void parse_word(const std::string& option, const std::string& word, int& into) { parse_integer(option, word, into); }

void parse_word(const std::string& option, const std::string& word, std::uint64_t& into) {
  parse_integer(option, word, into);
}

void parse_word(const std::string& option, const std::string& word, double& into) {
  if (!read_whole(word, into) || std::isnan(into)) reject("{}: '{}' is not a number", option, word);
}

void parse_word(const std::string& option, const std::string& word, std::vector<double>& into) {
  for (const std::string& part : split(word, ',')) parse_word(option, part, into.emplace_back());
}

Option Option::required() { return Option(option_->required()); }

Option Option::many() { return Option(option_->allow_extra_args()); }

Option Option::choices(const std::vector<std::string>& words) {
  const auto check = [words](const std::string& word) {
    return std::ranges::count(words, word) > 0 ? "" : fmt::format("'{}' is not one of {}", word, join(words));
  };
  return Option(option_->check(check)->description(option_->get_description() + ". One of: " + join(words)));
}

Option Option::within(Range range) {
  return Option(option_->check([range](const std::string& word) {
    double value = 0;
    for (const std::string& part : split(word, ','))
      if (read_whole(part, value) && !range.holds(value))
        return fmt::format("must be {}, not {}", range.describe(), part);
    return std::string();
  }));
}

Command Command::subcommand(const std::string& name, const std::string& summary, const std::string& example) {
  app_->require_subcommand(1);
  return Command(app_->add_subcommand(name, summary)->footer("Example:\n  " + example));
}

void Command::flag(const std::string& names, bool& into, const std::string& help) { app_->add_flag(names, into, help); }

Option Command::add(const std::string& names, const std::string& placeholder, const std::string& help, bool repeats,
                    const Reader& read) {
  const auto read_all = [read, name = split(names, ',').back()](const CLI::results_t& words) {
    for (const std::string& word : words) read(name, word);
    return true;
  };
  CLI::Option* option = app_->add_option(names, read_all, help)->type_name(placeholder);
  if (repeats) option->expected(1, -1)->allow_extra_args(!names.starts_with('-'));
  return Option(
      option->multi_option_policy(repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast));
}

void Command::on_chosen(std::function<void()> run) { app_->callback(std::move(run)); }

void dispatch(int argc, char** argv, void (*add_commands)(Command)) {
  stored_command_line() = "granary";
  for (int i = 1; i < argc; ++i) stored_command_line() += " " + shell_word(argv[i]);
  CLI::App app("Granary simulates dependent insurance risk.", "granary");
  app.set_version_flag("--version", fmt::format("granary {} ({})", version(), commit()));
  const api::Commands commands = api::all_commands();
  for (const api::Command& command : commands.all()) add_command(app, command);
  add_commands(Command(&app));
  app.footer("Example:\n  granary run configs/canada.toml -o canada.h5\n\nEach command has its own --help.");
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

const std::string& command_line() { return stored_command_line(); }

}  // namespace granary::cli

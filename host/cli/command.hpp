#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "granary/data.hpp"
#include "host/base/settings/settings.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace granary::cli {

/// Each reads one word of the command line, or throws an InputError that names the option. Counts may be written as
/// 1e6 or 1_000_000. A list of numbers takes commas.
void parse_word(const std::string& option, const std::string& word, std::string& into);
void parse_word(const std::string& option, const std::string& word, std::filesystem::path& into);
inline void parse_word(const std::string&, const std::string& word, Data& into) { into = word; }
void parse_word(const std::string& option, const std::string& word, double& into);
void parse_word(const std::string& option, const std::string& word, int& into);
void parse_word(const std::string& option, const std::string& word, std::uint64_t& into);
void parse_word(const std::string& option, const std::string& word, std::vector<double>& into);

template <class T>
void parse_word(const std::string& option, const std::string& word, std::optional<T>& into) {
  parse_word(option, word, into.emplace());
}

template <class T>
void parse_word(const std::string& option, const std::string& word, std::vector<T>& into) {
  parse_word(option, word, into.emplace_back());
}

class Option {
 public:
  explicit Option(CLI::Option* option) : option_(option) {}
  Option required();
  Option choices(const std::vector<std::string>& words);
  Option within(Range range);
  /// Takes all the words that follow it, as in --history A B C.
  Option many();

 private:
  CLI::Option* option_;
};

/// A command and its options. It hides CLI11, which is slow to compile. Each host/cli/commands/NAME.cpp defines
/// `void add_NAME(Command program)`, which the build finds.
class Command {
 public:
  explicit Command(CLI::App* app) : app_(app) {}

  Command subcommand(const std::string& name, const std::string& summary, const std::string& example);

  /// `names` is "-o,--output", or a bare word for a positional argument. A vector may be given several times.
  template <class T>
  Option option(const std::string& names, const std::string& placeholder, T& into, const std::string& help) {
    return add(
        names, placeholder, help, requires { typename T::allocator_type; } && !std::is_same_v<T, std::string>,
        [&into](const std::string& name, const std::string& word) { parse_word(name, word, into); });
  }
  void flag(const std::string& names, bool& into, const std::string& help);

  /// Makes the arguments that options fill, and arranges for `run` to be called with them if the command is chosen.
  template <class Arguments>
  Arguments& action(void (*run)(const Arguments&)) {
    auto arguments = std::make_shared<Arguments>();
    on_chosen([arguments, run] { run(*arguments); });
    return *arguments;
  }

 private:
  using Reader = std::function<void(const std::string&, const std::string&)>;
  Option add(const std::string& names, const std::string& placeholder, const std::string& help, bool repeats,
             const Reader& read);
  void on_chosen(std::function<void()> run);

  CLI::App* app_;
};

/// Parses the command line and runs the chosen command. Throws InputError for a line that does not parse.
void dispatch(int argc, char** argv, void (*add_commands)(Command));

/// The command line, quoted for a shell.
const std::string& command_line();

}  // namespace granary::cli

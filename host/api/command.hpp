#pragma once

#include "host/api/call.hpp"

/// Every command, for a program that takes options as words. Each NAME.cpp in a folder of host/api/commands defines
/// `void add_NAME(Commands&)`, which the build finds.
namespace granary::api {

/// A result; or, from a command that only writes files, the text to print.
using Answer = std::variant<Result, std::string>;

/// A command's options at their defaults, and the means to run it once they are filled.
struct Invocation {
  OptionList options;
  std::function<Answer(const Caller&)> run;
};

struct Command {
  std::string name;  ///< "run", or "weather fit" for one below another.
  std::string summary;
  std::string example;
  bool uses_ranks = false;  ///< Whether a cluster's processes can share its work.
  bool gives_result = true;
  std::function<Invocation()> start;  ///< Empty for one that only holds others.
};

class Commands {
 public:
  template <class Options, class Out>
  void add(Command command, void (*declare)(OptionList&, Options&), Out (*body)(const Options&, Call&)) {
    command.gives_result = std::is_same_v<Out, Result>;
    command.start = [declare, body] {
      const auto options = std::make_shared<Options>();
      Invocation invocation{{}, [=](const Caller& caller) { return Answer(perform(*options, caller, declare, body)); }};
      declare(invocation.options, *options);
      return invocation;
    };
    add(std::move(command));
  }
  void add(Command command) { all_.push_back(std::move(command)); }

  [[nodiscard]] const std::vector<Command>& all() const { return all_; }

 private:
  std::vector<Command> all_;
};

Commands all_commands();

}  // namespace granary::api

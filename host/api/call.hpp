#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>

#include "host/api/options.hpp"
#include "host/base/core/notes.hpp"

namespace granary {
class Machine;
}

namespace granary::api {

/// One call of a public function: its notes, its progress, its clock, and where its result goes.
class Call {
 public:
  /// Both must outlive it.
  Call(const Caller& caller, const OptionList& options);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  [[nodiscard]] const Caller& caller() const { return caller_; }
  [[nodiscard]] const OptionList& options() const { return options_; }
  /// Notes for the caller and for the result.
  Notes& notes() { return notes_; }
  /// A note for the caller alone, such as one that is true of this process but not of the result.
  void tell(const Note& note) const;
  /// From now on a command line hears of warnings alone. The result still keeps every note.
  void tell_only_warnings() { only_warnings_ = caller_.command_line; }
  /// Tells the caller, and throws Cancelled if the caller asks to stop.
  [[nodiscard]] const Progress& progress() const { return progress_; }
  /// While this is on, progress() leaves interrupts to work that answers them with a checkpoint.
  void defer_interrupts(bool deferred) { deferred_ = deferred; }

  /// Checks that the result and its page can be written. Call it before computing.
  void expect_output(const OutputOptions& options);
  /// Adds the notes, the command and the summary to a result, and writes it and its page if an output is expected. The
  /// summary gains `seconds` and `warnings`.
  Result deliver(Result result, nlohmann::ordered_json summary);

  /// Runs the body once the options are checked, and names them in its errors as the caller does.
  void guard(const std::function<void()>& body) const;

 private:
  [[nodiscard]] std::string in_callers_words(const std::string& message) const;

  const Caller& caller_;
  const OptionList& options_;
  Notes notes_;
  Progress progress_;
  std::function<void()> repeat_progress_;
  bool deferred_ = false;
  bool only_warnings_ = false;
  OutputOptions output_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The whole of a public function, given how its options are declared and what it does.
template <class Options, class Answer>
Answer perform(Options options, const Caller& caller, void (*declare)(OptionList&, Options&),
               Answer (*body)(const Options&, Call&)) {
  OptionList list;
  declare(list, options);
  Call call(caller, list);
  Answer answer;
  call.guard([&] { answer = body(options, call); });
  return answer;
}

/// Gives a result the JSON that summary_json() returns.
void set_summary(Result& result, const nlohmann::ordered_json& summary);

/// A group whose arrays lie along one dimension, as a JSON list of objects. Yearly arrays give their first year.
nlohmann::ordered_json json_rows(const Result& group, const std::string& dimension);

/// Records the device, its hardware and the number of threads in a result.
void describe_machine(Machine& machine, Result& result);

}  // namespace granary::api

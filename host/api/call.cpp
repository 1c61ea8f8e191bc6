#include "host/api/call.hpp"

#include <mutex>

#include "granary/cluster.hpp"
#include "host/api/result_files.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/keep_alive.hpp"
#include "host/base/results/json.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/engine/device/machine.hpp"
#include "host/report/page.hpp"

namespace granary::api {
Call::Call(const Caller& caller, const OptionList& options)
    : caller_(caller), options_(options), notes_([this](const Note& note) { tell(note); }) {
  struct Latest {
    std::recursive_mutex mutex;
    std::string what;
    double done = 0;
    double total = 0;
  };
  const auto latest = std::make_shared<Latest>();
  progress_ = [this, latest](const std::string& what, double done, double total) {
    const std::lock_guard lock(latest->mutex);
    std::tie(latest->what, latest->done, latest->total) = std::tie(what, done, total);
    if (caller_.progress) caller_.progress(what, done, total);
    if (!deferred_ && caller_.interrupt && caller_.interrupt() == Interrupt::stop)
      throw Cancelled("stopped on request");
  };
  repeat_progress_ = [this, latest] {
    const std::lock_guard lock(latest->mutex);
    if (latest->done < latest->total)
      progress_(latest->what, latest->done, latest->total);
    else
      progress_("working", 0, 1);
  };
}

std::string Call::in_callers_words(const std::string& message) const {
  return caller_.command_line ? message : options_.with_member_names(message);
}

void Call::tell(const Note& note) const {
  if (caller_.note && (note.warning || !only_warnings_)) caller_.note({note.warning, in_callers_words(note.text)});
}

void Call::guard(const std::function<void()>& body) const {
  const FileGuard files;
  // Only the first rank repeats its progress: the others have none to show, and must not stop on their own.
  const bool leads = caller_.cluster == nullptr || caller_.cluster->leads();
  const KeepAlive alive(leads ? repeat_progress_ : [] {});
  try {
    options_.check();
    body();
  } catch (const InputError& error) {
    throw InputError(in_callers_words(error.what()));
  } catch (const RunError& error) {
    if (typeid(error) != typeid(RunError)) throw;  // Cancelled and SaveError name no option, and must keep their type.
    throw RunError(in_callers_words(error.what()));
  }
}

void Call::expect_output(const OutputOptions& options) {
  output_ = options;
  if (options.output.empty()) return;
  for (const char* other : {".toml", ".csv", ".tsv", ".txt", ".xlsx", ".gz", ".zip", ".html", ".json"})
    if (options.output.extension() == other)
      reject("-o {}: the result is an HDF5 file; give it a name that ends in .h5", options.output.string());
  check_writable(options.output);
  if (!options.no_report) check_writable(report::page_beside(options.output));
}

Result Call::deliver(Result result, Json summary) {
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  summary["seconds"] = seconds;
  summary["warnings"] = Json::array();
  for (const Note& note : notes_.all())
    if (note.warning) summary["warnings"].push_back(note.text);
  if (!caller_.command.empty()) result.set("command", caller_.command);
  result.set("seconds", seconds);
  set_summary(result, summary);
  store_notes(notes_.all(), result);
  try {
    if (!output_.output.empty()) write_with_page(output_, result, *this);
  } catch (const RunError& error) {
    throw SaveError(error.what(), std::move(result));
  }
  return result;
}

void set_summary(Result& result, const Json& summary) {
  result.set("summary", summary.dump(2, ' ', false, Json::error_handler_t::replace));
}

Json json_rows(const Result& group, const std::string& dimension) {
  Json rows = Json::array();
  for (std::size_t i = 0; i < group.array(dimension).size(); ++i) {
    Json& row = rows.emplace_back();
    for (const Array& array : group.arrays()) {
      if (array.dimensions.front() != dimension || (array.dimensions.size() > 1 && array.dimensions[1] != "year"))
        continue;
      if (const auto* texts = std::get_if<std::vector<std::string>>(&array.values))
        row[array.name] = (*texts)[i];
      else if (!array.is_dimension())
        row[array.name] = group.row(array.name, i).front();
    }
  }
  return rows;
}

void describe_machine(Machine& machine, Result& result) {
  result.set("device", machine.name());
  result.set("hardware", machine.device().hardware());
  result.set("threads", std::int64_t{machine.pool().size()});
}

}  // namespace granary::api

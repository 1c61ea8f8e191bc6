// granary._native: the library's table of commands, and its results. The package's Python code makes them pleasant.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <atomic>
#include <mutex>

#include "granary/pool.hpp"
#include "granary/report.hpp"
#include "host/api/command.hpp"
#include "host/base/core/build.hpp"
#include "host/base/core/fail.hpp"
#include "host/pool/study/read.hpp"

namespace granary::python {
namespace {

namespace nb = nanobind;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

// Text in a message may come from a user's file, and so need not be valid UTF-8.
nb::object text_of(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

// What a call on one thread and Python on another tell each other. No Python code runs inside a call.
class Channel {
 public:
  using Step = std::tuple<std::string, double, double>;

  Caller caller(std::string command) {
    return {.progress =
                [this](const std::string& what, double done, double total) {
                  const std::scoped_lock lock(mutex_);
                  step_ = {what, done, total};
                },
            .note =
                [this](const Note& note) {
                  const std::scoped_lock lock(mutex_);
                  if (note.warning) warnings_.push_back(note.text);
                },
            .interrupt = [this] { return stopped_ ? Interrupt::stop : Interrupt::none; },
            .command = std::move(command)};
  }

  void stop() { stopped_ = true; }

  Step step() {
    const std::scoped_lock lock(mutex_);
    return step_;
  }

  nb::list take_warnings() {
    const std::scoped_lock lock(mutex_);
    nb::list texts;
    for (const std::string& warning : std::exchange(warnings_, {})) texts.append(text_of(warning));
    return texts;
  }

 private:
  std::mutex mutex_;
  Step step_;
  std::vector<std::string> warnings_;
  std::atomic<bool> stopped_ = false;
};

// An option's value: a word as on the command line, or something in memory.
using Word = std::variant<std::string, Data, Study, Result>;

template <class Member, class Value>
bool fill_with(const api::Field& field, const Word& word) {
  Member* const* member = std::get_if<Member*>(&field);
  const Value* value = std::get_if<Value>(&word);
  if (member == nullptr || value == nullptr) return false;
  if constexpr (std::is_same_v<Member, std::vector<Value>>)
    (*member)->push_back(*value);
  else
    **member = *value;
  return true;
}

void fill(const api::Option& option, const Word& word) {
  if (const auto* text = std::get_if<std::string>(&word)) return option.read(*text);
  const api::Field& field = option.field();
  if (!fill_with<Data, Data>(field, word) && !fill_with<std::vector<Data>, Data>(field, word) &&
      !fill_with<StudyInput, Study>(field, word) && !fill_with<ResultInput, Result>(field, word))
    reject("{}: cannot take this kind of object", option.member());
}

const api::Command& command_named(const std::string& name) {
  static const api::Commands commands = api::all_commands();
  for (const api::Command& command : commands.all())
    if (command.name == name && command.start) return command;
  reject("there is no command '{}'", name);
}

api::Answer call(const std::string& name, const std::map<std::string, std::vector<Word>>& values, Channel& channel,
                 const std::string& as_written) {
  const api::Invocation invocation = command_named(name).start();
  try {
    for (const api::Option& option : invocation.options.all())
      if (const auto found = values.find(option.member()); found != values.end())
        for (const Word& word : found->second) fill(option, word);
  } catch (const InputError& error) {
    throw InputError(invocation.options.with_member_names(error.what()));
  }
  return invocation.run(channel.caller(as_written));
}

const char* kind_of(const api::Field& field) {
  const auto of_member = []<class T>(T* /*member*/) {
    const auto is = []<class... U>() {
      return ((std::is_same_v<T, U> || std::is_same_v<T, std::optional<U>> || std::is_same_v<T, std::vector<U>>) ||
              ...);
    };
    if (is.template operator()<bool>()) return "flag";
    if (is.template operator()<int, std::uint64_t>()) return "count";
    if (is.template operator()<double>()) return "number";
    if (is.template operator()<Data>()) return "table";
    if (is.template operator()<StudyInput>()) return "study";
    if (is.template operator()<ResultInput>()) return "result";
    return is.template operator()<std::filesystem::path>() ? "path" : "text";
  };
  return std::visit(of_member, field);
}

// Each option's member, kind, whether it is a list, and its help.
std::vector<std::tuple<std::string, std::string, bool, std::string>> options_of(const std::string& command) {
  std::vector<std::tuple<std::string, std::string, bool, std::string>> described;
  const api::Invocation invocation = command_named(command).start();
  for (const api::Option& option : invocation.options.all())
    described.emplace_back(option.member(), kind_of(option.field()), option.is_list(),
                           invocation.options.with_member_names(option.help()));
  return described;
}

using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using ColumnValues = std::variant<Numbers, std::vector<std::string>>;

Data table_of(const std::string& name, const std::vector<std::pair<std::string, ColumnValues>>& given) {
  std::vector<Column> columns;
  for (const auto& [header, values] : given) {
    if (const auto* numbers = std::get_if<Numbers>(&values))
      columns.push_back({header, std::vector<double>(numbers->data(), numbers->data() + numbers->size())});
    else
      columns.push_back({header, std::get<std::vector<std::string>>(values)});
  }
  return Data::from_columns(name, std::move(columns));
}

nb::object values_of(const Array& array) {
  const auto convert = []<class T>(const std::vector<T>& values) -> nb::object {
    if constexpr (std::is_arithmetic_v<T>) {
      return nb::ndarray<nb::numpy, T>(const_cast<T*>(values.data()), {values.size()}).cast(nb::rv_policy::copy);
    } else {
      nb::list texts;
      for (const std::string& text : values) texts.append(text_of(text));
      return texts;
    }
  };
  return std::visit(convert, array.values);
}

void bind_results(nb::module_& module) {
  nb::class_<Array>(module, "Array")
      .def_ro("name", &Array::name)
      .def_ro("dimensions", &Array::dimensions)
      .def_ro("description", &Array::description)
      .def_ro("units", &Array::units)
      .def_prop_ro("values", values_of);
  nb::class_<Result>(module, "Group")
      .def("attributes",
           [](const Result& group) {
             nb::dict attributes;
             for (const auto& [name, value] : group.attributes())
               attributes[text_of(name)] =
                   std::holds_alternative<std::string>(value) ? text_of(std::get<std::string>(value)) : nb::cast(value);
             return attributes;
           })
      .def("array_names",
           [](const Result& group) {
             std::vector<std::string> names;
             for (const Array& array : group.arrays()) names.push_back(array.name);
             return names;
           })
      .def("group_names",
           [](const Result& group) {
             std::vector<std::string> names;
             for (const Result& inner : group.groups()) names.push_back(inner.name());
             return names;
           })
      .def("array", &Result::array, nb::rv_policy::reference_internal)
      .def("group", &Result::group, nb::rv_policy::reference_internal);
  module.def("summary_json", summary_json);
  module.def("summary_text", [](const Result& result) { return text_of(summary_text(result)); });
  module.def("report_page", [](const Result& result) { return text_of(report_page(result)); });
  module.def("export_csv", export_csv, WithoutGil());
  module.def("compare_results", compare_results, WithoutGil());
  module.def("save_result", save_result, WithoutGil());
  module.def("open_result", open_result, WithoutGil());
}

// `members` names the object that each line of the TOML was written from.
Study study_from(const std::string& toml, const std::vector<std::string>& members) {
  Notes repeated;  // The call that runs the study reads it again.
  return read_study(Setting::parse_written(toml, "study", members), repeated);
}

template <class Error>
void translate(const std::exception_ptr& thrown, void* python_type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    PyErr_SetObject(static_cast<PyObject*>(python_type), text_of(error.what()).ptr());
  }
}

void bind(nb::module_& module) {
  const nb::module_ errors = nb::module_::import_("granary.errors");
  nb::register_exception_translator(translate<RunError>, nb::object(errors.attr("RunError")).release().ptr());
  nb::register_exception_translator(translate<InputError>, nb::object(errors.attr("InputError")).release().ptr());
  module.attr("version") = version();
  nb::class_<Channel>(module, "Channel")
      .def(nb::init())
      .def("stop", &Channel::stop)
      .def("step", &Channel::step)
      .def("take_warnings", &Channel::take_warnings);
  nb::class_<Data>(module, "Table").def_static("of", table_of);
  nb::class_<Study>(module, "Study")
      .def_static("parse", study_from, WithoutGil())
      .def_static("load", load_study, WithoutGil())
      .def("to_toml", to_toml);
  bind_results(module);
  module.def("options_of", options_of);
  module.def("call", call, WithoutGil());
}

}  // namespace
}  // namespace granary::python

// NOLINTNEXTLINE(readability-identifier-naming,performance-unnecessary-value-param): the macro makes both.
NB_MODULE(_native, module) { granary::python::bind(module); }

#pragma once

#include <deque>

#include "granary/options.hpp"
#include "host/base/settings/settings.hpp"

/// A command declares each member of its options once, in an OptionList. Its flag, its help, its checks, the key of a
/// settings file that it stands for and its name in messages all follow from that.
namespace granary::api {

/// The member that an option fills. A bool is a flag that takes no word, and a vector may be given several times.
using Field = std::variant<bool*, int*, std::uint64_t*, double*, std::string*, std::filesystem::path*, Data*,
                           StudyInput*, ResultInput*, std::optional<int>*, std::optional<std::uint64_t>*,
                           std::optional<double>*, std::optional<std::string>*, std::vector<double>*,
                           std::vector<std::string>*, std::vector<std::filesystem::path>*, std::vector<Data>*>;

class Option {
 public:
  /// `names` is "-o,--output", or a bare word for a positional argument.
  Option(std::string names, std::string placeholder, Field field, std::string help);

  Option& required();
  /// Takes all the words that follow it, as in --history A B C.
  Option& many();
  /// Each word is a list with commas. Lists of numbers always are.
  Option& with_commas();
  /// One word is the whole list: it may stand in brackets, and a later one replaces it.
  Option& in_one_word();
  Option& within(Range range);
  Option& one_of(std::vector<std::string> choices);
  /// For a member that is not named as the flag.
  Option& member(std::string name);
  /// Its value replaces this key, "table.key", of the command's settings.
  Option& sets(std::string key);
  /// When given, it makes this assignment, "table.key=value", once for each of its words, which replace any {}.
  Option& assigns(std::string pattern);
  /// When given, the command saves its work on being interrupted.
  Option& saves_on_interrupt();

  [[nodiscard]] const std::string& names() const { return names_; }
  [[nodiscard]] const std::string& placeholder() const { return placeholder_; }
  [[nodiscard]] const std::string& help() const { return help_; }
  [[nodiscard]] const Field& field() const { return field_; }
  /// The last of its names.
  [[nodiscard]] std::string flag() const;
  [[nodiscard]] const std::string& member() const { return member_; }
  [[nodiscard]] bool is_required() const { return required_; }
  [[nodiscard]] bool takes_many() const { return many_; }
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool answers_interrupts() const { return saves_on_interrupt_; }

  /// Reads one word into the member. Counts may be written as 1e6 or 1_000_000.
  void read(const std::string& word) const;
  /// The member's value as words. None for one that is empty or false.
  [[nodiscard]] std::vector<std::string> words() const;
  [[nodiscard]] bool given() const { return !words().empty(); }
  /// Throws InputError for a value that is missing, out of range or not among the choices.
  void check() const;
  void apply(Setting& root) const;

 private:
  [[nodiscard]] std::string as_toml() const;

  std::string names_;
  std::string placeholder_;
  Field field_;
  std::string help_;
  std::string member_;
  bool required_ = false;
  bool many_ = false;
  bool commas_ = false;
  bool one_word_ = false;
  bool saves_on_interrupt_ = false;
  std::optional<Range> range_;
  std::vector<std::string> choices_;
  std::string key_;
  std::vector<std::string> patterns_;
};

/// It refers to the members that were added, which must outlive it.
class OptionList {
 public:
  template <class T>
  Option& add(const char* names, const char* placeholder, T& member, const std::string& help) {
    return add_field(names, placeholder, &member, help);
  }
  Option& flag(const char* names, bool& member, const std::string& help) { return add_field(names, "", &member, help); }

  [[nodiscard]] const std::deque<Option>& all() const { return options_; }
  /// The flag of the first option that has a value; empty if none has.
  [[nodiscard]] std::string first_given() const;
  void check() const;
  /// Sets the keys that the options stand for, in the order of their declaration. An error in a key names its option.
  void apply(Setting& root) const;
  /// A message with each of these flags, such as --last-year, replaced by its member's name.
  [[nodiscard]] std::string with_member_names(std::string message) const;

 private:
  Option& add_field(const char* names, const char* placeholder, Field field, const std::string& help);

  std::deque<Option> options_;
};

/// The options that several commands share.
void declare_compute(OptionList& list, Compute& compute);
void declare_threads(OptionList& list, int& threads);
void declare_reading(OptionList& list, ReadingOptions& options);
/// The same, each standing for a key of the settings' [data]. Returns --where.
Option& declare_reading_keys(OptionList& list, ReadingOptions& options);
void declare_output(OptionList& list, OutputOptions& options);

/// The flag of the first option of a group that has a value.
template <class Group>
std::string first_given(Group group, void (*declare)(OptionList&, Group&)) {  // NOLINT(*-param): bound to a list.
  OptionList list;
  declare(list, group);
  return list.first_given();
}

}  // namespace granary::api

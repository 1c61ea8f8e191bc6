#include "host/api/options.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"

namespace granary::api {

Option::Option(std::string names, std::string placeholder, Field field, std::string help)
    : names_(std::move(names)), placeholder_(std::move(placeholder)), field_(field), help_(std::move(help)) {
  member_ = flag().substr(flag().find_first_not_of('-'));
  std::ranges::replace(member_, '-', '_');
}

Option& Option::required() {
  required_ = true;
  return *this;
}

Option& Option::many() {
  many_ = true;
  return *this;
}

Option& Option::with_commas() {
  commas_ = true;
  return *this;
}

Option& Option::in_one_word() {
  one_word_ = true;
  return with_commas();
}

Option& Option::within(Range range) {
  range_ = range;
  return *this;
}

Option& Option::one_of(std::vector<std::string> choices) {
  help_ += ". One of: " + join(choices);
  choices_ = std::move(choices);
  return *this;
}

Option& Option::member(std::string name) {
  member_ = std::move(name);
  return *this;
}

Option& Option::sets(std::string key) {
  key_ = std::move(key);
  return *this;
}

Option& Option::assigns(std::string pattern) {
  patterns_.push_back(std::move(pattern));
  return *this;
}

Option& Option::saves_on_interrupt() {
  saves_on_interrupt_ = true;
  return *this;
}

std::string Option::flag() const { return split(names_, ',').back(); }

void Option::check() const {
  if (required_ && !given()) reject("{} is required", flag());
  for (const std::string& word : words()) {
    if (range_ && !range_->holds(std::strtod(word.c_str(), nullptr)))
      reject("{}: must be {}, not {}", flag(), range_->describe(), word);
    if (!choices_.empty() && std::ranges::count(choices_, word) == 0)
      reject("{}: '{}' is not one of {}", flag(), word, join(choices_));
  }
}

void Option::apply(Setting& root) const {
  if (!given()) return;
  if (!key_.empty() && std::holds_alternative<Data*>(field_))
    root.assign_data(key_, *std::get<Data*>(field_), flag() + ", as");
  else if (!key_.empty())
    root.assign(key_ + "=" + as_toml(), flag() + ", as");
  for (const std::string& pattern : patterns_)
    for (const std::string& word : words())
      root.assign(fmt::format(fmt::runtime(pattern), word), pattern == "{}" ? flag() : flag() + ", as");
}

Option& OptionList::add_field(const char* names, const char* placeholder, Field field, const std::string& help) {
  return options_.emplace_back(names, placeholder, field, help);
}

std::string OptionList::first_given() const {
  const auto found = std::ranges::find_if(options_, &Option::given);
  return found == options_.end() ? "" : found->flag();
}

void OptionList::check() const {
  for (const Option& option : options_) option.check();
}

void OptionList::apply(Setting& root) const {
  for (const Option& option : options_) option.apply(root);
}

std::string OptionList::with_member_names(std::string message) const {
  const auto is_in_word = [&](std::size_t at) {
    return at < message.size() && (std::isalnum(static_cast<unsigned char>(message[at])) != 0 || message[at] == '-');
  };
  for (const Option& option : options_)
    for (const std::string& name : split(option.names(), ',')) {
      if (!name.starts_with('-')) continue;
      for (std::size_t at = message.find(name); at != std::string::npos; at = message.find(name, at + 1))
        if ((at == 0 || !is_in_word(at - 1)) && !is_in_word(at + name.size()))
          message.replace(at, name.size(), option.member());
    }
  return message;
}

void declare_threads(OptionList& list, int& threads) {
  list.add("--threads", "N", threads, "CPU threads (default: all that the process may use)")
      .within({0, 4096, false, false});
}

void declare_compute(OptionList& list, Compute& compute) {
  list.add("--device", "DEVICE", compute.device, "auto (default), cpu[:portable|avx2|avx512|neon] or cuda[:N[,N]]");
  declare_threads(list, compute.threads);
}

namespace {

std::vector<Option*> add_reading_options(OptionList& list, ReadingOptions& options) {
  return {&list.add("--where", "COLUMN=VALUE", options.where,
                    "Keep just these rows of the table; COLUMN!=VALUE leaves them out"),
          &list.add("--encoding", "NAME", options.encoding, "The encoding of text that is not Unicode, such as gbk"),
          &list.add("--decimal", "point|comma", options.decimal, "The decimal mark, where the numbers leave doubt")
               .one_of({"point", "comma"}),
          &list.add("--missing", "MARK", options.missing,
                    "Another mark of a missing value; with none, -9999 and its like are values"),
          &list.add("--column-unit", "COLUMN=UNIT", options.column_unit,
                    "A column's unit, in place of its header's: 1, 1000, million, % or fraction")};
}

}  // namespace

void declare_reading(OptionList& list, ReadingOptions& options) { add_reading_options(list, options); }

Option& declare_reading_keys(OptionList& list, ReadingOptions& options) {
  const std::vector<Option*> added = add_reading_options(list, options);
  for (Option* option : added) option->sets("data." + option->member());
  return *added.front();
}

void declare_output(OptionList& list, OutputOptions& options) {
  list.add("-o,--output", "FILE.h5", options.output, "Write the result here, and its report beside it");
  list.flag("--no-report", options.no_report, "Write no HTML report beside the result");
}

}  // namespace granary::api

#include "host/api/analyses/settings_input.hpp"

namespace granary::api {

void declare_set(OptionList& list, std::vector<std::string>& assignments) {
  list.add("--set", "TABLE.KEY=VALUE", assignments, "Set a key of the TOML file; may be repeated").assigns("{}");
}

Setting empty_settings(const Call& call) {
  return Setting::parse("", call.caller().command_line ? "the command line" : "the options");
}

Setting settings_or_table(const Data& file, Call& call) {
  const bool is_toml = file.name().ends_with(".toml") || file.name().ends_with(".TOML");
  Setting root = is_toml ? Setting::load(file, {}, call.notes()) : empty_settings(call);
  if (!is_toml) root.assign_data("data.file", file, "file, as");
  call.options().apply(root);
  return root;
}

}  // namespace granary::api

#pragma once

#include "host/api/call.hpp"

/// For a command that takes either a table or TOML settings. Each of its options stands for a key of the settings, so
/// that one reader checks both, and its messages name the option or the line.
namespace granary::api {

/// Declare it after the options that stand for keys, so that it has the last word.
void declare_set(OptionList& list, std::vector<std::string>& assignments);

/// Settings with no keys, for options to fill.
Setting empty_settings(const Call& call);

/// The TOML settings, or for any other input a [data] table that names it, with the call's options applied.
Setting settings_or_table(const Data& file, Call& call);

}  // namespace granary::api

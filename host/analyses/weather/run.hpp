#pragma once

#include "host/base/results/result.hpp"
#include "host/base/settings/settings.hpp"
#include "host/engine/device/machine.hpp"

/// The three weather commands, from their settings to their results. Each checks all its input before it fits, which
/// may take long.
namespace granary::weather {

struct Request {
  Setting config;                    ///< It has passed check_keys().
  std::vector<std::string> columns;  ///< As ROLE=NAME, beside those of [data].
  std::optional<Result> stored;      ///< An earlier result, whose model replaces [data] and [fit].
  std::string stored_name;           ///< For messages.
  bool keep_catalogue = true;
};

Result run_fit(const Request& request, Machine& machine, Notes& notes, const Progress& progress = {});
Result run_events(const Request& request, Machine& machine, Notes& notes, const Progress& progress = {});
Result run_price(const Request& request, Machine& machine, Notes& notes, const Progress& progress = {});

}  // namespace granary::weather

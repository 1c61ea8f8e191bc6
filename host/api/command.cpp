#include "host/api/command.hpp"

namespace granary::api {

#define GRANARY_ITEM(name) void add_##name(Commands& commands);
#include "api_commands.inc"
#undef GRANARY_ITEM

Commands all_commands() {
  Commands commands;
#define GRANARY_ITEM(name) add_##name(commands);
#include "api_commands.inc"  // NOLINT(readability-duplicate-include): the list is expanded twice.
#undef GRANARY_ITEM
  return commands;
}

}  // namespace granary::api

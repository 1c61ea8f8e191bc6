#pragma once

#include "host/api/command.hpp"

namespace granary::cli {

/// Runs a command whose options are filled. Notes and progress go to standard error, and the answer to standard output.
void execute(const api::Command& command, const api::Invocation& invocation, const std::string& command_line,
             bool json);

}  // namespace granary::cli

#pragma once

namespace granary::cli {

/// Parses the command line and runs the chosen command. Throws InputError for a line that does not parse.
void dispatch(int argc, char** argv);

}  // namespace granary::cli

// The program's commands and flags.
#pragma once

#include <string>
#include <vector>

namespace olema {

/// Runs the command that `arguments` give, or prints the help that they ask for. Throws InputError if they are wrong.
void runCommandLine(std::vector<std::string> arguments);

}  // namespace olema

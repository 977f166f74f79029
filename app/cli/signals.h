// Ends the program at once on a signal, and leaves nothing half made.
#pragma once

namespace olema {

/// From now on SIGINT, SIGTERM and SIGHUP call `undoEverything`, and exit with 128 plus the signal's number. A closed
/// pipe or a file size limit becomes a failed write. Call it before any other thread starts.
void handleSignals();

}  // namespace olema

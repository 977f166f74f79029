// Another program, started without a shell so that its arguments stay text.
#pragma once

#include <sys/types.h>

#include <atomic>
#include <string>
#include <string_view>
#include <vector>

#include "app/file/descriptor.h"
#include "app/file/undo.h"

namespace olema {

struct ProcessResult {
  int status = 0;  ///< As a shell gives it: 128 plus the number of a signal that ended the program.
  std::string output;
  std::string errors;
};

/// A program that is not waited for is killed, also by `undoEverything`.
class Process {
 public:
  /// The first word is looked for on PATH. The program inherits the environment, except for the variables whose names
  /// start with `withheld`, if that is not empty. Throws std::system_error if it cannot be started.
  explicit Process(const std::vector<std::string>& command, std::string_view withheld = {});
  ~Process();

  /// Sends to its standard input. False if it no longer reads.
  [[nodiscard]] bool write(std::string_view bytes) const;
  void signal(int number) const;
  /// Closes its standard input first.
  ProcessResult wait();

 private:
  void start(std::vector<std::string> command, std::string_view withheld);
  void kill();
  int reap();

  std::atomic<pid_t> id_ = 0;  ///< 0 once it has ended.
  Descriptor input_, output_, errors_;
  PendingUndo killing_;
};

}  // namespace olema

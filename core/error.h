// How bad input is reported. Any other exception means that a valid job could not finish.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace olema {

/// A place in the user's input. Lines and columns count from 1; 0 means unknown.
struct SourceLocation {
  std::string file;  ///< A path, or the flag that gave the value.
  int line = 0;
  int column = 0;
  std::string key;  ///< Such as `objects.ball.scale`; may be empty.
};

/// `file:line:column: key: message`, without the parts that are unknown.
std::string describe(const SourceLocation& location, const std::string& message);

/// The same, for something that does not stop the job.
inline std::string describeWarning(const SourceLocation& location, const std::string& message) {
  return describe(location, "warning: " + message);
}

/// A mistake in a scene, an asset or the command line.
class InputError : public std::runtime_error {
 public:
  InputError(SourceLocation location, std::string message)
      : std::runtime_error(describe(location, message)), location_(std::move(location)), message_(std::move(message)) {}
  explicit InputError(std::string message) : InputError({}, std::move(message)) {}

  [[nodiscard]] const SourceLocation& location() const { return location_; }
  /// Without the location.
  [[nodiscard]] const std::string& message() const { return message_; }

 private:
  SourceLocation location_;
  std::string message_;
};

}  // namespace olema

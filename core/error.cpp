#include "core/error.h"

namespace olema {

std::string describe(const SourceLocation& location, const std::string& message) {
  std::string text = location.file;
  if (location.line > 0) text += ":" + std::to_string(location.line);
  if (location.line > 0 && location.column > 0) text += ":" + std::to_string(location.column);
  if (!text.empty()) text += ": ";
  if (!location.key.empty()) text += location.key + ": ";
  return text + message;
}

}  // namespace olema

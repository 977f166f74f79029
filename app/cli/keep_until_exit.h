// Leaving memory for the system to take back.
#pragma once

#include <memory>

namespace olema {

/// The program ends with its command, and freeing every mesh and patch table would only delay that.
template <class Value>
Value& keepUntilExit(std::unique_ptr<Value> value) {
  return *value.release();
}

}  // namespace olema

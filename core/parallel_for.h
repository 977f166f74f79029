// How the application lends its threads to the stages.
#pragma once

#include <functional>

namespace olema {

/// Calls `body(begin, end)` on ranges that together cover 0 up to `count`, perhaps from several threads at once.
using ParallelFor = std::function<void(int count, const std::function<void(int begin, int end)>& body)>;

inline void onThisThread(int count, const std::function<void(int, int)>& body) { body(0, count); }

}  // namespace olema

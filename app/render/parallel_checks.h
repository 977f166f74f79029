// Parallel work that may find mistakes in a scene.
#pragma once

#include <tbb/parallel_for.h>

#include <functional>
#include <vector>

#include "core/error.h"

namespace olema {

/// Runs them all in parallel, and then throws the mistake with the least index, whichever thread came to it first.
inline void forEachThenThrow(size_t count, const std::function<void(size_t)>& work) {
  std::vector<std::exception_ptr> mistakes(count);
  tbb::parallel_for(size_t{0}, count, [&](size_t i) {
    try {
      work(i);
    } catch (const InputError&) {
      mistakes[i] = std::current_exception();
    }
  });
  for (const std::exception_ptr& mistake : mistakes) {
    if (mistake) std::rethrow_exception(mistake);
  }
}

}  // namespace olema

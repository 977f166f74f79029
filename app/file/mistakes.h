// Gathering all of a scene's mistakes, where a render stops at the first.
#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "core/error.h"

namespace olema {

/// Several threads may use it at once.
class Mistakes {
 public:
  static constexpr size_t kMost = 100;

  /// Keeps the first mistake at each place. Once it is full it throws `mistake` instead, which ends the search.
  void add(const InputError& mistake);

  [[nodiscard]] bool empty() const;
  /// File by file as they were met, and in each from the top.
  [[nodiscard]] std::vector<InputError> inOrder() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, size_t> fileOrder_;
  std::map<std::tuple<size_t, int, int, std::string>, InputError> byPlace_;
};

/// Runs `step`, and returns whether it ended well. Its InputError goes to `mistakes`; if that is null, to the caller.
template <class Step>
bool attempt(Mistakes* mistakes, const Step& step) {
  try {
    step();
    return true;
  } catch (const InputError& mistake) {
    if (mistakes == nullptr) throw;
    mistakes->add(mistake);
    return false;
  }
}

}  // namespace olema

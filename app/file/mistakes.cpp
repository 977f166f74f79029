#include "app/file/mistakes.h"

namespace olema {

void Mistakes::add(const InputError& mistake) {
  const std::scoped_lock lock(mutex_);
  if (byPlace_.size() == kMost) throw mistake;
  const auto& [file, line, column, key] = mistake.location();
  const size_t fileOrder = fileOrder_.try_emplace(file, fileOrder_.size()).first->second;
  byPlace_.try_emplace({fileOrder, line, column, key.empty() ? mistake.message() : key}, mistake);
}

bool Mistakes::empty() const {
  const std::scoped_lock lock(mutex_);
  return byPlace_.empty();
}

std::vector<InputError> Mistakes::inOrder() const {
  const std::scoped_lock lock(mutex_);
  std::vector<InputError> all;
  all.reserve(byPlace_.size());
  for (const auto& [place, mistake] : byPlace_) all.push_back(mistake);
  return all;
}

}  // namespace olema

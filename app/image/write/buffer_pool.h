// Buffers of one size, used over and over.
#pragma once

#include <cstdlib>
#include <memory>
#include <vector>

namespace olema {

/// Large pools are cut from huge pages: touching ordinary ones for the first time costs more than filling them does.
/// Not for several threads at once.
class BufferPool {
 public:
  /// No more than `mostBuffers` will be out at a time.
  BufferPool(size_t bufferBytes, size_t mostBuffers) : bufferBytes_(bufferBytes), mostBuffers_(mostBuffers) {}

  /// Uninitialized, and valid while the pool lives.
  char* take();
  void giveBack(char* buffer) { spare_.push_back(buffer); }

 private:
  void addSlab();

  size_t bufferBytes_;
  size_t mostBuffers_;
  std::vector<std::unique_ptr<char, decltype(&std::free)>> slabs_;
  std::vector<char*> spare_;
};

}  // namespace olema

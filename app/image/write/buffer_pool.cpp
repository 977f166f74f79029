#include "app/image/write/buffer_pool.h"

#include <sys/mman.h>

#include <new>

namespace olema {

char* BufferPool::take() {
  if (spare_.empty()) addSlab();
  char* buffer = spare_.back();
  spare_.pop_back();
  return buffer;
}

void BufferPool::addSlab() {
  constexpr size_t kHugePage = 2 << 20;
  const bool huge = bufferBytes_ * mostBuffers_ >= kHugePage;
  const size_t size = huge ? (bufferBytes_ + kHugePage - 1) / kHugePage * kHugePage : bufferBytes_ * mostBuffers_;
  void* memory = huge ? std::aligned_alloc(kHugePage, size) : std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  char* slab = slabs_.emplace_back(static_cast<char*>(memory), &std::free).get();
  if (huge) madvise(slab, size, MADV_HUGEPAGE);
  for (size_t i = size / bufferBytes_; i-- > 0;) spare_.push_back(slab + i * bufferBytes_);
}

}  // namespace olema

#include "app/image/write/chunk_file.h"

namespace olema {

ChunkFile::ChunkFile(const std::filesystem::path& path, std::string_view header, size_t chunkCount, size_t chunkBytes)
    : file_(path), tableStart_(header.size()), size_(tableStart_ + chunkCount * sizeof(uint64_t)) {
  if (chunkBytes > 0) file_.reserve(size_ + chunkBytes);
  file_.write(header);
  file_.seek(size_);
}

void ChunkFile::append(std::string_view chunks, size_t (*sizeOf)(std::string_view)) {
  for (size_t start = 0; start < chunks.size(); start += sizeOf(chunks.substr(start))) {
    chunkStarts_.push_back(size_ + start);
  }
  file_.write(chunks);
  size_ += chunks.size();
}

void ChunkFile::commit() {
  file_.seek(tableStart_);
  file_.write(bytesOf<uint64_t>(chunkStarts_));
  file_.commit();
}

}  // namespace olema

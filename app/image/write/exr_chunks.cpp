#include "app/image/write/exr_chunks.h"

#include <OpenEXR/ImfIO.h>
#include <OpenEXR/ImfOutputFile.h>

#include <array>
#include <bit>
#include <cstring>

#include "app/image/write/exr_rle.h"

namespace olema {
namespace {

static_assert(std::endian::native == std::endian::little, "as an EXR's numbers are");

struct ChunkHeading {
  int32_t firstRow;
  uint32_t size;
};

/// Keeps what is written past its end, and ignores a table that is rewritten.
class AppendingStream : public Imf::OStream {
 public:
  AppendingStream() : Imf::OStream("") {}

  void write(const char* from, int count) override {
    if (position_ == end_) {
      bytes.append(from, count);
      end_ += count;
    }
    position_ += count;
  }
  uint64_t tellp() override { return position_; }
  void seekp(uint64_t position) override { position_ = position; }

  std::string bytes;

 private:
  uint64_t position_ = 0, end_ = 0;
};

/// For the compressions that have a chunk for each row, and need no more of OpenEXR.
std::string chunksOfRows(const Imath::Box2i& strip, const Imf::FrameBuffer& pixels, bool packsRuns, size_t room) {
  std::string chunks, row;
  chunks.reserve(room);
  for (int y = strip.min.y; y <= strip.max.y; ++y) {
    const size_t start = chunks.size();
    chunks.resize(start + sizeof(ChunkHeading));
    row.clear();
    for (auto channel = pixels.begin(); channel != pixels.end(); ++channel) {
      const Imf::Slice& slice = channel.slice();
      (packsRuns ? row : chunks)
          .append(slice.base + y * slice.yStride + strip.min.x * slice.xStride, (strip.size().x + 1) * slice.xStride);
    }
    if (packsRuns) appendRunLengths(row, chunks);
    const ChunkHeading heading{y, uint32_t(chunks.size() - start - sizeof heading)};
    std::memcpy(&chunks[start], &heading, sizeof heading);
  }
  return chunks;
}

}  // namespace

int rowsForChunks(const Imf::Header& header) { return header.compression() == Imf::DWAB_COMPRESSION ? 256 : 32; }

std::string startOfFile(const Imf::Header& header) {
  AppendingStream stream;
  const Imf::OutputFile file(stream, header, /*numThreads=*/0);
  return stream.bytes;
}

std::string chunksOf(const Imf::Header& header, const Imath::Box2i& strip, const Imf::FrameBuffer& pixels,
                     size_t rawBytes) {
  const size_t room = rawBytes + (strip.size().y + 1) * sizeof(ChunkHeading);
  const bool packsRuns = header.compression() == Imf::RLE_COMPRESSION;
  if (packsRuns || header.compression() == Imf::NO_COMPRESSION) return chunksOfRows(strip, pixels, packsRuns, room);
  Imf::Header ofStrip = header;
  ofStrip.dataWindow() = strip;
  AppendingStream stream;
  Imf::OutputFile file(stream, ofStrip, /*numThreads=*/0);
  stream.bytes.clear();
  stream.bytes.reserve(room);
  file.setFrameBuffer(pixels);
  file.writePixels(strip.size().y + 1);
  return std::move(stream.bytes);
}

void listChunks(std::string_view chunks, uint64_t start, std::string& table) {
  ChunkHeading heading{};
  for (uint64_t at = 0; at < chunks.size(); at += sizeof heading + heading.size) {
    std::memcpy(&heading, &chunks[at], sizeof heading);
    table.append(std::bit_cast<std::array<char, sizeof at>>(start + at).data(), sizeof at);
  }
}

}  // namespace olema

#include "app/image/write/exr_chunks.h"

#include <OpenEXR/ImfIO.h>
#include <OpenEXR/ImfOutputFile.h>

#include <array>
#include <bit>
#include <cstring>

namespace olema {
namespace {

static_assert(std::endian::native == std::endian::little, "as an EXR's numbers are");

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

}  // namespace

int rowsForChunks(const Imf::Header& header) { return header.compression() == Imf::DWAB_COMPRESSION ? 256 : 32; }

std::string startOfFile(const Imf::Header& header) {
  AppendingStream stream;
  const Imf::OutputFile file(stream, header, /*numThreads=*/0);
  return stream.bytes;
}

std::string chunksOf(Imf::Header header, const Imath::Box2i& strip, const Imf::FrameBuffer& pixels) {
  header.dataWindow() = strip;
  AppendingStream stream;
  Imf::OutputFile file(stream, header, /*numThreads=*/0);
  stream.bytes.clear();
  file.setFrameBuffer(pixels);
  file.writePixels(strip.size().y + 1);
  return std::move(stream.bytes);
}

void listChunks(std::string_view chunks, uint64_t start, std::string& table) {
  // Each starts with its first row and its size.
  std::array<uint32_t, 2> heading{};
  for (uint64_t at = 0; at < chunks.size(); at += sizeof heading + heading[1]) {
    std::memcpy(heading.data(), &chunks[at], sizeof heading);
    table.append(std::bit_cast<std::array<char, sizeof at>>(start + at).data(), sizeof at);
  }
}

}  // namespace olema

// libpng compresses on one thread, which takes longer than rendering does. Here each strip is deflated by itself and
// ends on a whole byte, so that the strips join into the single zlib stream that a PNG holds.
#include "app/image/write/png_file.h"

#include <zlib.h>

#include <fstream>
#include <new>

#include "app/file/atomic_file.h"
#include "app/image/write/strip_writer.h"

namespace olema {
namespace {

using namespace std::string_view_literals;

constexpr auto kSignature = "\x89PNG\r\n\x1a\n"sv;
constexpr auto kFingerprintKeyword = "olema:fingerprint\0"sv;
constexpr auto kEightBitRgba = "\x08\x06\0\0\0"sv;
constexpr auto kPerceptualIntent = "\0"sv;
constexpr auto kZlibHeader = "\x78\x01"sv;
constexpr auto kEmptyLastBlock = "\x03\0"sv;
constexpr char kFilterByLeft = 1, kFilterByAbove = 2;
constexpr int kPixelBytes = 4;
constexpr int kStripHeight = 32;

std::string toBigEndian(uint32_t value) {
  return {char(value >> 24), char(value >> 16), char(value >> 8), char(value)};
}

uint32_t fromBigEndian(std::string_view bytes) {
  uint32_t value = 0;
  for (const char byte : bytes) value = value << 8 | uint8_t(byte);
  return value;
}

std::string chunk(std::string_view type, std::string_view data) {
  std::string bytes = toBigEndian(data.size()).append(type).append(data);
  return bytes + toBigEndian(crc32_z(0, reinterpret_cast<const Bytef*>(&bytes[4]), bytes.size() - 4));
}

/// Replaces each byte by its difference from a neighbour in the same strip, and starts each row by saying which.
void filterRows(std::span<char> rows, size_t rowBytes) {
  for (char* row = &rows[rows.size() - rowBytes]; row != rows.data(); row -= rowBytes) {
    const char* above = row - rowBytes;
    for (size_t i = 1; i < rowBytes; ++i) row[i] = char(row[i] - above[i]);
    row[0] = kFilterByAbove;
  }
  for (size_t i = rowBytes - 1; i > kPixelBytes; --i) rows[i] = char(rows[i] - rows[i - kPixelBytes]);
  rows[0] = kFilterByLeft;
}

std::string deflateBlocks(std::span<char> bytes) {
  constexpr int kMemoryLevel = 8;
  constexpr int kFlushBytes = 16;
  std::string blocks(deflateBound(nullptr, bytes.size()) + kFlushBytes, 0);
  z_stream stream{};
  // On filtered pixels, looking only for runs is several times as fast as a full search, and about as small.
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, kMemoryLevel, Z_RLE) != Z_OK) throw std::bad_alloc();
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(blocks.data());
  stream.avail_out = blocks.size();
  deflate(&stream, Z_SYNC_FLUSH);
  blocks.resize(stream.total_out);
  deflateEnd(&stream);
  return blocks;
}

class PngWriter : public StripWriter {
 public:
  PngWriter(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint)
      : StripWriter(scene.image.dataWindow(), kStripHeight, 1 + kPixelBytes * scene.image.dataWindow().width()),
        opaque_(scene.hasBackdrop()),
        display_(scene.image.display),
        file_(path),
        stripChecksums_(stripCount()) {
    const std::string size = toBigEndian(window().width()) + toBigEndian(window().height());
    file_.write(std::string(kSignature) + chunk("IHDR", size + std::string(kEightBitRgba)) +
                chunk("sRGB", kPerceptualIntent) + chunk("tEXt", std::string(kFingerprintKeyword) + fingerprint) +
                chunk("IDAT", kZlibHeader));
  }

 private:
  void convert(const Part& part) override {
    PixelRows rows = colorRows(part);
    rows.to += 1 + kPixelBytes * part.column;
    toSrgbBytes(rows, opaque_, display_);
  }

  void encode(Strip& strip) override {
    filterRows(strip.rows, rowBytes());
    stripChecksums_[strip.index] = adler32_z(1, reinterpret_cast<const Bytef*>(strip.rows.data()), strip.rows.size());
    strip.encoded = chunk("IDAT", deflateBlocks(strip.rows));
  }

  void append(const Strip& strip) override {
    checksum_ = adler32_combine(checksum_, stripChecksums_[strip.index], z_off_t(strip.rows.size()));
    file_.write(strip.encoded);
  }

  void commit() override {
    file_.write(chunk("IDAT", std::string(kEmptyLastBlock) + toBigEndian(checksum_)) + chunk("IEND", ""));
    file_.commit();
  }

  bool opaque_;
  DisplayTransform display_;
  AtomicFile file_;
  std::vector<uLong> stripChecksums_;
  uLong checksum_ = 1;
};

}  // namespace

std::unique_ptr<FrameWriter> makePngWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint) {
  return std::make_unique<PngWriter>(path, scene, fingerprint);
}

std::optional<std::string> readPngFingerprint(const std::filesystem::path& path) {
  constexpr uint32_t kLongestText = 1024;
  std::ifstream file(path, std::ios::binary);
  const auto read = [&](size_t count) {
    std::string bytes(count, 0);
    file.read(bytes.data(), std::streamsize(count));
    return bytes;
  };

  if (read(kSignature.size()) != kSignature) return std::nullopt;
  std::string fingerprint;
  while (file) {
    const uint32_t size = fromBigEndian(read(4));
    const std::string type = read(4);
    if (type != "tEXt" || size > kLongestText) {
      file.seekg(size, std::ios::cur);
    } else if (const std::string text = read(size); text.starts_with(kFingerprintKeyword)) {
      fingerprint = text.substr(kFingerprintKeyword.size());
    }
    read(4);  // The chunk's checksum.
    if (file && type == "IEND") return fingerprint;
  }
  return std::nullopt;
}

}  // namespace olema

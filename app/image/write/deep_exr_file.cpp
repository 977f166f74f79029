#include "app/image/write/deep_exr_file.h"

#include <OpenEXR/ImfDeepFrameBuffer.h>
#include <OpenEXR/ImfDeepScanLineOutputFile.h>

#include <array>
#include <cstring>
#include <numeric>
#include <optional>

#include "app/image/write/exr_layout.h"
#include "app/image/write/exr_stream.h"
#include "app/image/write/strip_writer.h"

namespace olema {
namespace {

constexpr int kDeepStripHeight = 16;
constexpr std::array kChannels{"R", "G", "B", "A", "Z"};

/// The samples that one region gave a strip, as the file's numbers: a plane for each channel.
struct Piece {
  Rect rect;
  std::array<size_t, kChannels.size()> planeStarts{};
  std::vector<char> numbers;
};

/// A strip's rows hold each pixel's count of samples.
class DeepExrWriter : public StripWriter {
 public:
  DeepExrWriter(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint)
      : StripWriter(scene.image.dataWindow(), kDeepStripHeight, sizeof(uint32_t) * scene.image.dataWindow().width()),
        image_(scene.image),
        stream_(path),
        file_(std::in_place, stream_, frameHeader(scene, fingerprint), /*numThreads=*/0),
        pieces_(stripCount()) {}

 private:
  [[nodiscard]] bool isHalf(size_t channel) const {
    return channel < 4 && image_.pixelType == ImageSettings::PixelType::kHalf;
  }
  [[nodiscard]] size_t numberBytes(size_t channel) const { return isHalf(channel) ? 2 : 4; }

  void convert(const Part& part) override {
    const RegionPixels& region = part.region;
    if (region.deepCounts.size() != region.rect.area()) throw std::logic_error("a region came without deep samples");
    const std::span<const uint32_t> counts = region.deepCounts.subspan(part.firstPixel, part.rect.area());
    const size_t width = part.rect.width();
    for (int row = 0; row < part.rect.height(); ++row) {
      std::memcpy(part.firstRow + row * rowBytes() + part.column * sizeof(uint32_t), &counts[row * width],
                  width * sizeof(uint32_t));
    }
    const size_t before = std::reduce(region.deepCounts.data(), counts.data(), size_t{0});
    const size_t count = std::reduce(counts.begin(), counts.end(), size_t{0});
    Piece piece = makePiece(part.rect, region.deepSamples.subspan(before, count));
    const std::lock_guard lock(piecesMutex_);
    pieces_[part.strip].push_back(std::move(piece));
  }

  [[nodiscard]] Piece makePiece(const Rect& rect, std::span<const DeepSample> samples) const {
    Piece piece{rect, {}, std::vector<char>(samples.size() * (4 * numberBytes(0) + sizeof(float)))};
    std::vector<float> plane(samples.size());
    size_t start = 0;
    for (size_t channel = 0; channel < kChannels.size(); ++channel) {
      constexpr std::array kColors{&Rgba::r, &Rgba::g, &Rgba::b, &Rgba::a};
      std::ranges::transform(samples, plane.begin(), [&](const DeepSample& sample) {
        return channel < kColors.size() ? sample.color.*kColors[channel] : sample.depth;
      });
      (isHalf(channel) ? toHalves : toFloats)(plane, piece.numbers.data() + start);
      piece.planeStarts[channel] = start;
      start += samples.size() * numberBytes(channel);
    }
    return piece;
  }

  /// Where each of a strip's pixels has its first number of one channel.
  [[nodiscard]] std::vector<const char*> pointersTo(size_t channel, const Strip& strip) const {
    std::vector<const char*> pointers(strip.rect.area());
    for (const Piece& piece : pieces_[strip.index]) {
      const char* next = piece.numbers.data() + piece.planeStarts[channel];
      for (int y = piece.rect.y0; y < piece.rect.y1; ++y) {
        const size_t first = size_t(y - strip.rect.y0) * strip.rect.width() + piece.rect.x0 - strip.rect.x0;
        for (size_t pixel = first; pixel < first + piece.rect.width(); ++pixel) {
          uint32_t count = 0;
          std::memcpy(&count, &strip.rows[pixel * sizeof count], sizeof count);
          pointers[pixel] = next;
          next += count * numberBytes(channel);
        }
      }
    }
    return pointers;
  }

  void append(const Strip& strip) override {
    const Imath::Box2i box = toBox(strip.rect);
    Imf::DeepFrameBuffer buffer;
    buffer.insertSampleCountSlice(Imf::Slice::Make(Imf::UINT, strip.rows.data(), box, sizeof(uint32_t)));
    std::array<std::vector<const char*>, kChannels.size()> pointers;
    for (size_t channel = 0; channel < kChannels.size(); ++channel) {
      pointers[channel] = pointersTo(channel, strip);
      const Imf::Slice table =
          Imf::Slice::Make(isHalf(channel) ? Imf::HALF : Imf::FLOAT, pointers[channel].data(), box, sizeof(char*));
      buffer.insert(kChannels[channel],
                    Imf::DeepSlice(table.type, table.base, table.xStride, table.yStride, numberBytes(channel)));
    }
    file_->setFrameBuffer(buffer);
    file_->writePixels(strip.rect.height());
    stream_.flush();
    pieces_[strip.index].clear();
  }

  void commit() override {
    file_.reset();
    stream_.commit();
  }

  ImageSettings image_;
  ExrStream stream_;
  std::optional<Imf::DeepScanLineOutputFile> file_;
  std::mutex piecesMutex_;                  ///< For strips that are still filling.
  std::vector<std::vector<Piece>> pieces_;  ///< Of each strip.
};

}  // namespace

std::unique_ptr<FrameWriter> makeDeepExrWriter(const std::filesystem::path& path, const Scene& scene,
                                               const std::string& fingerprint) {
  return std::make_unique<DeepExrWriter>(path, scene, fingerprint);
}

}  // namespace olema

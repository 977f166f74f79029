// OpenEXR's own writer takes rows from one thread, in order, and copies them twice. So OpenEXR serializes the header
// and compresses strips, and the file is put together here: the header, a table of where each chunk starts, and the
// chunks, each a row number, a size and some rows.
#include "app/image/write/exr_file.h"

#include <OpenEXR/ImfChannelList.h>
#include <OpenEXR/ImfFrameBuffer.h>
#include <OpenEXR/ImfOutputFile.h>
#include <OpenEXR/ImfStdIO.h>
#include <OpenEXR/ImfVersion.h>

#include <array>
#include <cstring>
#include <map>

#include "app/image/write/chunk_file.h"
#include "app/image/write/deep_exr_file.h"
#include "app/image/write/exr_layout.h"
#include "app/image/write/strip_writer.h"

namespace olema {
namespace {

constexpr int kMinStripHeight = 32;

struct ChunkHeader {
  int32_t y;
  int32_t size;
};

size_t sizeOfChunk(std::string_view bytes) {
  ChunkHeader chunk{};
  std::memcpy(&chunk, bytes.data(), sizeof chunk);
  return sizeof chunk + chunk.size;
}

/// Where one channel's numbers lie in a row.
struct Plane {
  const char* name;
  Imf::PixelType type;
  size_t start;

  [[nodiscard]] size_t numberBytes() const { return type == Imf::HALF ? 2 : 4; }
  [[nodiscard]] size_t at(int column) const { return start + column * numberBytes(); }
};

/// A row as an uncompressed chunk.
struct RowLayout {
  explicit RowLayout(const ImageSettings& image) {
    const Imf::ChannelList channels = layoutHeader(image, image.dataWindow()).channels();
    for (const char* name : {"R", "G", "B", "A"}) planes.push_back({name, channels[name].type, 0});
    for (const Pass pass : image.passes) {
      for (const char* name : channelsOf(pass)) planes.push_back({name, channels[name].type, 0});
    }
    std::map<std::string_view, Plane*> inFileOrder;
    for (Plane& plane : planes) inFileOrder[plane.name] = &plane;
    for (const auto& [name, plane] : inFileOrder) {
      plane->start = bytes;
      bytes = plane->at(image.dataWindow().width());
    }
  }

  [[nodiscard]] std::span<const Plane> passes() const { return std::span(planes).subspan(4); }

  std::vector<Plane> planes;  ///< R, G, B and A, and then the passes', in the renderer's order.
  size_t bytes = sizeof(ChunkHeader);
};

std::string fileHeader(const Scene& scene, const std::string& fingerprint) {
  Imf::StdOSStream stream;
  frameHeader(scene, fingerprint).writeTo(stream);
  const std::array<int32_t, 2> signature{Imf::MAGIC, Imf::EXR_VERSION};
  return std::string(bytesOf<int32_t>(signature)) + stream.str();
}

/// A strip's rows are laid out as uncompressed chunks, so that by default they go to the file as they are.
class ExrWriter : public StripWriter {
 public:
  ExrWriter(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint,
            const RowLayout& layout)
      : StripWriter(scene.image.dataWindow(), std::max(kMinStripHeight, rowsPerChunk(scene.image)), layout.bytes),
        image_(scene.image),
        layout_(layout),
        compressed_(image_.compression != Imf::NO_COMPRESSION),
        file_(path, fileHeader(scene, fingerprint), divideUp(window().height(), rowsPerChunk(image_)),
              compressed_ ? 0 : window().height() * rowBytes()) {}

 private:
  void convert(const Part& part) override {
    const RegionPixels& region = part.region;
    if (region.passes.size() != layout_.passes().size() * region.rect.area()) {
      throw std::logic_error("a region came without the planes of the scene's passes");
    }
    const std::vector<Plane>& planes = layout_.planes;
    const PlaneStarts starts{planes[0].at(part.column), planes[1].at(part.column), planes[2].at(part.column),
                             planes[3].at(part.column)};
    (planes[0].type == Imf::HALF ? toHalfPlanes : toFloatPlanes)(colorRows(part), starts);

    const size_t width = part.rect.width();
    size_t first = part.firstPixel;
    for (const Plane& plane : layout_.passes()) {
      for (int row = 0; row < part.rect.height(); ++row) {
        (plane.type == Imf::HALF ? toHalves : toFloats)(region.passes.subspan(first + row * width, width),
                                                        part.firstRow + row * rowBytes() + plane.at(part.column));
      }
      first += region.rect.area();
    }
  }

  void encode(Strip& strip) override {
    if (compressed_) {
      strip.encoded = compress(strip);
      return;
    }
    for (int row = 0; row < strip.rect.height(); ++row) {
      const ChunkHeader chunk{strip.rect.y0 + row, int32_t(rowBytes() - sizeof(ChunkHeader))};
      std::memcpy(&strip.rows[row * rowBytes()], &chunk, sizeof chunk);
    }
  }

  /// Chunks do not depend on each other, so those of a file that holds only this strip serve in the whole one.
  [[nodiscard]] std::string compress(const Strip& strip) const {
    const Imf::Header header = layoutHeader(image_, strip.rect);
    Imf::FrameBuffer planes;
    for (const Plane& plane : layout_.planes) {
      planes.insert(plane.name, Imf::Slice::Make(plane.type, &strip.rows[plane.start], header.dataWindow(),
                                                 plane.numberBytes(), rowBytes()));
    }
    Imf::StdOSStream stream;
    Imf::OutputFile file(stream, header, /*numThreads=*/0);
    const size_t firstChunk = stream.tellp();
    file.setFrameBuffer(planes);
    file.writePixels(strip.rect.height());
    return stream.str().substr(firstChunk);
  }

  void append(const Strip& strip) override {
    file_.append(compressed_ ? strip.encoded : bytesOf<char>(strip.rows), sizeOfChunk);
  }

  void commit() override { file_.commit(); }

  ImageSettings image_;
  RowLayout layout_;
  bool compressed_;
  ChunkFile file_;
};

}  // namespace

std::unique_ptr<FrameWriter> makeExrWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint) {
  if (scene.image.deep) return makeDeepExrWriter(path, scene, fingerprint);
  return std::make_unique<ExrWriter>(path, scene, fingerprint, RowLayout(scene.image));
}

}  // namespace olema

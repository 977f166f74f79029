#include "app/image/write/exr_file.h"

#include <OpenEXR/ImfChannelList.h>

#include "app/file/atomic_file.h"
#include "app/image/write/deep_exr_file.h"
#include "app/image/write/exr_chunks.h"
#include "app/image/write/exr_layout.h"
#include "app/image/write/strip_writer.h"

namespace olema {
namespace {

/// Where one channel's numbers lie in a row.
struct Plane {
  const char* name;
  Imf::PixelType type;
  size_t start;

  [[nodiscard]] size_t numberBytes() const { return type == Imf::HALF ? 2 : 4; }
  [[nodiscard]] size_t at(int column) const { return start + column * numberBytes(); }
};

/// A strip's row holds a plane for each channel.
struct RowLayout {
  RowLayout(const ImageSettings& image, const Imf::ChannelList& channels) {
    const auto add = [&](const char* name) {
      planes.push_back({name, channels[name].type, bytes});
      bytes = planes.back().at(image.dataWindow().width());
    };
    for (const char* name : {"R", "G", "B", "A"}) add(name);
    for (const Pass pass : image.passes) {
      for (const char* name : channelsOf(pass)) add(name);
    }
  }

  [[nodiscard]] std::span<const Plane> passes() const { return std::span(planes).subspan(4); }

  std::vector<Plane> planes;  ///< R, G, B and A, and then the passes', in the renderer's order.
  size_t bytes = 0;
};

class ExrWriter : public StripWriter {
 public:
  ExrWriter(const std::filesystem::path& path, const Rect& window, const Imf::Header& header, const RowLayout& layout)
      : StripWriter(window, rowsForChunks(header), layout.bytes), header_(header), layout_(layout), file_(path) {
    const std::string start = startOfFile(header);
    file_.write(start);
    tableEnd_ = size_ = start.size();
  }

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
    Imf::FrameBuffer planes;
    for (const Plane& plane : layout_.planes) {
      planes.insert(plane.name, Imf::Slice::Make(plane.type, &strip.rows[plane.start], toBox(strip.rect),
                                                 plane.numberBytes(), rowBytes()));
    }
    strip.encoded = chunksOf(header_, toBox(strip.rect), planes, strip.rows.size());
  }

  void append(const Strip& strip) override {
    file_.write(strip.encoded);
    listChunks(strip.encoded, size_, table_);
    size_ += strip.encoded.size();
  }

  void commit() override {
    file_.seek(tableEnd_ - table_.size());
    file_.write(table_);
    file_.commit();
  }

  Imf::Header header_;
  RowLayout layout_;
  AtomicFile file_;
  std::string table_;
  uint64_t tableEnd_, size_;
};

}  // namespace

std::unique_ptr<FrameWriter> makeExrWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint) {
  if (scene.image.deep) return makeDeepExrWriter(path, scene, fingerprint);
  const Imf::Header header = frameHeader(scene, fingerprint);
  return std::make_unique<ExrWriter>(path, scene.image.dataWindow(), header, RowLayout(scene.image, header.channels()));
}

}  // namespace olema

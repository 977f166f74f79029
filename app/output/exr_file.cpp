// OpenEXR's own writer takes rows from one thread, in order, and copies them twice. So OpenEXR serializes the header
// and compresses strips, and the file is put together here: the header, a table of where each chunk starts, and the
// chunks, each a row number, a size and some rows.
#include "app/output/exr_file.h"

#include <OpenEXR/ImfChannelList.h>
#include <OpenEXR/ImfFloatVectorAttribute.h>
#include <OpenEXR/ImfFrameBuffer.h>
#include <OpenEXR/ImfFramesPerSecond.h>
#include <OpenEXR/ImfHeader.h>
#include <OpenEXR/ImfInputFile.h>
#include <OpenEXR/ImfOutputFile.h>
#include <OpenEXR/ImfStandardAttributes.h>
#include <OpenEXR/ImfStdIO.h>
#include <OpenEXR/ImfVersion.h>

#include <array>
#include <cstring>

#include "app/output/atomic_file.h"
#include "app/output/strip_writer.h"
#include "core/error.h"

namespace olema {
namespace {

constexpr const char* kFingerprintAttribute = "olema:fingerprint";
constexpr std::array kChannels{"A", "B", "G", "R"};
constexpr int kMinStripHeight = 32;

struct Compression {
  std::string_view name;
  Imf::Compression method;
  int rowsPerChunk;
};

constexpr std::array<Compression, 10> kCompressions{{{"none", Imf::NO_COMPRESSION, 1},
                                                     {"rle", Imf::RLE_COMPRESSION, 1},
                                                     {"zips", Imf::ZIPS_COMPRESSION, 1},
                                                     {"zip", Imf::ZIP_COMPRESSION, 16},
                                                     {"piz", Imf::PIZ_COMPRESSION, 32},
                                                     {"pxr24", Imf::PXR24_COMPRESSION, 16},
                                                     {"b44", Imf::B44_COMPRESSION, 32},
                                                     {"b44a", Imf::B44A_COMPRESSION, 32},
                                                     {"dwaa", Imf::DWAA_COMPRESSION, 32},
                                                     {"dwab", Imf::DWAB_COMPRESSION, 256}}};

const Compression& compressionNamed(const std::string& name) {
  for (const Compression& compression : kCompressions) {
    if (compression.name == name) return compression;
  }
  throw InputError("OpenEXR has no compression '" + name + "'");
}

struct ChunkHeader {
  int32_t y;
  int32_t size;
};

template <class Number>
std::string_view bytesOf(std::span<const Number> numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
}

Imath::Box2i toBox(const Rect& rect) { return {{rect.x0, rect.y0}, {rect.x1 - 1, rect.y1 - 1}}; }

bool isHalf(const ImageSettings& image) { return image.pixelType == ImageSettings::PixelType::kHalf; }
size_t numberBytes(const ImageSettings& image) { return isHalf(image) ? 2 : 4; }
size_t planeBytes(const ImageSettings& image) { return numberBytes(image) * image.dataWindow().width(); }

/// Says how pixels are laid out, and no more.
Imf::Header layoutHeader(const ImageSettings& image, const Rect& dataWindow) {
  Imf::Header header(toBox({0, 0, image.width, image.height}), toBox(dataWindow));
  header.compression() = compressionNamed(image.compression).method;
  for (const char* name : kChannels) header.channels().insert(name, {isHalf(image) ? Imf::HALF : Imf::FLOAT});
  return header;
}

void addCamera(Imf::Header& header, const Scene& scene) {
  const CameraPose pose = scene.camera.pose.at(0);
  const Vec2d size(scene.image.width, scene.image.height);
  const Vec2d focal = pose.focal / size;
  const Vec2d centre = pose.principalPoint / size;
  const double depthScale = scene.camera.farClip / (scene.camera.farClip - scene.camera.nearClip);
  // clang-format off
  const Mat4d cameraToNdc(focal.x,  0,        0,                                   0,
                          0,        focal.y,  0,                                   0,
                          centre.x, centre.y, depthScale,                          1,
                          0,        0,        -depthScale * scene.camera.nearClip, 0);
  // clang-format on
  const Mat4d turnYUp = Mat4d().setScale(Vec3d(1, -1, 1));
  Imf::addWorldToCamera(header, Imath::M44f(pose.worldToCamera * turnYUp));
  Imf::addWorldToNDC(header, Imath::M44f(pose.worldToCamera * cameraToNdc));
  header.insert("olema:intrinsics",
                Imf::FloatVectorAttribute(std::vector{float(pose.focal.x), float(pose.focal.y),
                                                      float(pose.principalPoint.x), float(pose.principalPoint.y)}));
}

std::string fileHeader(const Scene& scene, const std::string& fingerprint) {
  Imf::Header header = layoutHeader(scene.image, scene.image.dataWindow());
  addCamera(header, scene);
  Imf::addFramesPerSecond(header, Imf::guessExactFps(scene.framesPerSecond));
  header.insert(kFingerprintAttribute, Imf::StringAttribute(fingerprint));

  Imf::StdOSStream stream;
  header.writeTo(stream);
  const std::array<int32_t, 2> signature{Imf::MAGIC, Imf::EXR_VERSION};
  return std::string(bytesOf<int32_t>(signature)) + stream.str();
}

/// A strip's rows are laid out as uncompressed chunks, so that by default they go to the file as they are.
class ExrWriter : public StripWriter {
 public:
  ExrWriter(const std::filesystem::path& path, const Scene& scene, const std::string& fingerprint,
            const Compression& compression)
      : StripWriter(scene.image.dataWindow(), std::max(kMinStripHeight, compression.rowsPerChunk),
                    sizeof(ChunkHeader) + kChannels.size() * planeBytes(scene.image)),
        image_(scene.image),
        compressed_(compression.method != Imf::NO_COMPRESSION),
        file_(path) {
    const std::string header = fileHeader(scene, fingerprint);
    tableStart_ = header.size();
    fileSize_ = tableStart_ + divideUp(window().height(), compression.rowsPerChunk) * sizeof(uint64_t);
    if (!compressed_) file_.reserve(fileSize_ + window().height() * rowBytes());
    file_.write(header);
    file_.seek(fileSize_);
  }

 private:
  void convert(PixelRows rows, int column) const override {
    rows.to += sizeof(ChunkHeader) + column * numberBytes(image_);
    (isHalf(image_) ? toHalfPlanes : toFloatPlanes)(rows, planeBytes(image_));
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
    const char* plane = &strip.rows[sizeof(ChunkHeader)];
    for (const char* name : kChannels) {
      planes.insert(name, Imf::Slice::Make(header.channels()[name].type, plane, header.dataWindow(),
                                           numberBytes(image_), rowBytes()));
      plane += planeBytes(image_);
    }
    Imf::StdOSStream stream;
    Imf::OutputFile file(stream, header, /*numThreads=*/0);
    const size_t firstChunk = stream.tellp();
    file.setFrameBuffer(planes);
    file.writePixels(strip.rect.height());
    return stream.str().substr(firstChunk);
  }

  void append(const Strip& strip) override {
    const std::string_view chunks = compressed_ ? strip.encoded : bytesOf<char>(strip.rows);
    ChunkHeader chunk{};
    for (size_t start = 0; start < chunks.size(); start += sizeof chunk + chunk.size) {
      std::memcpy(&chunk, &chunks[start], sizeof chunk);
      chunkStarts_.push_back(fileSize_ + start);
    }
    file_.write(chunks);
    fileSize_ += chunks.size();
  }

  void commit() override {
    file_.seek(tableStart_);
    file_.write(bytesOf<uint64_t>(chunkStarts_));
    file_.commit();
  }

  ImageSettings image_;
  bool compressed_;
  AtomicFile file_;
  size_t tableStart_ = 0;
  size_t fileSize_ = 0;
  std::vector<uint64_t> chunkStarts_;
};

}  // namespace

std::unique_ptr<FrameWriter> makeExrWriter(const std::filesystem::path& path, const Scene& scene,
                                           const std::string& fingerprint) {
  return std::make_unique<ExrWriter>(path, scene, fingerprint, compressionNamed(scene.image.compression));
}

std::optional<std::string> readExrFingerprint(const std::filesystem::path& path) {
  try {
    Imf::InputFile file(path.c_str(), /*numThreads=*/0);
    if (!file.isComplete()) return std::nullopt;
    // That looked only at the table. A file that was cut short throws when its last chunk is read.
    const char* chunk = nullptr;
    int size = 0;
    file.rawPixelData(file.header().dataWindow().max.y, chunk, size);
    const auto* fingerprint = file.header().findTypedAttribute<Imf::StringAttribute>(kFingerprintAttribute);
    return fingerprint != nullptr ? fingerprint->value() : "";
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace olema

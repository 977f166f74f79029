// The data window of an EXR file's main layer.
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfVersion.h>
#include <ImfXdr.h>
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstring>
#include <string>

#include "app/file/text.h"
#include "app/image/read/exr_color.h"
#include "app/image/read/image_reader.h"

namespace olema {
namespace {

class MemoryStream : public Imf::IStream {
 public:
  explicit MemoryStream(std::string_view bytes) : Imf::IStream("picture"), bytes_(bytes) {}

  bool read(char* to, int count) override {
    if (at_ > bytes_.size() || size_t(count) > bytes_.size() - at_) throw Iex::InputExc("It ends too soon.");
    std::memcpy(to, bytes_.data() + at_, count);
    at_ += count;
    return at_ < bytes_.size();
  }
  uint64_t tellg() override { return at_; }
  void seekg(uint64_t position) override { at_ = position; }

 private:
  std::string_view bytes_;
  uint64_t at_ = 0;
};

/// The library gives each attribute of a header as much memory as it claims, before it reads any of it.
void checkAttributeSizes(MemoryStream& stream) {
  const uint64_t start = stream.tellg();
  std::array<char, Imf::Name::SIZE> name{}, type{};
  const auto read = [&](auto& word) { Imf::Xdr::read<Imf::StreamIO>(stream, Imf::Name::MAX_LENGTH, word.data()); };
  for (read(name); name[0] != 0; read(name)) {
    read(type);
    unsigned size = 0;
    Imf::Xdr::read<Imf::StreamIO>(stream, size);
    stream.seekg(stream.tellg() + size);
  }
  stream.seekg(start);
}

Image imageOfSize(const Imath::Box2i& window) {
  return emptyImage(int64_t(window.max.x) - window.min.x + 1, int64_t(window.max.y) - window.min.y + 1);
}

/// Opening a file reserves memory by the sizes that it claims, so the headers are read alone first, and checked.
std::vector<Imf::Header> readHeaders(std::string_view bytes) {
  constexpr size_t kMostParts = 256;
  MemoryStream stream(bytes);
  int magic = 0, version = 0;
  Imf::Xdr::read<Imf::StreamIO>(stream, magic);
  Imf::Xdr::read<Imf::StreamIO>(stream, version);
  std::vector<Imf::Header> headers;
  do {
    if (headers.size() == kMostParts) throw ImageMistake(fmt::format("it has over {} parts", kMostParts));
    checkAttributeSizes(stream);
    headers.emplace_back().readFrom(stream, version);
    imageOfSize(headers.back().dataWindow());
  } while (Imf::isMultiPart(version) && stream.tellg() < bytes.size() && bytes[stream.tellg()] != 0);
  return headers;
}

/// A picture among a file's channels.
struct Layer {
  int part = 0;
  std::array<std::string, 4> channels;  ///< Red, green, blue and alpha. A grey has no green or blue.
  int rank = -1;                        ///< The main one's is the highest.
};

/// Whether renderers give this name, or the last piece of it, to the finished picture.
bool namesMainLayer(const std::string& name) {
  const std::string last = lowerCase(name.substr(name.rfind('.') + 1));
  return std::ranges::count(std::array{"combined", "beauty", "rgba", "rgb", "image", "color", "c"}, last) > 0;
}

Layer mainLayerOf(const std::vector<Imf::Header>& headers) {
  Layer best;
  for (int part = 0; part < int(headers.size()); ++part) {
    const Imf::ChannelList& channels = headers[part].channels();
    const bool isMainPart = headers[part].hasName() && namesMainLayer(headers[part].name());
    for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
      const std::string name = channel.name(), prefix = name.substr(0, name.rfind('.') + 1);
      const auto has = [&](const char* other) { return channels.findChannel(prefix + other) != nullptr; };
      Layer layer{part, {name, "", "", name == "A" ? "" : "A"}, name == "Y" ? 4 : name == "A" ? 0 : 1};
      if (name == prefix + "R" && (has("G") || has("B"))) {
        layer.channels = {name, prefix + "G", prefix + "B", prefix + "A"};
        layer.rank =
            prefix.empty() ? 5 + int(isMainPart) : 2 + int(namesMainLayer(prefix.substr(0, prefix.size() - 1)));
      }
      if (layer.rank > best.rank) best = layer;
    }
  }
  return best;
}

void readChannels(Imf::InputPart& file, const std::array<std::string, 4>& names, std::vector<Rgba>& pixels) {
  const Imath::Box2i window = file.header().dataWindow();

  const std::array firsts{&pixels[0].r, &pixels[0].g, &pixels[0].b, &pixels[0].a};
  Imf::FrameBuffer buffer;
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty()) continue;
    buffer.insert(names[i], Imf::Slice::Make(Imf::FLOAT, firsts[i], window, sizeof(Rgba), 0, 1, 1, i == 3 ? 1 : 0));
  }
  file.setFrameBuffer(buffer);
  file.readPixels(window.min.y, window.max.y);
  if (!names[1].empty()) return;
  for (Rgba& pixel : pixels) pixel.g = pixel.b = pixel.r;
}

/// Only this class of the library's turns luminance and chroma back into colours.
void readLuminanceAndChroma(std::string_view bytes, int width, std::vector<Rgba>& pixels) {
  MemoryStream stream(bytes);
  Imf::RgbaInputFile file(stream);
  const Imath::Box2i window = file.dataWindow();
  std::vector<Imf::Rgba> halves(pixels.size());
  file.setFrameBuffer(halves.data() - window.min.x - ptrdiff_t(window.min.y) * width, 1, width);
  file.readPixels(window.min.y, window.max.y);
  std::ranges::transform(halves, pixels.begin(), [](const Imf::Rgba& p) { return Rgba{p.r, p.g, p.b, p.a}; });
}

}  // namespace

Image decodeExr(std::string_view bytes) {
  try {
    const std::vector<Imf::Header> headers = readHeaders(bytes);
    const Layer layer = mainLayerOf(headers);
    const Imf::Header& header = headers[layer.part];
    Image image = imageOfSize(header.dataWindow());
    MemoryStream stream(bytes);
    Imf::MultiPartInputFile file(stream, Imf::globalThreadCount(), false);
    Imf::InputPart part(file, layer.part);
    // It must list as many blocks of pixels as it claims, before they are given memory.
    if (!part.isComplete()) throw Iex::InputExc("It ends too soon.");
    image.linear = true;
    image.floats.resize(size_t(image.width) * image.height, {0, 0, 0, 1});
    if (layer.part == 0 && header.channels().findChannel("RY") != nullptr) {
      readLuminanceAndChroma(bytes, image.width, image.floats);
    } else {
      readChannels(part, layer.channels, image.floats);
    }
    decodeExrColors(header, image.floats);
    return image;
  } catch (const std::invalid_argument& error) {
    throw ImageMistake(std::string("this EXR is damaged: ") + error.what());
  } catch (const Iex::BaseExc& error) {
    // The library's messages start with the name that the stream was given.
    const std::string_view message = error.what(), name = "\"picture\". ";
    const size_t found = message.rfind(name);
    throw ImageMistake("this EXR is damaged: " +
                       std::string(message.substr(found == std::string_view::npos ? 0 : found + name.size())));
  }
}

}  // namespace olema

// The data window of an EXR file's first part.
#include <Iex.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfXdr.h>

#include <array>
#include <cmath>
#include <cstring>
#include <string>

#include "app/file/text.h"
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

/// Opening a file reserves memory by the size that it claims, so the header is read alone first.
Imf::Header readHeader(std::string_view bytes) {
  MemoryStream stream(bytes);
  int magic = 0, version = 0;
  Imf::Xdr::read<Imf::StreamIO>(stream, magic);
  Imf::Xdr::read<Imf::StreamIO>(stream, version);
  checkAttributeSizes(stream);
  Imf::Header header;
  header.readFrom(stream, version);
  return header;
}

/// Whether the file lists as many blocks of pixels as its header claims, which is asked before they are given memory.
bool isComplete(std::string_view bytes) {
  MemoryStream stream(bytes);
  return Imf::InputFile(stream).isComplete();
}

/// The channels of red, green, blue and alpha: the plain ones, or the first layer's, or else one channel for a grey.
std::vector<std::string> chooseChannels(const Imf::ChannelList& channels) {
  const auto colorsOf = [](const std::string& layer) {
    return std::vector{layer + "R", layer + "G", layer + "B", layer + "A"};
  };
  const auto has = [&](const char* name) { return channels.findChannel(name) != nullptr; };
  if (has("R") && (has("G") || has("B"))) return colorsOf("");
  if (has("Y")) return {"Y", "", "", "A"};
  std::string grey;
  for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
    const std::string name = channel.name();
    if (name.ends_with(".R")) return colorsOf(name.substr(0, name.size() - 1));
    if (grey.empty() || grey == "A") grey = name;
  }
  return {grey, "", "", grey == "A" ? "" : "A"};
}

void readChannels(MemoryStream& stream, std::vector<Rgba>& pixels) {
  Imf::InputFile file(stream);
  const Imath::Box2i window = file.header().dataWindow();
  const std::vector<std::string> names = chooseChannels(file.header().channels());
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
void readLuminanceAndChroma(MemoryStream& stream, int width, std::vector<Rgba>& pixels) {
  Imf::RgbaInputFile file(stream);
  const Imath::Box2i window = file.dataWindow();
  std::vector<Imf::Rgba> halves(pixels.size());
  file.setFrameBuffer(halves.data() - window.min.x - ptrdiff_t(window.min.y) * width, 1, width);
  file.readPixels(window.min.y, window.max.y);
  std::ranges::transform(halves, pixels.begin(), [](const Imf::Rgba& p) { return Rgba{p.r, p.g, p.b, p.a}; });
}

/// An infinity is most often a sun too bright for a half float, so it becomes the largest of those.
float usable(float value) {
  if (std::isinf(value)) return std::copysign(float(HALF_MAX), value);
  return std::isnan(value) ? 0 : std::clamp(value, -float(kLargestNumber), float(kLargestNumber));
}

Rgba withStraightAlpha(const Rgba& pixel) {
  const float alpha = std::clamp(usable(pixel.a), 0.0F, 1.0F), divisor = alpha > 0 ? alpha : 1;
  return {usable(pixel.r / divisor), usable(pixel.g / divisor), usable(pixel.b / divisor), alpha};
}

}  // namespace

Image decodeExr(std::string_view bytes) {
  try {
    const Imf::Header header = readHeader(bytes);
    const Imath::Box2i& window = header.dataWindow();
    Image image = emptyImage(int64_t(window.max.x) - window.min.x + 1, int64_t(window.max.y) - window.min.y + 1);
    if (!isComplete(bytes)) throw Iex::InputExc("It ends too soon.");
    image.linear = true;
    image.floats.resize(size_t(image.width) * image.height, {0, 0, 0, 1});
    MemoryStream stream(bytes);
    if (header.channels().findChannel("RY") != nullptr) {
      readLuminanceAndChroma(stream, image.width, image.floats);
    } else {
      readChannels(stream, image.floats);
    }
    for (Rgba& pixel : image.floats) pixel = withStraightAlpha(pixel);
    return image;
  } catch (const Iex::BaseExc& error) {
    // The library's messages start with the name that the stream was given.
    const std::string_view message = error.what(), name = "\"picture\". ";
    const size_t found = message.rfind(name);
    throw ImageMistake("this EXR is damaged: " +
                       std::string(message.substr(found == std::string_view::npos ? 0 : found + name.size())));
  }
}

}  // namespace olema

// Every kind of PNG, through libpng. Gamma and colour profiles are ignored, as glTF asks.
#include <png.h>

#include <bit>
#include <csetjmp>
#include <cstring>
#include <string>

#include "app/image/read/image_reader.h"

namespace olema {
namespace {

static_assert(std::endian::native == std::endian::little, "Image::bytes has red first in memory");

class PngReader {
 public:
  explicit PngReader(std::string_view bytes) : rest_(bytes) {
    png_ = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, onError, [](png_structp, png_const_charp) {});
    info_ = png_create_info_struct(png_);
    if (info_ == nullptr) throw std::bad_alloc();
    png_set_read_fn(png_, this, onRead);
  }
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;

  Image read() {
    guarded([&] { readHeader(); });
    Image image = emptyImage(png_get_image_width(png_, info_), png_get_image_height(png_, info_));
    if (png_get_bit_depth(png_, info_) == 8) {
      image.bytes = readPixels<uint32_t>(image);
      return image;
    }
    const std::vector<uint64_t> pixels = readPixels<uint64_t>(image);
    image.floats.reserve(pixels.size());
    for (const uint64_t pixel : pixels) {
      const auto channel = [&](int i) { return float(uint16_t(pixel >> 16 * i)) / 65535; };
      image.floats.push_back({channel(0), channel(1), channel(2), channel(3)});
    }
    return image;
  }

 private:
  /// Asks for RGBA, of 8 or 16 bits.
  void readHeader() {
    png_set_option(png_, PNG_IGNORE_ADLER32, PNG_OPTION_ON);  // Each chunk's own checksum covers the same bytes.
    png_read_info(png_, info_);
    png_set_expand(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 0xffff, PNG_FILLER_AFTER);
    png_set_swap(png_);
    passes_ = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
  }

  /// Memory is touched only as rows arrive, so a header that lies about the size costs little.
  template <class Pixel>
  std::vector<Pixel> readPixels(const Image& image) {
    const size_t width = image.width;
    std::vector<Pixel> pixels;
    pixels.reserve(width * image.height);
    for (int pass = 0; pass < passes_; ++pass) {
      for (int y = 0; y < image.height; ++y) {
        if (pass == 0) pixels.resize(pixels.size() + width);
        guarded([&] { png_read_row(png_, reinterpret_cast<png_bytep>(&pixels[y * width]), nullptr); });
      }
    }
    return pixels;
  }

  /// libpng reports a mistake by jumping out of `calls`, which must therefore hold nothing with a destructor.
  template <class Calls>
  void guarded(Calls calls) {
    if (setjmp(png_jmpbuf(png_)) != 0) throw ImageMistake("this PNG is damaged: " + mistake_);
    calls();
  }

  static void onError(png_structp png, png_const_charp message) {
    static_cast<PngReader*>(png_get_error_ptr(png))->mistake_ = message;
    png_longjmp(png, 1);
  }

  static void onRead(png_structp png, png_bytep to, size_t count) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it ends too soon");
    std::memcpy(to, rest.data(), count);
    rest.remove_prefix(count);
  }

  std::string_view rest_;
  std::string mistake_;
  png_structp png_;
  png_infop info_;
  int passes_ = 1;
};

}  // namespace

Image decodePng(std::string_view bytes) { return PngReader(bytes).read(); }

}  // namespace olema

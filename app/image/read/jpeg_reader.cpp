// Baseline and progressive JPEG, through libjpeg-turbo. Colour profiles and EXIF's orientation are ignored.
#include <array>
#include <csetjmp>
#include <cstdio>
#include <span>
#include <string>

#include "app/image/read/image_reader.h"

// These need <cstdio> before them, and the second needs the first.
// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

namespace olema {
namespace {

/// Adobe's programs, which write nearly all such files, store each ink inverted.
void inksToRgb(std::span<uint32_t> pixels, bool inverted) {
  for (uint32_t& pixel : pixels) {
    const uint32_t paper = inverted ? pixel : ~pixel;
    const auto channel = [&](int shift) { return ((paper >> shift & 0xff) * (paper >> 24) + 127) / 255 << shift; };
    pixel = channel(0) | channel(8) | channel(16) | 0xff000000;
  }
}

class JpegReader {
 public:
  JpegReader() {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = onError;
    errors_.emit_message = onMessage;
    guarded([&] { jpeg_create_decompress(&jpeg_); });
  }
  ~JpegReader() { jpeg_destroy_decompress(&jpeg_); }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;

  Image read(std::string_view bytes) {
    guarded([&] {
      jpeg_mem_src(&jpeg_, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
      jpeg_read_header(&jpeg_, TRUE);
    });
    Image image = emptyImage(jpeg_.image_width, jpeg_.image_height);
    const bool hasInks = jpeg_.out_color_space == JCS_CMYK;
    if (!hasInks) jpeg_.out_color_space = JCS_EXT_RGBA;
    guarded([&] { jpeg_start_decompress(&jpeg_); });
    const size_t width = image.width;
    image.bytes.reserve(width * image.height);
    for (int y = 0; y < image.height; ++y) {
      image.bytes.resize(image.bytes.size() + width);
      auto* row = reinterpret_cast<JSAMPROW>(&image.bytes[y * width]);
      guarded([&] { jpeg_read_scanlines(&jpeg_, &row, 1); });
    }
    if (hasInks) inksToRgb(image.bytes, jpeg_.saw_Adobe_marker != 0);
    return image;
  }

 private:
  /// libjpeg reports a mistake by jumping out of `calls`, which must therefore hold nothing with a destructor.
  template <class Calls>
  void guarded(Calls calls) {
    if (setjmp(escape_) != 0) throw ImageMistake(std::string("this JPEG cannot be decoded: ") + mistake_.data());
    calls();
  }

  static void onError(j_common_ptr jpeg) {
    auto* self = static_cast<JpegReader*>(jpeg->client_data);
    jpeg->err->format_message(jpeg, self->mistake_.data());
    std::longjmp(self->escape_, 1);
  }

  /// libjpeg only warns when pixels are missing, and makes them grey.
  static void onMessage(j_common_ptr jpeg, int /*level*/) {
    const int code = jpeg->err->msg_code;
    if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC) {
      onError(jpeg);
    }
  }

  jpeg_decompress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf escape_;
  std::array<char, JMSG_LENGTH_MAX> mistake_{};
};

}  // namespace

Image decodeJpeg(std::string_view bytes) { return JpegReader().read(bytes); }

}  // namespace olema

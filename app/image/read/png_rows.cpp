#include "app/image/read/png_rows.h"

#include <isa-l/igzip_lib.h>

#include <bit>
#include <cstring>

namespace olema {
namespace {

enum PngFilter { kNone, kSub, kUp, kAverage, kPaeth };

// Each pixel waits for the one on its left, so only its own bytes can go side by side.
using PixelBytes = uint8_t __attribute__((vector_size(16)));
using PixelWords = int16_t __attribute__((vector_size(16)));

template <size_t kBytes>
PixelWords loadPixel(const uint8_t* from) {
  using Halves = uint64_t __attribute__((vector_size(16)));
  uint64_t bits = 0;
  std::memcpy(&bits, from, std::bit_ceil(kBytes));
  return PixelWords(__builtin_shufflevector(PixelBytes(Halves{bits, 0}), PixelBytes{}, 0, 16, 1, 17, 2, 18, 3, 19, 4,
                                            20, 5, 21, 6, 22, 7, 23));
}

template <size_t kBytes, class Predict>
void addPredictions(std::span<uint8_t> row, const uint8_t* above, Predict predict) {
  using Packed = uint8_t __attribute__((vector_size(8)));
  PixelWords left{}, corner{};
  for (size_t i = 0; i < row.size(); i += kBytes) {
    const PixelWords up = loadPixel<kBytes>(above + i);
    left = (loadPixel<kBytes>(&row[i]) + predict(left, up, corner)) & 0xFF;
    corner = up;
    const auto bits = std::bit_cast<uint64_t>(__builtin_convertvector(left, Packed));
    std::memcpy(&row[i], &bits, kBytes);
  }
}

/// Whichever is nearest to `left + up - corner`, which depends only on where that lies against the first two.
PixelWords paeth(PixelWords left, PixelWords up, PixelWords corner) {
  const PixelWords low = left < up ? left : up, high = left < up ? up : left, turn = corner * 3 - up - left;
  return turn > low ? (high > turn ? corner : low) : high;
}

template <size_t kBytes>
void undoFilter(int filter, std::span<uint8_t> row, const uint8_t* above) {
  switch (filter) {
    case kNone: return;
    case kSub: return addPredictions<kBytes>(row, above, [](auto left, auto /*up*/, auto /*corner*/) { return left; });
    case kUp:
      for (size_t i = 0; i < row.size(); ++i) row[i] += above[i];
      return;
    case kAverage:
      return addPredictions<kBytes>(row, above, [](auto left, auto up, auto /*corner*/) { return (left + up) >> 1; });
    case kPaeth: return addPredictions<kBytes>(row, above, [](auto... around) { return paeth(around...); });
    default: throw damagedPng("a row has an unknown filter");
  }
}

}  // namespace

PngRows::PngRows(const PngChunks& png)
    : pixelBits_(png.channels * png.depth), rest_(png.compressed), stream_(std::make_unique<inflate_state>()) {
  isal_inflate_init(stream_.get());
  stream_->crc_flag = ISAL_ZLIB;
}

PngRows::~PngRows() = default;

void PngRows::startPass(int width) {
  rowBytes_ = divideUp(width * pixelBits_, 8);
  row_.assign(1 + rowBytes_ + sizeof(uint64_t), 0);
  above_ = row_;
}

const uint8_t* PngRows::next() {
  constexpr std::array kForPixelBytes{undoFilter<1>, undoFilter<1>, undoFilter<2>, undoFilter<3>, undoFilter<4>,
                                      undoFilter<4>, undoFilter<6>, undoFilter<6>, undoFilter<8>};
  row_.swap(above_);
  inflate({row_.data(), 1 + rowBytes_});
  kForPixelBytes[pixelBits_ / 8](row_[0], {&row_[1], rowBytes_}, &above_[1]);
  return &row_[1];
}

void PngRows::inflate(std::span<uint8_t> bytes) {
  stream_->next_out = bytes.data();
  stream_->avail_out = bytes.size();
  while (true) {
    const int result = isal_inflate(stream_.get());
    // Each chunk's own checksum has covered the same bytes.
    if (result != ISAL_DECOMP_OK && result != ISAL_INCORRECT_CHECKSUM)
      throw damagedPng("its pixels cannot be inflated");
    if (stream_->avail_out == 0) return;
    if (rest_.empty() || stream_->block_state == ISAL_BLOCK_FINISH) throw damagedPng("it ends too soon");
    stream_->next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(rest_.front().data()));
    stream_->avail_in = rest_.front().size();
    rest_ = rest_.subspan(1);
  }
}

}  // namespace olema

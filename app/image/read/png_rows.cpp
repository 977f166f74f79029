#include "app/image/read/png_rows.h"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <utility>

#include "app/image/read/png_filters.h"

namespace olema {

PngRows::PngRows(const PngChunks& png)
    : pixelBits_(png.channels * png.depth), rest_(png.compressed), stream_(std::make_unique<inflate_state>()) {
  isal_inflate_init(stream_.get());
}

PngRows::~PngRows() = default;

void PngRows::startPass(int width, int height) {
  rowBytes_ = divideUp(width * pixelBits_, 8);
  rowsLeft_ = height;
  row_ = PngBand::kRows;
  filtered_.assign(startOf(PngBand::kRows + 1), 0);
  plain_ = filtered_;
}

const uint8_t* PngRows::next() {
  if (row_ == PngBand::kRows) readBand();
  return &plain_[startOf(++row_)];
}

size_t PngRows::startOf(int row) const { return row * (rowBytes_ + 2 * PngBand::kMargin) + PngBand::kMargin; }

void PngRows::readBand() {
  std::copy_n(&plain_[startOf(std::exchange(row_, 0))], rowBytes_, &plain_[startOf(0)]);
  PngBand band{
      {}, &filtered_[startOf(1)], &plain_[startOf(1)], ptrdiff_t(startOf(1) - startOf(0)), divideUp(pixelBits_, 8)};
  for (int row = 0; row < PngBand::kRows && rowsLeft_ > 0; ++row, --rowsLeft_) {
    uint8_t* const filter = &filtered_[startOf(row + 1) - 1];
    inflate({filter, 1 + rowBytes_});
    band.filters[row] = PngFilter(std::exchange(*filter, 0));
    if (band.filters[row] > PngFilter::kPaeth) throw damagedPng("a row has an unknown filter");
  }
  undoPngFilters(band);
}

void PngRows::inflate(std::span<uint8_t> bytes) {
  stream_->next_out = bytes.data();
  stream_->avail_out = bytes.size();
  while (true) {
    if (isal_inflate(stream_.get()) != ISAL_DECOMP_OK) throw damagedPng("its pixels cannot be inflated");
    if (stream_->avail_out == 0) return;
    if (rest_.empty() || stream_->block_state == ISAL_BLOCK_FINISH) throw damagedPng("it ends too soon");
    // As bare deflate, since the chunks' own checksums have covered what zlib's would.
    const size_t skipped = std::min(headerLeft_, rest_.front().size());
    headerLeft_ -= skipped;
    stream_->next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(rest_.front().data())) + skipped;
    stream_->avail_in = rest_.front().size() - skipped;
    rest_ = rest_.subspan(1);
  }
}

}  // namespace olema

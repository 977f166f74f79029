#include "shade/light/sparse_receivers.h"

namespace olema {
namespace {

constexpr int kStep = SparseReceivers::kStep;

/// Of a row or column of `size` points, which keeps every fourth and the last.
int keptOf(int size) { return divideUp(size - 1, kStep) + 1; }
int placeOf(int kept, int size) { return std::min(kept * kStep, size - 1); }

void spreadRow(const float* kept, int size, float* row) {
  for (int start = 0; start < size - 1; start += kStep, ++kept) {
    const int length = std::min(kStep, size - 1 - start);
    const float rise = (kept[1] - kept[0]) / float(length);
    for (int i = 0; i < length; ++i) row[start + i] = kept[0] + rise * float(i);
  }
  row[size - 1] = *kept;
}

}  // namespace

SparseReceivers::SparseReceivers(const ReceiverColumns& all, std::span<const Receivers::Lattice> lattices)
    : lattices_(lattices), allCount_(all.count), path_(all.path.size()) {
  ColumnOf<int32_t> kept;
  int first = 0;
  for (const auto [width, height] : lattices) {
    for (int row = 0; row < keptOf(height); ++row) {
      for (int column = 0; column < keptOf(width); ++column) {
        kept[count_++] = first + placeOf(row, height) * width + placeOf(column, width);
      }
    }
    first += width * height;
  }
  while (first < all.count) kept[count_++] = first++;

  const auto pick = [&](const Column& from, Column& to) {
    for (int i = 0; i < count_; ++i) to[i] = from[kept[i]];
    std::fill_n(&to[count_], kMaxLanes, 0.0F);
  };
  pick(all.spacing, spacing_);
  for (int axis = 0; axis < 3; ++axis) {
    pick(all.position[axis], position_[axis]);
    pick(all.normal[axis], normal_[axis]);
    for (size_t key = 0; key < path_.size(); ++key) pick(all.path[key][axis], path_[key][axis]);
  }
}

void SparseReceivers::spread(const Column& sparse, Column& all) const {
  const float* from = sparse.data();
  float* to = all.data();
  for (const auto [width, height] : lattices_) {
    for (int row = 0; row < keptOf(height); ++row, from += keptOf(width)) {
      float* const below = to + placeOf(row, height) * width;
      spreadRow(from, width, below);
      if (row == 0) continue;
      const int rows = placeOf(row, height) - placeOf(row - 1, height);
      float* const above = below - rows * width;
      for (int i = 1; i < rows; ++i) {
        const float fraction = float(i) / float(rows);
        for (int x = 0; x < width; ++x) above[i * width + x] = above[x] + (below[x] - above[x]) * fraction;
      }
    }
    to += width * height;
  }
  std::copy_n(from, all.data() + allCount_ - to, to);
}

}  // namespace olema

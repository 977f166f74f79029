#include "shade/light/sky_distribution.h"

namespace olema {

SkyDistribution::SkyDistribution(const SkyMap& map) : cells_(size_t(kColumns) * kRows, Vec3f(0)), rowSums_{0} {
  const SkyMap narrow = map.resized(kColumns, map.height);
  const auto rowAt = [&](int y) { return float(1 - std::cos(std::numbers::pi * y / narrow.height)) / 2 * kRows; };
  for (int y = 0; y < narrow.height; ++y) {
    const float top = rowAt(y), bottom = rowAt(y + 1);
    for (int row = int(top); row < kRows && float(row) < bottom; ++row) {
      const float overlap = std::min(bottom, float(row + 1)) - std::max(top, float(row));
      for (int x = 0; x < kColumns; ++x) cells_[row * kColumns + x] += narrow.at(x, y) * overlap;
    }
  }
  for (int row = 0; row < kRows; ++row) {
    columnSums_.push_back(0);
    for (int x = 0; x < kColumns; ++x) {
      columnSums_.push_back(columnSums_.back() + brightness(cells_[row * kColumns + x]));
    }
    rowSums_.push_back(rowSums_.back() + columnSums_.back());
  }
  total_ = rowSums_.back() * (4 * kPi / (kColumns * kRows));
  for (int x = 0; x <= kColumns; ++x) {
    const double azimuth = 2 * std::numbers::pi * (double(x) / kColumns - 0.5);
    meridians_.emplace_back(std::sin(azimuth), -std::cos(azimuth));
  }
}

Vec3f SkyDistribution::sample(const Vec2f& place) const {
  const auto [row, down] = chooseByRunningSums(rowSums_, place.y);
  const auto [column, across] =
      chooseByRunningSums(std::span(columnSums_).subspan(row * (kColumns + 1), kColumns + 1), place.x);
  const float y = 1 - (float(row) + down) * (2.0F / kRows);
  const Vec2f round = meridians_[column] + (meridians_[column + 1] - meridians_[column]) * across;
  const float out = std::sqrt(std::max(1 - y * y, 0.0F) / round.length2());
  return {round.x * out, y, round.y * out};
}

}  // namespace olema

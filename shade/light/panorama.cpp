#include "shade/light/panorama.h"

#include <array>
#include <cmath>

#include "shade/texture/texels.h"
#include "shade/trace/sampling.h"

namespace olema {
namespace {

/// Calls `visit(old, fraction)` for the cells of an old row that cell `index` of a new row overlaps.
template <class Visit>
void forEachOverlap(int index, int newSize, int oldSize, Visit visit) {
  const int64_t start = int64_t(index) * oldSize, end = start + oldSize;
  for (int64_t old = start / newSize; old * newSize < end; ++old) {
    visit(int(old), float(std::min(end, (old + 1) * newSize) - std::max(start, old * newSize)) / float(oldSize));
  }
}

}  // namespace

SkyMap::SkyMap(const Image& image) : SkyMap(image.width, image.height) {
  constexpr float kBrightest = 1e12F;
  const auto decode = [&](float value) {
    return std::clamp(image.linear ? value : float(srgbToLinear(value)), 0.0F, kBrightest);
  };
  std::array<float, 256> ofByte{};
  for (size_t level = 0; level < ofByte.size(); ++level) ofByte[level] = decode(float(level) / 255);
  std::ranges::transform(image.bytes, texels.begin(), [&](uint32_t bytes) {
    return Vec3f(ofByte[bytes & 0xFF], ofByte[bytes >> 8 & 0xFF], ofByte[bytes >> 16 & 0xFF]);
  });
  std::ranges::transform(image.floats, texels.begin(),
                         [&](const Rgba& color) { return Vec3f(decode(color.r), decode(color.g), decode(color.b)); });
}

Vec3f SkyMap::towards(const Vec3f& direction) const {
  const float out = std::sqrt(direction.x * direction.x + direction.z * direction.z);
  const float x = (turnsOf(direction.x, -direction.z) + 1.5F) * float(width) - 0.5F;
  const float y = std::clamp(2 * turnsOf(out, direction.y) * float(height) - 0.5F, 0.0F, float(height - 1));
  const int left = int(x) % width, right = (left + 1) % width, top = int(y), bottom = std::min(top + 1, height - 1);
  const auto inRow = [&](int row) { return at(left, row) + (at(right, row) - at(left, row)) * (x - std::floor(x)); };
  return inRow(top) + (inRow(bottom) - inRow(top)) * (y - float(top));
}

std::vector<Vec3f> SkyMap::directions() const {
  std::vector<Vec2f> round(width);
  for (int x = 0; x < width; ++x) {
    const double azimuth = 2 * std::numbers::pi * ((x + 0.5) / width - 0.5);
    round[x] = {float(std::sin(azimuth)), float(-std::cos(azimuth))};
  }
  std::vector<Vec3f> all;
  all.reserve(texels.size());
  for (int y = 0; y < height; ++y) {
    const auto out = float(std::sin(std::numbers::pi * (y + 0.5) / height)),
               up = float(std::cos(std::numbers::pi * (y + 0.5) / height));
    for (const Vec2f& way : round) all.emplace_back(way.x * out, up, way.y * out);
  }
  return all;
}

float SkyMap::solidAngle(int row) const {
  return float(2 * std::numbers::pi / width *
               (std::cos(std::numbers::pi * row / height) - std::cos(std::numbers::pi * (row + 1) / height)));
}

SkyMap SkyMap::resized(int columns, int rows) const {
  SkyMap made(columns, rows);
  std::vector<Vec3f> line(width);
  for (int y = 0; y < rows; ++y) {
    std::ranges::fill(line, Vec3f(0));
    float total = 0;
    forEachOverlap(y, rows, height, [&](int row, float fraction) {
      const float weight = fraction * solidAngle(row);
      for (int x = 0; x < width; ++x) line[x] += at(x, row) * weight;
      total += weight;
    });
    for (int x = 0; x < columns; ++x) {
      forEachOverlap(x, columns, width,
                     [&](int column, float fraction) { made.at(x, y) += line[column] * (fraction / total); });
    }
  }
  return made;
}

SkyMap SkyMap::blurred() const {
  SkyMap made(width, height);
  std::vector<Vec3f> line(width);
  for (int y = 0; y < height; ++y) {
    const int above = std::max(y - 1, 0), below = std::min(y + 1, height - 1);
    for (int x = 0; x < width; ++x) line[x] = (at(x, above) + at(x, y) * 2 + at(x, below)) / 4;
    const int reach = std::min(int(std::lround(1 / std::sin(std::numbers::pi * (y + 0.5) / height))), width / 2);
    const auto total = float((reach + 1) * (reach + 1));
    for (int offset = -reach; offset <= reach; ++offset) {
      const float weight = float(reach + 1 - std::abs(offset)) / total;
      for (int x = 0; x < width; ++x) made.at(x, y) += line[(x + offset + width) % width] * weight;
    }
  }
  return made;
}

Panorama::Panorama(SkyMap map, Levels levels) {
  constexpr int kFewestRows = 8;
  maps.push_back(std::move(map));
  while (maps.back().height >= 2 * kFewestRows) {
    SkyMap half = maps.back().resized(divideUp(maps.back().width, 2), divideUp(maps.back().height, 2));
    maps.push_back(levels == Levels::kBlurred ? half.blurred() : std::move(half));
  }
}

}  // namespace olema

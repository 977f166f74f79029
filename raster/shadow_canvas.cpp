#include "raster/shadow_canvas.h"

#include <cmath>

namespace olema {
namespace {

/// A surface this near to clear or to opaque counts as that, and takes no veil.
constexpr float kFaint = 0.004F;

void raisePeaks(const std::vector<float>& planes, std::vector<float>& peaks) {
  constexpr int kStride = ShadowTile::kStride, kCell = ShadowTile::kCell, kCells = ShadowTile::kCellStride;
  for (size_t band = 0; band < planes.size() / (kCell * kStride); ++band) {
    std::array<float, kStride> columns;
    const float* rows = &planes[band * kCell * kStride];
    std::copy_n(rows, kStride, columns.begin());
    for (int row = 1; row < kCell; ++row) {
      for (int x = 0; x < kStride; ++x) columns[x] = std::max(columns[x], rows[row * kStride + x]);
    }
    float* cells = &peaks[band % kCells * kCells];
    for (int x = 0; x < kStride; ++x) cells[x / kCell] = std::max(cells[x / kCell], columns[x]);
  }
}

}  // namespace

void ShadowCanvas::draw(const Grid& grid, const Column* opacity) {
  tile_.opaque.resize(size_t(moments_) * ShadowTile::kTexels, ShadowTile::kNothing);
  for (int moment = 0; moment < moments_; ++moment) {
    const CentreView view{grid, (float(moment) + 0.5F) / float(moments_), projection_, kWindow};
    const size_t first = size_t(moment) * ShadowTile::kTexels;
    if (opacity == nullptr) {
      drawInverseDepth(view, &tile_.opaque[first]);
      continue;
    }
    listCentreHits(view, hits_);
    for (const CentreHit& hit : hits_) {
      const float stopped = hit.mix(*opacity);
      float& opaque = tile_.opaque[first + hit.pixel];
      if (stopped < kFaint || hit.inverseDepth <= opaque) continue;
      if (stopped > 1 - kFaint) {
        opaque = hit.inverseDepth;
      } else {
        addVeil(first + hit.pixel, hit.inverseDepth, 1 - stopped);
      }
    }
  }
}

void ShadowCanvas::addVeil(size_t texel, float inverseDepth, float transmittance) {
  const float hundredthOfATexel = 0.01F / projection_.focal() * (projection_.isParallel() ? 1 : inverseDepth);
  const auto gap = [&](const ShadowTile::Veil& veil) { return std::abs(veil.inverseDepth[texel] - inverseDepth); };
  std::vector<ShadowTile::Veil>& veils = tile_.veils;
  const auto closest = std::ranges::min_element(veils, {}, gap);
  if (closest != veils.end() && gap(*closest) < hundredthOfATexel) return;  // The other quad of an edge.

  auto vacant =
      std::ranges::find_if(veils, [&](const auto& veil) { return veil.inverseDepth[texel] <= tile_.opaque[texel]; });
  if (vacant == veils.end() && veils.size() == ShadowTile::kMaxVeils) {
    // At the farther of the two depths, so that neither surface shadows itself.
    closest->inverseDepth[texel] = std::min(closest->inverseDepth[texel], inverseDepth);
    closest->transmittance[texel] *= transmittance;
    return;
  }
  if (vacant == veils.end()) {
    const size_t size = tile_.opaque.size();
    vacant = veils.insert(vacant, {std::vector(size, ShadowTile::kNothing), std::vector(size, 1.0F)});
  }
  vacant->inverseDepth[texel] = inverseDepth;
  vacant->transmittance[texel] = transmittance;
}

ShadowTile ShadowCanvas::finish(bool withPeaks) && {
  if (withPeaks && !tile_.opaque.empty()) {
    tile_.peaks.assign(size_t{ShadowTile::kCellStride} * ShadowTile::kCellStride, ShadowTile::kNothing);
    raisePeaks(tile_.opaque, tile_.peaks);
    for (const ShadowTile::Veil& veil : tile_.veils) raisePeaks(veil.inverseDepth, tile_.peaks);
  }
  return std::move(tile_);
}

}  // namespace olema

// Light records: irradiance caching (Ward and others, 1988), indexed by cells of the uncropped screen.
//
// Each cell of about 4 by 4 pixels has a record for each surface that shows in it. Rays are spent at records alone, and
// a shading point takes a weighted mean of those in the cells round it.
#pragma once

#include <span>
#include <vector>

#include "shade/trace/hit_shading.h"
#include "shade/trace/trace_view.h"

namespace olema {

/// What shading points interpolate, as indices into `Record::values`. The first eight are as in IncidentLight.
enum RecordField {
  kDiffuseField = 0,
  kOpennessField = 3,
  kReflectionField = 4,
  kReflectionOpennessField = 7,
  kCameraBlurField,  ///< The width of its circle of confusion and the length of its streak, in pixels.
  kDetailField,      ///< 1 if the record's pixels have light of their own, in PixelLight; or `kUntracedEdge`.
  kFirstShadowField,
  kFirstTintField = kFirstShadowField + 2 * kMaxShadowChannels,
  kFieldCount = kFirstTintField + 2 * kMaxShadowChannels
};
/// It has the edge of a sharp shadow, but no pixels, since only blur shows it. This outweighs the records round it.
constexpr float kUntracedEdge = -16;
/// The visibility times its trust. Green and blue come last, since only a scene with glass needs them.
constexpr int visibilityField(int channel, int component = 0) {
  return 2 * channel + (component == 0 ? kFirstShadowField : kFirstTintField + component - 1);
}
/// Near 0 where a sharp edge crosses the cell, so that its mean does not spread to the cells beside it.
constexpr int trustField(int channel) { return visibilityField(channel) + 1; }

/// How far a record is trusted off its plane: this many spacings, and this fraction of the distance from it.
constexpr float kPlaneTolerance = 0.35F, kPlaneSlope = 0.05F;
/// The weight of a record whose normal is at right angles to the point's.
constexpr float kLeastNormalWeight = 0.002F;

struct Record {
  [[nodiscard]] Vec3f color(int field) const { return {values[field], values[field + 1], values[field + 2]}; }
  void setColor(int field, const Vec3f& color) { std::copy_n(&color.x, 3, &values[field]); }

  [[nodiscard]] Vec3f visibility(int channel) const {
    return {values[visibilityField(channel)], values[visibilityField(channel, 1)], values[visibilityField(channel, 2)]};
  }
  void setVisibility(int channel, const Vec3f& value) {
    for (int i = 0; i < 3; ++i) values[visibilityField(channel, i)] = value[i];
  }

  /// How well it stands for a point, from 1 down to nearly 0. `unitNormal` is on the side that is asked about.
  [[nodiscard]] float affinity(const Vec3f& point, const Vec3f& unitNormal) const {
    const Vec3f offset = point - position;
    const float off = normal.dot(offset) / (kPlaneTolerance * spacing + kPlaneSlope * lengthOf(offset));
    const float cosine = normal.dot(unitNormal), near = 1 / (1 + off * off);
    return cosine > 0 && near > 0 ? (cosine * cosine * cosine * cosine + kLeastNormalWeight) * near * near : 0;
  }

  Vec3f position, normal;  ///< At mid-shutter, on the side that shows.
  float spacing;           ///< The width of a cell there.
  const Shader* shader;
  Vec3f gradient{0};  ///< Ward and Heckbert's rotational gradient, over the light's brightness.
  std::array<float, kFieldCount> values{};
};

struct RecordGrid {
  /// The indices of the records in cells `first` to `last` of a row, which are within the grid.
  [[nodiscard]] std::pair<uint32_t, uint32_t> recordsIn(int row, int first, int last) const {
    return {starts[size_t(row) * columns + first], starts[size_t(row) * columns + last + 1]};
  }

  /// In cells, with each one's middle at whole numbers.
  [[nodiscard]] Vec2f placeOf(const Vec3f& pixel) const {
    return {std::clamp((pixel.x - corner.x) / cellSize - 0.5F, 0.0F, float(columns - 1)),
            std::clamp((pixel.y - corner.y) / cellSize - 0.5F, 0.0F, float(rows - 1))};
  }

  /// Calls `visit(record, weight)` for those of the four cells round a place, with bilinear weights.
  template <class Visit>
  void forEachAround(const Vec2f& place, Visit visit) const {
    for (int row = int(place.y); row <= std::min(int(place.y) + 1, rows - 1); ++row) {
      for (int column = int(place.x); column <= std::min(int(place.x) + 1, columns - 1); ++column) {
        const float weight = (1 - std::abs(place.x - float(column))) * (1 - std::abs(place.y - float(row)));
        for (auto [i, end] = recordsIn(row, column, column); i < end; ++i) visit(records[i], weight);
      }
    }
  }

  float cellSize = 1;  ///< In pixels.
  Vec2f corner{0};     ///< Of the first cell. It lies outside the picture if blur brings things in from there.
  int columns = 1, rows = 1;
  std::vector<uint32_t> starts{0, 0};  ///< Of each cell's records, row by row.
  std::vector<Record> records;
};

}  // namespace olema

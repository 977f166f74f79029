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
  kDetailField,      ///< 1 if the record's pixels have light of their own, in PixelLight.
  kFirstShadowField,
  kFirstTintField = kFirstShadowField + 2 * kMaxShadowChannels,
  kFieldCount = kFirstTintField + 2 * kMaxShadowChannels
};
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

/// Where a probe ray met a surface.
struct ProbeHit : MeshPoint {
  static constexpr int kNoProbe = -1;
  int probe = kNoProbe;  ///< Its index in the DepthMap; none for a point that only blur reveals.
};

/// Where a record's rays start, and what they find that only later rays need.
struct RecordSite {
  enum class Reflected : uint8_t { kOneThing, kSeveralThings, kMovingThings };

  /// A shadow's edge that is too sharp for a record.
  struct ShadowEdge {
    float sharpness = 0;  ///< From 0 to 1.
    float contrast = 0;   ///< The lamp's fraction of the light.
    bool moves = false;
  };

  Hit hit;
  bool back;
  Vec3f toEye;
  Imath::V2i cell;
  uint32_t sequenceIndex;  ///< Neighbours continue one low-discrepancy sequence, so their errors cancel when filtered.
  std::span<const ProbeHit> members{};  ///< A point for each pixel that shows its surface.
  float pixels = 0;                     ///< How much of those pixels shows it, through what lies in front.
  PointMaterial material{};

  bool isFuzz = false;             ///< It stands for many strands or points, and faces the eye.
  float cameraBlur = 0;            ///< How far the lens and the shutter smear the surface, in pixels.
  float turnPerPixel = 0;          ///< How fast the normal changes on the screen.
  float anglePerPixel = 0;         ///< How much of what it reflects one pixel spans, as seen from the surface.
  bool mayNeedEmitterRays = true;  ///< Until those round it have found that emitters give little.
  Reflected reflected = Reflected::kOneThing;
  std::array<ShadowEdge, kMaxShadowChannels> shadowEdges{};

  /// The width in pixels that a roughness blurs the reflection to.
  [[nodiscard]] float reflectionBlur(float roughness) const {
    return kLobeWidthPerAlpha * roughness * roughness / anglePerPixel;
  }
};

struct RecordSites {
  std::vector<RecordSite> sites;               ///< One for each record.
  std::vector<std::vector<ProbeHit>> members;  ///< What they refer to.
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

  /// Calls `visit(index, weight)` for the records of 3 by 3 cells, `step` apart, that lie on the same surface as record
  /// `index` does. That is one of them.
  template <class Visit>
  void forEachNeighbour(uint32_t index, const Imath::V2i& cell, int step, Visit visit) const {
    const Record& own = records[index];
    const float perTolerance = 0.5F / (kPlaneTolerance * own.spacing);
    for (int down = -1; down <= 1; ++down) {
      for (int across = -1; across <= 1; ++across) {
        const int column = cell.x + across * step, row = cell.y + down * step;
        if (column < 0 || column >= columns || row < 0 || row >= rows) continue;
        const float kernel = (across == 0 ? 1 : 0.7F) * (down == 0 ? 1 : 0.7F);
        for (auto [i, end] = recordsIn(row, column, column); i < end; ++i) {
          if (const float weight = i == index ? 1 : likeness(own, records[i], perTolerance); weight > 0.01F) {
            visit(i, kernel * weight);
          }
        }
      }
    }
  }

  static float likeness(const Record& a, const Record& b, float perTolerance) {
    const float cosine = a.normal.dot(b.normal);
    if (cosine < 0.7F) return 0;
    // Measured along the mean of the normals, points of one sphere lie in one plane.
    const float off = (a.normal + b.normal).dot(b.position - a.position) * perTolerance, far = 1 + off * off;
    return 1 / ((1 + 40 * (1 - cosine)) * far * far);
  }

  float cellSize = 1;  ///< In pixels.
  Vec2f corner{0};     ///< Of the first cell. It lies outside the picture if blur brings things in from there.
  int columns = 1, rows = 1;
  std::vector<uint32_t> starts{0, 0};  ///< Of each cell's records, row by row.
  std::vector<Record> records;
};

}  // namespace olema

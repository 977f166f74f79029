// Neighbouring points want the same few records, so each record is weighed for a whole vector of points, with no
// gathers.
#include "shade/trace/records/record_lookup.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/trace/records/record_lookup.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// The twin of TraceView::project.
HWY_INLINE Float3 project(const TraceView& view, const Affine& by, const Float3& point) {
  const Float3 raster =
      fma(broadcast(by.x), point.x, fma(broadcast(by.y), point.y, fma(broadcast(by.z), point.z, broadcast(by.origin))));
  const Float perDepth =
      (1.0F / kSubpixels) / max(raster.z * view.projection().perspective(), view.projection().leastDivisor());
  const auto held = [](Float pixel) HWY_ATTR { return select(pixel > -1e6F, min(pixel, 1e6F), -1e6F); };
  const Vec2f centre(view.projection().centre());
  return {held(fma(raster.x, perDepth, centre.x)), held(fma(raster.y, perDepth, centre.y)), raster.z};
}

/// In pixels: how far the lens and the camera's motion smear a point that stands still.
HWY_INLINE Float cameraBlurOf(const TraceView& view, const Float3& point, Float depth) {
  const Projection& projection = view.projection();
  const Float3 streak = project(view, view.lastToRaster(), point) - project(view, view.firstToRaster(), point);
  return fma(abs(projection.shiftPerInverseDepth() / depth + projection.shiftAtInfinity()), 2.0F / kSubpixels,
             sqrt(fma(streak.x, streak.x, streak.y * streak.y)));
}

constexpr int kFieldsAtOnce = 8;
static_assert((kFieldCount - kFirstShadowField) % kFieldsAtOnce == 0);

class RecordSum {
 public:
  HWY_INLINE RecordSum(const RecordGrid& grid, const RecordQuery& query, const Float3& pixel, int i)
      : grid_(grid),
        shader_(query.shader),
        channels_(query.channels),
        components_(query.isTinted ? 3 : 1),
        fields_(kFirstShadowField +
                kFieldsAtOnce * divideUp(visibilityField(query.channels, query.isTinted ? 1 : 0) - kFirstShadowField,
                                         kFieldsAtOnce)),
        position_(load(query.position, i)),
        normal_(load(query.normal, i)),
        litNormal_(load(query.litNormal, i)),
        x_(clamp((pixel.x - grid.corner.x) * (1 / grid.cellSize) - 0.5F, 0.0F, float(grid.columns - 1))),
        y_(clamp((pixel.y - grid.corner.y) * (1 / grid.cellSize) - 0.5F, 0.0F, float(grid.rows - 1))) {
    for (Side& side : sides_) {
      side.weight = side.total = 0.0F;
      for (int field = 0; field < fields_; ++field) side.values[field] = 0.0F;
    }
  }

  [[nodiscard]] HWY_INLINE Float weight() const { return sides_[0].weight + sides_[1].weight; }

  [[nodiscard]] HWY_INLINE Mask isBlurredBy(float pixels) const {
    return sides_[0].values[kCameraBlurField] + sides_[1].values[kCameraBlurField] >=
           (sides_[0].total + sides_[1].total) * pixels;
  }

  /// Adds the records within `reach` cells of each of `lanes`, under a tent. Lanes that lie close together go at once.
  /// Cells come in one order for all, and others add exactly 0, so company changes no bit.
  HWY_INLINE void add(Mask lanes, float reach, float scale) {
    size_t count = 0;
    while (any(lanes)) {
      const float left = minOfLanes(select(lanes, x_, kEndless));
      const Mask nearLeft = lanes & (x_ <= left + 4);
      const float top = minOfLanes(select(nearLeft, y_, kEndless));
      const Mask group = nearLeft & (y_ <= top + 2);
      const float right = maxOfLanes(select(group, x_, 0.0F)), bottom = maxOfLanes(select(group, y_, 0.0F));
      const int firstColumn = std::max(int(left - reach + 1), 0),
                lastColumn = std::min(int(right + reach), grid_.columns - 1);
      for (int row = std::max(int(top - reach + 1), 0); row <= std::min(int(bottom + reach), grid_.rows - 1); ++row) {
        const Float down = select(group, max(reach - abs(y_ - float(row)), 0.0F) * scale, 0.0F);
        for (int column = firstColumn; column <= lastColumn; ++column) {
          const Float tent = down * max(reach - abs(x_ - float(column)), 0.0F);
          const bool isNear = any(tent > 0.0F);
          for (auto [i, end] = grid_.recordsIn(row, column, column); i < end; ++i) {
            waiting_[count].record = &grid_.records[i];
            waiting_[count].tent = tent;
            count += size_t(isNear);
            if (count == waiting_.size()) addWaiting(std::exchange(count, 0));
          }
        }
      }
      lanes = lanes & !group;
    }
    if (count > 0) addWaiting(count);
  }

  HWY_INLINE void write(int i, IncidentSides& light, RecordMatch& match) const {
    for (int index = 0; index < 2; ++index) {
      const Side &own = sides_[index], &other = sides_[1 - index];
      const Mask hasOwn = own.total > 0.0F;
      const Float perTotal = 1.0F / max(select(hasOwn, own.total, other.total), 1e-30F);
      const auto valueOf = [&](int field) HWY_ATTR { return select(hasOwn, own.values[field], other.values[field]); };
      const auto put = [&](int field, Column& to) HWY_ATTR { store(valueOf(field) * perTotal, &to[i]); };
      for (int axis = 0; axis < 3; ++axis) {
        put(kDiffuseField + axis, light[index].diffuse[axis]);
        put(kReflectionField + axis, light[index].reflection[axis]);
      }
      put(kOpennessField, light[index].openness);
      put(kReflectionOpennessField, light[index].reflectionOpenness);
      light[index].isTinted = components_ > 1;
      for (int channel = 0; channel < channels_; ++channel) {
        const Float trust = max(valueOf(trustField(channel)), 1e-30F);
        for (int component = 0; component < components_; ++component) {
          store(valueOf(visibilityField(channel, component)) / trust, &light[index].visibility[component][channel][i]);
        }
      }
    }
    store(weight(), &match.weight[i]);
    store(sides_[0].values[kDetailField] + sides_[1].values[kDetailField], &match.detail[i]);
  }

 private:
  struct Side {
    Float weight, total;
    std::array<Float, kFieldCount> values;
  };

  struct Candidate {
    const Record* record;
    Float tent;
    // Negative in the lanes that it faces away from.
    Float own, used, turned;
  };

  /// The twin of Record::affinity.
  HWY_INLINE void weigh(Candidate& candidate) const {
    // Another material's reflection may be of another roughness.
    constexpr float kOtherMaterial = 0.05F;
    const Record& record = *candidate.record;
    const Float3 offset = position_ - broadcast(record.position), normal = broadcast(record.normal);
    const Float off =
        dot(normal, offset) / fma(sqrt(dot(offset, offset)), kPlaneSlope, kPlaneTolerance * record.spacing);
    const Float cosine = dot(normal, normal_), far = fma(off, off, 1.0F);
    const Float weight = candidate.tent * fma(cosine * cosine, cosine * cosine, kLeastNormalWeight) / (far * far);
    const Float sign = select(cosine < 0.0F, Float(-1.0F), 1.0F);
    const Float turn = max(fma(sign, dot(broadcast(record.gradient), litNormal_), 1.0F), 0.0F);
    candidate.own = select(weight > 0.0F, weight * sign, 0.0F);
    candidate.used = candidate.own * (record.shader == shader_ ? 1 : kOtherMaterial);
    candidate.turned = select(weight > 0.0F, candidate.used * turn, 0.0F);
  }

  /// A few fields at a time, so that their sums stay in registers.
  template <int kCount>
  static HWY_INLINE void addFields(std::span<const Candidate> candidates, Float Candidate::*weight, float sign,
                                   int first, Side& side) {
    std::array<Float, kCount> sums;
    for (int i = 0; i < kCount; ++i) sums[i] = side.values[first + i];
    for (const Candidate& candidate : candidates) {
      const Float counted = max(candidate.*weight * sign, 0.0F);
      const float* const values = &candidate.record->values[first];
      for (int i = 0; i < kCount; ++i) sums[i] = fma(counted, values[i], sums[i]);
    }
    for (int i = 0; i < kCount; ++i) side.values[first + i] = sums[i];
  }

  /// A record counts for the side that faces as it does.
  HWY_NOINLINE void addWaiting(size_t count) {
    const std::span candidates = std::span(waiting_).first(count);
    Range all;
    for (Candidate& candidate : candidates) {
      weigh(candidate);
      all.include(candidate.own);
    }
    for (int index = 0; index < 2; ++index) {
      if (!any(index == 0 ? all.high > 0.0F : all.low < 0.0F)) continue;
      const float sign = index == 0 ? 1 : -1;
      Side& side = sides_[index];
      Float weight = side.weight, total = side.total;
      for (const Candidate& candidate : candidates) {
        weight = weight + max(candidate.own * sign, 0.0F);
        total = total + max(candidate.used * sign, 0.0F);
      }
      side.weight = weight;
      side.total = total;
      addFields<kOpennessField>(candidates, &Candidate::turned, sign, kDiffuseField, side);
      addFields<kFirstShadowField - kOpennessField>(candidates, &Candidate::used, sign, kOpennessField, side);
      for (int field = kFirstShadowField; field < fields_; field += kFieldsAtOnce) {
        addFields<kFieldsAtOnce>(candidates, &Candidate::used, sign, field, side);
      }
    }
  }

  const RecordGrid& grid_;
  const Shader* shader_;
  int channels_, components_, fields_;
  Float3 position_, normal_, litNormal_;
  Float x_, y_;
  std::array<Side, 2> sides_;
  std::array<Candidate, 32> waiting_;
};

}  // namespace

void lookUpRecords(const RecordGrid& grid, const TraceView& view, const RecordQuery& query, IncidentSides& light,
                   RecordMatch& match) {
  constexpr float kWideBlur = 3, kWideReach = 2.5F;
  for (int i = 0; i < query.count; i += kLanes) {
    const Float3 position = load(query.position, i), pixel = project(view, view.toRaster(), position);
    store(pixel, match.pixel, i);
    RecordSum sum(grid, query, pixel, i);
    const Mask lanes = firstLanes(query.count - i);
    sum.add(lanes, 1, 1);
    // Wide blur may reveal a point that no record is near. Farther ones count for so little that it stays unmatched.
    if (const Mask unmatched = lanes & (sum.weight() < kMatchedWeight); any(unmatched)) {
      const float wide = kWideBlur * grid.cellSize;
      const Mask mayShow = sum.isBlurredBy(wide) | (cameraBlurOf(view, position, pixel.z) > wide);
      sum.add(unmatched & mayShow, kWideReach, kMatchedWeight / 16);
    }
    sum.write(i, light, match);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(lookUpRecords);

void lookUpRecords(const RecordGrid& grid, const TraceView& view, const RecordQuery& query, IncidentSides& light,
                   RecordMatch& match) {
  HWY_DYNAMIC_DISPATCH(lookUpRecords)(grid, view, query, light, match);
}

}  // namespace olema
#endif

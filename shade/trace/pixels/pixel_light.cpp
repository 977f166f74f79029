// Interpolates a PixelLight's samples at a vector of shading points.
#include "shade/trace/pixels/pixel_light.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shade/trace/pixels/pixel_light.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/fours-inl.h"
#include "shade/expression/maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

using PixelSample = PixelLight::Sample;
using PixelSamples = ProbeSamples<PixelSample>;

/// The four probes round a point in each lane.
struct ProbeSquare {
  HWY_INLINE ProbeSquare(const DepthMap& depths, const Float3& pixel) : columns(depths.columns) {
    const Float x = fma(pixel.x, 1 / depths.spacing, -0.5F), y = fma(pixel.y, 1 / depths.spacing, -0.5F);
    inView = (pixel.z > 0.0F) & (x > -2.0F) & (x < float(columns + 1)) & (y > -2.0F) & (y < float(depths.rows + 1));
    const Float left = clamp(floor(select(inView, x, 0.0F)), 0.0F, float(columns - 2));
    const Float top = clamp(floor(select(inView, y, 0.0F)), 0.0F, float(depths.rows - 2));
    first = roundToInt(top) * columns + roundToInt(left);
    // The rasterizer interpolates these values again, so this step is kept narrower than bilinear.
    across = smoothstep((x - left + 0.02F) * (1 / 1.04F));
    down = smoothstep((y - top + 0.02F) * (1 / 1.04F));
  }

  [[nodiscard]] HWY_INLINE Int probe(int corner) const { return first + (corner / 2 * columns + corner % 2); }
  [[nodiscard]] HWY_INLINE Float tent(int corner) const {
    return (corner & 1 ? across : 1.0F - across) * (corner & 2 ? down : 1.0F - down);
  }
  [[nodiscard]] HWY_INLINE Float deepest(const DepthMap& depths) const {
    const auto at = [&](int corner) HWY_ATTR { return gather(depths.depths.data(), probe(corner)); };
    return max(max(at(0), at(1)), max(at(2), at(3)));
  }

  int columns;
  Mask inView;
  Int first;
  Float across, down;
};

class PixelSum {
 public:
  HWY_INLINE PixelSum(const PixelSample& first, const RecordQuery& query, int i)
      : first_(first),
        channels_(query.channels),
        components_(query.isTinted ? 3 : 1),
        position_(load(query.position, i)),
        normal_(load(query.normal, i)) {
    for (Side& side : sides_) {
      side.weight = side.sharpness = side.openness = 0.0F;
      side.surfaces = grey(0.0F);
      for (int channel = 0; channel < channels_; ++channel) side.shadows[channel].fill(0.0F);
    }
  }

  /// The twin of ProbeSamples::forEachAround, for the list of samples that starts at `index` in each lane.
  HWY_INLINE void addList(Int index, Float tent) {
    for (Mask listed = index > PixelSample::kNone; any(listed); listed = index > PixelSample::kNone) {
      const Int words = max(index, 0) * int(sizeof(PixelSample) / sizeof(float));
      const FoursAt sample(words);
      Float4 place = sample.from(&first_.position.x), facing = sample.from(&first_.normal.x);
      const Float3 normal{facing.x, facing.y, facing.z};
      const Float off = dot(normal, position_ - Float3{place.x, place.y, place.z}) / (1.5F * place.w);
      const Float cosine = dot(normal, normal_), far = fma(off, off, 1.0F);
      const Float weight = tent * fma(cosine, cosine, kLeastNormalWeight) / (far * far);
      for (int side = 0; side < 2; ++side) {
        const Mask faces = listed & (side == 0 ? cosine >= 0.0F : cosine < 0.0F);
        if (any(faces)) add(sample, select(faces & (weight > 0.0F), weight, 0.0F), sides_[side]);
      }
      index = select(listed, bitsOf(facing.w), index);
    }
  }

  HWY_INLINE void blendInto(IncidentSides& sides, int i) const {
    for (int index = 0; index < 2; ++index) {
      const Side& side = sides_[index];
      if (!any(side.weight > 0.0F)) continue;
      const Float perWeight = 1.0F / max(side.weight, PixelSamples::kEnoughWeight);
      const auto blend = [&](Column& values, Float weighted, Float weight) HWY_ATTR {
        const Float value = load(&values[i]);
        store(select(weight > 0.0F, fma(weighted - value * weight, perWeight, value), value), &values[i]);
      };
      IncidentLight& light = sides[index];
      blend(light.reflection[0], side.surfaces.x, side.sharpness);
      blend(light.reflection[1], side.surfaces.y, side.sharpness);
      blend(light.reflection[2], side.surfaces.z, side.sharpness);
      blend(light.reflectionOpenness, side.openness, side.sharpness);
      for (int channel = 0; channel < channels_; ++channel) {
        for (int c = 0; c < components_; ++c) {
          blend(light.visibility[c][channel], side.shadows[channel][1 + c] * (1.0F / 255), side.shadows[channel][0]);
        }
      }
    }
  }

 private:
  struct Side {
    Float weight, sharpness, openness;
    Float3 surfaces;
    std::array<std::array<Float, 4>, kMaxShadowChannels> shadows;  ///< As a Shadow's bytes are.
  };

  HWY_INLINE void add(const FoursAt& sample, Float weight, Side& side) const {
    Float4 lobe = sample.from(&first_.surfaces.x), words = sample.from(&first_.reflectionSharpness);
    const Float sharp = weight * words.x;
    side.weight = side.weight + weight;
    side.sharpness = side.sharpness + sharp;
    side.surfaces = fma({lobe.x, lobe.y, lobe.z}, sharp, side.surfaces);
    side.openness = fma(lobe.w, sharp, side.openness);
    for (int channel = 0; channel < channels_; ++channel) {
      const int word = channel + 1;
      if (word % 4 == 0) words = sample.from(&first_.reflectionSharpness + word);
      const Int bytes = bitsOf(std::array{words.x, words.y, words.z, words.w}[word % 4]);
      const Float counted = weight * (1.0F / 255) * toFloat(bytes & 0xFF);
      std::array<Float, 4>& sums = side.shadows[channel];
      sums[0] = sums[0] + counted;
      for (int c = 1; c <= components_; ++c) sums[c] = fma(toFloat(bytes >> 8 * c & 0xFF), counted, sums[c]);
    }
  }

  const PixelSample& first_;
  int channels_, components_;
  Float3 position_, normal_;
  std::array<Side, 2> sides_;
};

}  // namespace

void refinePoints(const PixelSamples& samples, const Projection& projection, const DepthMap& depths,
                  const RecordQuery& query, const RecordMatch& match, IncidentSides& sides) {
  for (int i = 0; i < query.count; i += kLanes) {
    Mask lanes =
        firstLanes(query.count - i) & (abs(load(&match.detail[i])) > 0.0F) & (load(&match.weight[i]) >= kMatchedWeight);
    if (!any(lanes)) continue;
    const Float3 pixel = load(match.pixel, i);
    const ProbeSquare square(depths, pixel);
    // The twin of DepthMap::hides.
    const Float pixelSize =
        max(pixel.z * projection.perspective(), projection.leastDivisor()) * (1 / projection.focal());
    lanes = lanes & square.inView & !(fma(pixelSize, -2.0F, pixel.z) > square.deepest(depths));

    std::array<Int, 4> firsts;
    for (int corner = 0; corner < 4; ++corner) {
      firsts[corner] = select(lanes, gather(samples.firstAtProbe(), square.probe(corner)), PixelSample::kNone);
    }
    PixelSum sum(samples.all().front(), query, i);
    for (int corner = 0; corner < 4; ++corner) sum.addList(firsts[corner], square.tent(corner));
    sum.blendInto(sides, i);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {

HWY_EXPORT(refinePoints);

void PixelLight::refine(const TraceView& view, const DepthMap& depths, const RecordQuery& query,
                        const RecordMatch& match, IncidentSides& sides) const {
  if (samples_.all().empty()) return;
  HWY_DYNAMIC_DISPATCH(refinePoints)(samples_, view.projection(), depths, query, match, sides);
}

}  // namespace olema
#endif

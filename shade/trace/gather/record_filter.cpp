// An a-trous wavelet filter: the same 3 by 3 taps, twice as far apart at each step.
#include "shade/trace/gather/record_filter.h"

#include "core/four.h"

namespace olema {
namespace {

/// In cells.
constexpr int kWidestStep = 8;
constexpr size_t kRecordsFilteredAtOnce = 256;
constexpr float kMuchBrighter = 2;
/// Its square is still a float.
constexpr float kLongestReach = 1e18F;

struct FilteredLight {
  Four diffuse{};     ///< And the openness.
  Four reflection{};  ///< And its openness.
  Four gradient{};    ///< And 1, which sums the weights.
  Four hotLight{};    ///< Likewise.
};

float falloff(float squaredDistance, float reach) {
  const float fraction = reach * reach / (reach * reach + squaredDistance);
  return fraction * fraction;
}

/// Each step leaves less noise, so a difference is ever likelier to be true, as in the glow round a neon tube.
/// That holds for emitters, which rays are aimed at. In bounce light it may be a few lucky rays.
float likenessOf(const FilteredLight& first, const FilteredLight& second, int step, float emittedShare) {
  constexpr float kStrictness = 0.2F;
  if (step == 1 || emittedShare == 0) return 1;
  const float a = brightness(firstThree(first.diffuse)), b = brightness(firstThree(second.diffuse));
  const float difference = (a - b) / (std::min(a, b) + 1e-20F) * kStrictness * float(step) * emittedShare;
  return 1 / (1 + difference * difference);
}

float brightnessOf(const FilteredLight& light) { return brightness(firstThree(light.diffuse + light.hotLight)); }

/// A shelf or a partition may part two records of one wall.
bool areParted(RayCaster& caster, const Record& a, const Record& b, float time) {
  // Clear of a surface that bulges between them.
  const float lift = a.spacing / 4 + lengthOf(b.position - a.position) * (0.02F + lengthOf(b.normal - a.normal) / 4);
  const Vec3f from = a.position + a.normal * lift, way = b.position + b.normal * lift - from;
  return caster.transmittance({from, unit(way), time, lengthOf(way)}) == Vec3f(0);
}

/// It casts rays only at those whose light would plainly leak.
FilteredLight filterOne(const RecordGrid& grid, const RecordNeighbours& neighbours, std::span<const RecordBlur> blurs,
                        std::span<const FilteredLight> lights, uint32_t index, int step, RayCaster& caster,
                        float time) {
  const Record& own = grid.records[index];
  const RecordBlur& ownBlur = blurs[index];
  FilteredLight sum;
  float total = 0, glossTotal = 0;
  const float muchBrighter = kMuchBrighter * brightnessOf(lights[index]);
  neighbours.forEach(index, step, [&](uint32_t i, float weight) {
    const Record& other = grid.records[i];
    const FilteredLight& light = lights[i];
    const float squaredDistance = (other.position - own.position).length2();
    const float clearReach = std::min(ownBlur.clearReach, blurs[i].clearReach);
    if (weight * brightnessOf(light) > muchBrighter && squaredDistance > clearReach * clearReach &&
        areParted(caster, own, other, time)) {
      return;
    }
    sum.hotLight += light.hotLight * weight;

    const float reach = std::min(ownBlur.diffuseReach, blurs[i].diffuseReach);
    const float near =
        i == index ? 1
                   : weight * falloff(squaredDistance, std::min(reach, kLongestReach)) *
                         likenessOf(light, lights[index], step, std::max(ownBlur.emittedShare, blurs[i].emittedShare));
    if (near > 0) {
      // The gradient says how bright its light would be for this record's normal.
      const float turned = step > 1 ? std::max(1 + firstThree(light.gradient).dot(own.normal), 0.0F) : 1;
      sum.diffuse += light.diffuse * joined(Vec3f(near * turned), near);
      sum.gradient += light.gradient * std::abs(brightness(firstThree(light.diffuse)) * near);
      total += near;
    }

    if (other.shader != own.shader) return;
    const float glossReach = std::min(ownBlur.reflectionReach, blurs[i].reflectionReach);
    const float alike =
        weight * falloff(float((blurs[i].cell - ownBlur.cell).length2()), std::min(glossReach, kLongestReach));
    sum.reflection += light.reflection * alike;
    glossTotal += alike;
  });
  const Vec3f gradient = firstThree(sum.gradient) / (sum.gradient[3] + 1e-30F);
  return {sum.diffuse / total, sum.reflection / glossTotal, joined(gradient - own.normal * own.normal.dot(gradient), 1),
          sum.hotLight / sum.hotLight[3]};
}

}  // namespace

void filterRecords(const TraceContext& context, std::span<const RecordBlur> blurs, const RecordNeighbours& neighbours,
                   const ParallelFor& parallelFor, RecordGrid& grid) {
  const auto forEachRecord = [&](const auto& work) {
    parallelFor(int(blurs.size()), [&](int begin, int end) {
      for (int i = begin; i < end; ++i) work(i);
    });
  };
  std::vector<FilteredLight> lights(blurs.size()), next(blurs.size());
  forEachRecord([&](int i) {
    const Record& record = grid.records[i];
    lights[i] = {joined(record.color(kDiffuseField), record.values[kOpennessField]),
                 joined(record.color(kReflectionField), record.values[kReflectionOpennessField]),
                 joined(record.gradient, 1), joined(blurs[i].hotLight, 1)};
  });
  for (int step = 1; step <= kWidestStep; step *= 2) {
    const auto filterRun = [&](RayCaster& caster, size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) {
        next[i] = filterOne(grid, neighbours, blurs, lights, uint32_t(i), step, caster, context.now());
      }
    };
    context.forEachRun(blurs.size(), kRecordsFilteredAtOnce, parallelFor, filterRun);
    lights.swap(next);
  }
  forEachRecord([&](int i) {
    Record& record = grid.records[i];
    record.setColor(kDiffuseField, firstThree(lights[i].diffuse + lights[i].hotLight));
    record.values[kOpennessField] = lights[i].diffuse[3];
    record.setColor(kReflectionField, firstThree(lights[i].reflection));
    record.values[kReflectionOpennessField] = lights[i].reflection[3];
    record.gradient = firstThree(lights[i].gradient);
  });
}

}  // namespace olema

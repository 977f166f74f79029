// Light that has been traced where probes met surfaces, about a pixel apart, so that its cost does not grow with the
// number of vertices that share a pixel.
#pragma once

#include <vector>

#include "core/parallel_for.h"
#include "shade/trace/records/record_placement.h"

namespace olema {

/// What one lobe shows at one probe. A kernel reads its first fields in fours.
struct LobeSample {
  static constexpr int kNone = -1;

  Vec3f position;
  float pixelSize;
  Vec3f normal;
  int next = kNone;  ///< On another surface at the same probe.
  Vec3f surfaces{0};
  float openness = 0;
  const Shader* shader;
  int probe;
  float reach = 0;  ///< In probes: how far the noise of a blurred lobe may be averaged.
};

/// `Sample` is a LobeSample.
template <class Sample>
class ProbeSamples {
 public:
  /// Samples of other surfaces have less weight than this, and fade out.
  static constexpr float kEnoughWeight = 0.02F;

  /// Empties the runs. Then averages the noise away, by an a-trous filter of steps up to `widestStep`.
  void assign(const DepthMap& probes, std::vector<std::vector<Sample>>& runs, int widestStep,
              const ParallelFor& parallelFor) {
    size_t count = 0;
    for (const std::vector<Sample>& run : runs) count += run.size();
    if (count == 0) return;
    spacing_ = probes.spacing;
    columns_ = probes.columns;
    rows_ = probes.rows;
    firstAtProbe_.assign(probes.depths.size(), Sample::kNone);
    samples_.reserve(count);
    for (std::vector<Sample>& run : runs) {
      for (const Sample& sample : std::exchange(run, {})) {
        samples_.push_back(sample);
        samples_.back().next = std::exchange(firstAtProbe_[sample.probe], int(samples_.size()) - 1);
      }
    }
    for (int step = 1; step <= widestStep; step *= 2) filter(step, parallelFor);
  }

  [[nodiscard]] std::span<const Sample> all() const { return samples_; }
  /// For each probe, an index into those or `kNone`.
  [[nodiscard]] const int* firstAtProbe() const { return firstAtProbe_.data(); }

  /// Calls `visit(sample, weight, side)` for those round a point. `pixel` is as TraceView::project gives it.
  template <class Visit>
  void forEachAround(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, Visit visit) const {
    if (samples_.empty()) return;
    // The rasterizer interpolates these values again, so this step is kept narrower than bilinear.
    const float x = std::clamp(pixel.x / spacing_ - 0.5F, 0.0F, float(columns_ - 1));
    const float y = std::clamp(pixel.y / spacing_ - 0.5F, 0.0F, float(rows_ - 1));
    const int left = std::min(int(x), columns_ - 2), top = std::min(int(y), rows_ - 2);
    const float across = fade(-0.02F, 1.02F, x - float(left)), down = fade(-0.02F, 1.02F, y - float(top));
    for (int corner = 0; corner < 4; ++corner) {
      const float tent = (corner & 1 ? across : 1 - across) * (corner & 2 ? down : 1 - down);
      for (int i = firstAtProbe_[(top + corner / 2) * columns_ + left + corner % 2]; i != Sample::kNone;
           i = samples_[i].next) {
        const Sample& sample = samples_[i];
        const float off = sample.normal.dot(position - sample.position) / (1.5F * sample.pixelSize);
        const float cosine = sample.normal.dot(normal), near = 1 / (1 + off * off);
        const float weight = tent * near * near * (cosine * cosine + kLeastNormalWeight);
        if (weight > 0) visit(sample, weight, cosine < 0 ? 1 : 0);
      }
    }
  }

 private:
  [[nodiscard]] std::pair<Vec3f, float> meanAround(const Sample& own, int step) const {
    Vec3f surfaces = own.surfaces;
    float openness = own.openness, total = 1;
    for (int neighbour = 0; neighbour < 9; ++neighbour) {
      const Imath::V2i offset = Imath::V2i(neighbour % 3 - 1, neighbour / 3 - 1) * step;
      const int column = own.probe % columns_ + offset.x, row = own.probe / columns_ + offset.y;
      if (neighbour == 4 || column < 0 || column >= columns_ || row < 0 || row >= rows_) continue;
      for (int i = firstAtProbe_[row * columns_ + column]; i != Sample::kNone; i = samples_[i].next) {
        const Sample& other = samples_[i];
        const float off = own.normal.dot(other.position - own.position) / (2 * float(step) * own.pixelSize);
        if (other.shader != own.shader || other.reach == 0 || !(std::abs(off) < 1)) continue;
        const float reach = std::min(own.reach, other.reach),
                    near = 1 / (1 + float(offset.length2()) / (reach * reach));
        surfaces += other.surfaces * (near * near);
        openness += other.openness * near * near;
        total += near * near;
      }
    }
    return {surfaces / total, openness / total};
  }

  void filter(int step, const ParallelFor& parallelFor) {
    std::vector<Sample*> noisy;
    for (Sample& sample : samples_) {
      if (sample.reach > 0.6F * float(step)) noisy.push_back(&sample);
    }
    std::vector<std::pair<Vec3f, float>> means(noisy.size());
    parallelFor(int(noisy.size()), [&](int begin, int end) {
      for (int i = begin; i < end; ++i) means[i] = meanAround(*noisy[i], step);
    });
    for (size_t i = 0; i < noisy.size(); ++i) std::tie(noisy[i]->surfaces, noisy[i]->openness) = means[i];
  }

  float spacing_ = 1;
  int columns_ = 0, rows_ = 0;
  std::vector<int> firstAtProbe_;
  std::vector<Sample> samples_;
};

}  // namespace olema

// Light that has been traced where probes met surfaces, about a pixel apart, so that its cost does not grow with the
// number of vertices that share a pixel.
#pragma once

#include <memory>
#include <vector>

#include "core/four.h"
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
    std::vector<size_t> firsts{0};
    for (const std::vector<Sample>& run : runs) firsts.push_back(firsts.back() + run.size());
    count_ = firsts.back();
    if (count_ == 0) return;
    spacing_ = probes.spacing;
    columns_ = probes.columns;
    rows_ = probes.rows;
    // Left unwritten, so that all threads share the fetching of its pages.
    samples_.reset(static_cast<Sample*>(::operator new(count_ * sizeof(Sample))));
    std::vector<int> links(count_);
    std::vector<float> reaches(runs.size());
    parallelFor(int(runs.size()), [&](int begin, int end) {
      for (int run = begin; run < end; ++run) {
        for (size_t i = firsts[run]; const Sample& sample : std::exchange(runs[run], {})) {
          links[i] = sample.probe;
          std::construct_at(&samples_[i++], sample);
          reaches[run] = std::max(reaches[run], sample.reach);
        }
      }
    });
    firstAtProbe_.assign(probes.depths.size(), Sample::kNone);
    for (int i = 0; i < int(count_); ++i) links[i] = std::exchange(firstAtProbe_[links[i]], i);
    forEach(parallelFor, [&](int i) { samples_[i].next = links[i]; });

    const auto means = std::make_unique_for_overwrite<Four[]>(count_);
    const float widestReach = std::ranges::max(reaches);
    for (int step = 1; step <= widestStep && isNoisyAt(widestReach, step); step *= 2) {
      forEach(parallelFor, [&](int i) {
        if (isNoisyAt(samples_[i].reach, step)) means[i] = meanAround(samples_[i], step);
      });
      forEach(parallelFor, [&](int i) {
        if (!isNoisyAt(samples_[i].reach, step)) return;
        samples_[i].surfaces = firstThree(means[i]);
        samples_[i].openness = means[i][3];
      });
    }
  }

  [[nodiscard]] std::span<const Sample> all() const { return {samples_.get(), count_}; }
  /// For each probe, an index into those or `kNone`.
  [[nodiscard]] const int* firstAtProbe() const { return firstAtProbe_.data(); }

  /// Calls `visit(sample, weight, side)` for those round a point. `pixel` is as TraceView::project gives it.
  template <class Visit>
  void forEachAround(const Vec3f& position, const Vec3f& normal, const Vec3f& pixel, Visit visit) const {
    if (count_ == 0) return;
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
  struct Free {
    void operator()(Sample* samples) const { ::operator delete(samples); }
  };

  static bool isNoisyAt(float reach, int step) { return reach > 0.6F * float(step); }

  template <class Work>
  void forEach(const ParallelFor& parallelFor, Work work) const {
    parallelFor(int(count_), [&](int begin, int end) {
      for (int i = begin; i < end; ++i) work(i);
    });
  }

  /// Of `surfaces` and `openness`.
  [[nodiscard]] Four meanAround(const Sample& own, int step) const {
    const int ownColumn = own.probe % columns_, ownRow = own.probe / columns_;
    const float thickness = 2 * float(step) * own.pixelSize;
    Four sum = joined(own.surfaces, own.openness);
    float total = 1;
#pragma GCC unroll 9
    for (int neighbour = 0; neighbour < 9; ++neighbour) {
      const Imath::V2i offset = Imath::V2i(neighbour % 3 - 1, neighbour / 3 - 1) * step;
      const int column = ownColumn + offset.x, row = ownRow + offset.y;
      if (neighbour == 4 || column < 0 || column >= columns_ || row < 0 || row >= rows_) continue;
      for (int i = firstAtProbe_[row * columns_ + column]; i != Sample::kNone; i = samples_[i].next) {
        const Sample& other = samples_[i];
        if (other.shader != own.shader || other.reach == 0) continue;
        if (!(std::abs(own.normal.dot(other.position - own.position)) < thickness)) continue;
        const float reach = std::min(std::min(own.reach, other.reach), 1e6F);
        const float near = reach * reach / (reach * reach + float(offset.length2()));
        sum += joined(other.surfaces, other.openness) * (near * near);
        total += near * near;
      }
    }
    return sum / total;
  }

  float spacing_ = 1;
  int columns_ = 0, rows_ = 0;
  std::vector<int> firstAtProbe_;
  std::unique_ptr<Sample[], Free> samples_;
  size_t count_ = 0;
};

}  // namespace olema

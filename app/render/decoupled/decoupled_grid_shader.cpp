// Decoupled sampling (Ragan-Kelley et al. 2011), and the supersampling that it is measured against. In place of a
// colour, a hit holds its patch and its place on that patch's shading grid. Once visibility is settled, each sample
// takes its colour from the grid's points round it, which are shaded when they are first asked for.
#include <bit>

#include "app/render/decoupled/point_shader.h"
#include "app/render/grid_shader.h"
#include "app/render/regions.h"
#include "shade/decoupled/shading_cache.h"
#include "tessellate/decoupled/shading_grid.h"
#include "tessellate/dice/grid_patches.h"

namespace olema {
namespace {

/// A patch and a side, as the bits of a normal float, which a kernel leaves alone since it is the same at all corners.
/// It settles ties between coincident surfaces, so it starts with what does not depend on the order of drawing.
struct PatchCode {
  static constexpr int kPatchBits = 22, kInstanceBits = 6;
  static constexpr uint32_t kNormal = 1U << 29;

  static float of(int instance, int patch, bool back) {
    if (patch >= 1 << kPatchBits) throw std::bad_alloc();
    return std::bit_cast<float>(kNormal | uint32_t((instance % (1 << kInstanceBits)) << kPatchBits | patch) << 1 |
                                uint32_t{back});
  }
  static int patchOf(float code) { return int(std::bit_cast<uint32_t>(code) >> 1 & ((1 << kPatchBits) - 1)); }
  static int sideOf(float code) { return int(std::bit_cast<uint32_t>(code) & 1); }
};

Rgba mix(const Rgba& from, const Rgba& to, float fraction) {
  const auto each = [&](float Rgba::*channel) { return from.*channel + (to.*channel - from.*channel) * fraction; };
  return {each(&Rgba::r), each(&Rgba::g), each(&Rgba::b), each(&Rgba::a)};
}

class DecoupledGridShader final : public GridShader {
 public:
  explicit DecoupledGridShader(const PreparedFrame& frame)
      : frame_(frame), settings_(frame.scene().render), shader_(frame), cache_(settings_.shadingCache.size) {}

  void start(Subject subject, const SamplePattern& pattern) override {
    subject_ = subject;
    pattern_ = &pattern;
    cache_.clear();
    kept_.clear();
  }

  void shade(GridSlot& slot, const SurfaceInputs& also) const override {
    const KeptPatches::Contents contents = shader_.contentsFor(slot.batch.instance);
    slot.points = &slot.dicer.shadingPoints(contents.atVertices() | also);
    slot.paths.resize(contents.paths ? slot.instance->placings().size() : 0);
    for (int key = 0; key < int(slot.paths.size()); ++key) {
      transformPoints(slot.instance->rasterToWorld()[key], slot.grid->unwarpedKey(key), slot.points->count,
                      slot.paths[key]);
    }
    const Shader& shader = frame_.shaderOf(slot.batch.instance);
    slot.opaque = subject_ == Subject::kColors ? shader.isOpaque() : shader.material().uniformOpacity() == 1;
  }

  void prepareToRasterize(GridSlot& slot) override {
    const int instance = slot.batch.instance;
    Grid& grid = *slot.grid;
    kept_.addVertices(shader_.contentsFor(instance), *slot.points, slot.paths);
    forEachGridPatch(slot.batch.patches, [&](const Patch& /*patch*/, const GridPatch& place) {
      const Imath::V2i cells = shadingCellsOf(*slot.instance, grid, place);
      const int index = kept_.addPatch(instance, place, cells);
      const float front = PatchCode::of(instance, index, false), back = PatchCode::of(instance, index, true);
      const Vec2f perQuad = Vec2f(cells) / Vec2f(float(place.columns), float(place.rows));
      place.forEachVertex([&](int vertex, int column, int row) {
        grid.frontColors()[vertex] = {front, float(column) * perQuad.x, float(row) * perQuad.y, 1};
        grid.backColors()[vertex] = {back, float(column) * perQuad.x, float(row) * perQuad.y, 1};
      });
    });
    cache_.allowPoints(kept_.pointCount());
  }

  /// Opacity comes with colour, so these hits are shaded before it is known whether they stay visible.
  void drawLayers(GridSlot& slot, SampleBuffer& samples, Layers& layers) override {
    hits_.clear();
    frame_.rasterizer().draw(*slot.grid, {samples, samples.pixels(), &hits_}, slot.workStats.counters);
    layers.noteFolds(frame_.rasterizer(), *slot.grid, {samples, samples.pixels()}, nullptr);
    hitColors_.resize(hits_.size());
    for (size_t i = 0; i < hits_.size(); ++i) {
      request(hits_[i].fragment, samples, hits_[i].sample, {&hitColors_[i].r, 4});
    }
    endRound();
    for (size_t i = 0; i < hits_.size(); ++i) {
      const Rgba index{float(slot.batch.instance), 0, 0, hitColors_[i].a};
      layers.add(hits_[i], subject_ == Subject::kColors ? hitColors_[i] : index, samples);
    }
  }

  void finish(SampleBuffer& samples, const ImportanceMap* important, WorkStats& workStats) override {
    const int side = settings_.shadingCache.tileSide(samples.samplesPerPixel());
    for (const Rect& tile : cutEvenly(samples.pixels(), side, side)) {
      if (settings_.shadingCache.scope == ShadingCacheSettings::Scope::kTile) cache_.clear();
      for (int y = tile.y0; y < tile.y1; ++y) {
        for (int x = tile.x0; x < tile.x1; ++x) {
          if (important == nullptr || important->has(x, y)) requestPixel(samples, x, y);
        }
      }
      endRound();
    }
    workStats += std::exchange(shading_, {});
  }

 private:
  /// A hit that waits for its points.
  struct Waiting {
    std::span<float> color;
    std::array<int, 4> slots;  ///< Of the cache: the cell's corners, row by row.
    Vec2f inCell;
    int side;
  };

  void requestPixel(SampleBuffer& samples, int x, int y) {
    for (int row = 0, first = samples.indexOf(x, y, 0); row < samples.side(); ++row, first += samples.lineStride()) {
      for (int index = first; index < first + samples.side(); ++index) {
        StoredSample& sample = samples.data()[index];
        if (sample.inverseDepth <= samples.emptyInverseDepth()) continue;
        if (subject_ == Subject::kColors) {
          request(sample, samples, index, {&sample.r, 3});
        } else {
          sample.r = float(kept_[PatchCode::patchOf(sample.r)].instance);
        }
      }
    }
  }

  /// `color` is set by the end of the round.
  void request(const StoredSample& hit, const SampleBuffer& samples, int index, std::span<float> color) {
    const int patch = PatchCode::patchOf(hit.r);
    if (settings_.shading == RenderSettings::Shading::kSupersample) {
      requests_.push_back(ownViewOf({patch, {hit.g, hit.b}, int(waiting_.size())}, samples, index));
      waiting_.push_back({color, {}, {}, PatchCode::sideOf(hit.r)});
      return;
    }
    if (!cache_.roundHasRoomFor(4)) endRound();
    const KeptPatches::Patch& kept = kept_[patch];
    const int column = std::clamp(int(hit.g), 0, kept.cells.x - 1), row = std::clamp(int(hit.b), 0, kept.cells.y - 1);
    const auto slotOf = [&](int x, int y, float offset) {
      return cache_.use(kept.firstPoint + y * (kept.cells.x + 1) + x, [&](int slot) {
        requests_.push_back({patch, {float(x) + offset, float(y) + offset}, slot});
      });
    };
    Waiting& waiting = waiting_.emplace_back();
    waiting.color = color;
    waiting.side = PatchCode::sideOf(hit.r);
    if (settings_.interpolation == RenderSettings::Interpolation::kFlat) {
      waiting.slots.fill(slotOf(column, row, 0.5F));
      waiting.inCell = Vec2f(0);
    } else {
      waiting.slots = {slotOf(column, row, 0), slotOf(column + 1, row, 0), slotOf(column, row + 1, 0),
                       slotOf(column + 1, row + 1, 0)};
      waiting.inCell = {hit.g - float(column), hit.b - float(row)};
    }
  }

  [[nodiscard]] PointShader::Request ownViewOf(PointShader::Request request, const SampleBuffer& samples,
                                               int index) const {
    const int x = samples.pixelOf(index).x, y = samples.pixelOf(index).y;
    const Sample& sample = pattern_->at(x, y, samples.stratumOf(index));
    request.time = frame_.setup().projection.shutterFractionOf(sample.time, float(y) + float(sample.y) / kSubpixels);
    request.u = sample.u;
    request.v = sample.v;
    return request;
  }

  void endRound() {
    const bool cached = settings_.shading == RenderSettings::Shading::kDecoupled;
    const auto give = [](const Rgba& color, const Waiting& to) {
      to.color[0] = color.r;
      to.color[1] = color.g;
      to.color[2] = color.b;
      if (to.color.size() == 4) to.color[3] = color.a;
    };
    shader_.shade(kept_, requests_, shading_,
                  [&](std::span<const PointShader::Request> done, const Rgba* front, const Rgba* back) {
                    for (size_t i = 0; i < done.size(); ++i) {
                      if (cached) {
                        cache_[done[i].result] = {front[i], back[i]};
                      } else {
                        give(waiting_[done[i].result].side == 0 ? front[i] : back[i], waiting_[done[i].result]);
                      }
                    }
                  });
    for (const Waiting& each : std::span(waiting_).first(cached ? waiting_.size() : 0)) {
      const auto corner = [&](int which) -> const Rgba& { return cache_[each.slots[which]][each.side]; };
      give(mix(mix(corner(0), corner(1), each.inCell.x), mix(corner(2), corner(3), each.inCell.x), each.inCell.y),
           each);
    }
    requests_.clear();
    waiting_.clear();
    cache_.endRound();
  }

  const PreparedFrame& frame_;
  const RenderSettings& settings_;
  Subject subject_ = Subject::kColors;
  const SamplePattern* pattern_ = nullptr;
  KeptPatches kept_;
  PointShader shader_;
  ShadingCache cache_;
  std::vector<PointShader::Request> requests_;
  std::vector<Waiting> waiting_;
  std::vector<ListedHit> hits_;
  std::vector<Rgba> hitColors_;
  WorkStats shading_;
};

}  // namespace

std::unique_ptr<GridShader> makeDecoupledGridShader(const PreparedFrame& frame) {
  return std::make_unique<DecoupledGridShader>(frame);
}

}  // namespace olema

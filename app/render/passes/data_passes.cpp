#include "app/render/passes/data_passes.h"

#include <utility>

namespace olema {
namespace {

/// Near an outline a smooth normal may tip past the eye. It is tipped back, since turned round it would point inwards.
Vec3f facingTheEye(const Vec3f& normal, const Vec3f& ray) {
  constexpr float kMostTipped = 0.7F, kJustFacing = 1e-4F;
  const float away = normal.dot(ray);
  return away <= 0 ? normal : away > kMostTipped ? -normal : (normal - ray * (away + kJustFacing)).normalized();
}

}  // namespace

DataPasses::DataPasses(const PassFrames& frames)
    : frames_(frames), frame_(frames.finelyDiced()), rasterToWorld_(frame_.shot().worldToRaster(0).inverse()) {
  // In the order of `findColumns`.
  const auto reserve = [&](bool wanted, int count) {
    return std::exchange(valueCount_, valueCount_ + (wanted ? count : 0));
  };
  normal_ = reserve(frames.image().has(Pass::kNormal), 3);
  albedo_ = reserve(frames.image().has(Pass::kAlbedo), 3);
  uv_ = reserve(frames.image().has(Pass::kUv), 2);
  for (int i = 0; i < 2; ++i) followed_[i] = reserve(frames.neighbours()[i] != nullptr, 3);
  drawnAlike_ = reserve(frames.image().has(Pass::kVisibility), 2);
}

void DataPasses::start(const Rect& region) {
  region_ = region;
  buffer_.start(frame_, region,
                {valueCount_, [this](int instance) { return inputsFor(instance); },
                 [this](const DicedGrid& diced) { return findColumns(diced); },
                 [this](const Grid& grid, const CentreHit& hit, float* values) { finishHit(grid, hit, values); }});
}

void DataPasses::finishHit(const Grid& grid, const CentreHit& hit, float* values) const {
  for (int axis = 0; axis < 3 && hit.back && frames_.image().has(Pass::kNormal); ++axis) values[normal_ + axis] *= -1;
  for (int i = 0; i < 2 && drawnAlike_ < valueCount_; ++i) {
    values[drawnAlike_ + i] = float(frames_.neighbours()[i]->isDrawnAlike(grid, followedColumns_[i], hit));
  }
}

SurfaceInputs DataPasses::inputsFor(int instance) const {
  const ImageSettings& image = frames_.image();
  SurfaceInputs inputs = image.has(Pass::kAlbedo) ? frame_.shaderOf(instance).material().inputs() : SurfaceInputs();
  inputs.normal |= image.has(Pass::kNormal);
  inputs.uv |= image.has(Pass::kUv);
  for (const NeighbourFrame* other : frames_.neighbours()) {
    if (image.has(Pass::kVisibility)) inputs = inputs | other->opacityInputs(instance);
  }
  return inputs;
}

std::span<const Column* const> DataPasses::findColumns(const DicedGrid& diced) {
  columns_.clear();
  const auto add = [&](const auto& columns) {
    for (const Column& column : columns) columns_.push_back(&column);
  };
  if (frames_.image().has(Pass::kNormal)) add(diced.points.normal);
  if (frames_.image().has(Pass::kAlbedo)) {
    const Appearance appearance = frame_.shaderOf(diced.batch.instance).material().evaluate(diced.points, material_);
    for (int channel = 0; channel < 3; ++channel) {
      const auto [constant, varying] = appearance.baseColor[channel];
      for (int i = 0; i < diced.points.count; ++i) {
        albedoColumns_[channel][i] = std::max(varying ? (*varying)[i] : constant, 0.0F);
      }
    }
    add(albedoColumns_);
  }
  if (frames_.image().has(Pass::kUv)) add(diced.points.uv);
  for (int i = 0; i < 2; ++i) {
    if (frames_.neighbours()[i] == nullptr) continue;
    frames_.neighbours()[i]->follow(diced, sampler_, followedColumns_[i].positions);
    add(followedColumns_[i].positions);
    if (frames_.image().has(Pass::kVisibility)) {
      frames_.neighbours()[i]->findOpacity(diced, sampler_, followedColumns_[i]);
    }
  }
  return columns_;
}

template <class Visit>
void DataPasses::forEachPixel(Visit visit) const {
  size_t pixel = 0;
  for (int y = region_.y0; y < region_.y1; ++y) {
    for (int x = region_.x0; x < region_.x1; ++x) visit(pixel++, frame_.setup().projection.centreOf(x, y));
  }
}

template <class Value>
void DataPasses::fillEach(std::span<float> planes, Value value) const {
  const size_t area = region_.area();
  forEachPixel([&](size_t pixel, const Vec2f& place) {
    const auto channels = value(pixel, place);
    if constexpr (std::is_same_v<decltype(channels), const float>) {
      planes[pixel] = channels;
    } else {
      for (unsigned i = 0; i < channels.dimensions(); ++i) planes[i * area + pixel] = channels[int(i)];
    }
  });
}

template <class Vector>
Vector DataPasses::interpolated(size_t pixel, int first) const {
  Vector vector(0);
  if (buffer_.inverseDepth()[pixel] > 0) {
    std::copy_n(buffer_.valuesAt(pixel) + first, Vector::dimensions(), vector.getValue());
  }
  return vector;
}

/// In raster space.
Vec3f DataPasses::hitAt(size_t pixel, const Vec2f& place) const {
  return frame_.setup().projection.warp().pointAt(place, 1 / buffer_.inverseDepth()[pixel]);
}

Vec3d DataPasses::rayTo(size_t pixel, const Vec2f& place) const {
  const Projection& projection = frame_.setup().projection;
  const Vec3f hit = hitAt(pixel, place);
  Vec3d way;
  rasterToWorld_.multDirMatrix(
      Vec3d(hit.x * projection.perspective(), hit.y * projection.perspective(), hit.z - projection.setBack()), way);
  return way;
}

NeighbourFrame::Sighting DataPasses::follow(int neighbour, size_t pixel, const Vec2f& place) const {
  const NeighbourFrame& other = *frames_.neighbours()[neighbour];
  return buffer_.inverseDepth()[pixel] > 0 ? other.see(interpolated<Vec3f>(pixel, followed_[neighbour]))
                                           : other.seeBackdrop(place);
}

Vec2f DataPasses::flow(int neighbour, size_t pixel, const Vec2f& place) const {
  const NeighbourFrame::Sighting point = follow(neighbour, pixel, place);
  return point.inFront ? (point.place - place) / kSubpixels : Vec2f(0);
}

void DataPasses::fillVisibility(int neighbour, std::span<float> plane) {
  landings_.resize(plane.size());
  forEachPixel([&](size_t pixel, const Vec2f& place) {
    const int instance = buffer_.instanceAt(pixel);
    const bool isAlike = instance == SurfaceBuffer::kNothing || buffer_.valuesAt(pixel)[drawnAlike_ + neighbour] != 0;
    landings_[pixel] = {follow(neighbour, pixel, place), instance, isAlike};
    // Snapped, so that rounding cannot take what stands still across an outline.
    Vec2f& landed = landings_[pixel].sighting.place;
    landed = {std::rint(landed.x), std::rint(landed.y)};
  });
  visibility_.run(*frames_.neighbours()[neighbour], landings_, plane);
}

void DataPasses::fill(Pass pass, std::span<float> planes) {
  const std::vector<float>& inverseDepth = buffer_.inverseDepth();
  const auto fillHits = [&](auto otherwise, auto value) {
    fillEach(planes, [&](size_t i, const Vec2f& place) { return inverseDepth[i] > 0 ? value(i, place) : otherwise; });
  };
  switch (pass) {
    case Pass::kDepth:
      return fillHits(
          kFar, [&](size_t i, const Vec2f&) { return 1 / inverseDepth[i] - frame_.setup().projection.setBack(); });
    case Pass::kDistance:
      return fillHits(kFar, [&](size_t i, const Vec2f& place) { return float(rayTo(i, place).length()); });
    case Pass::kPosition:
      return fillHits(Vec3f(0),
                      [&](size_t i, const Vec2f& place) { return Vec3f(Vec3d(hitAt(i, place)) * rasterToWorld_); });
    case Pass::kNormal:
      return fillHits(Vec3f(0), [&](size_t i, const Vec2f& place) {
        return facingTheEye(interpolated<Vec3f>(i, normal_).normalized(), Vec3f(rayTo(i, place).normalized()));
      });
    case Pass::kAlbedo:
      return fillEach(planes, [&](size_t i, const Vec2f&) { return interpolated<Vec3f>(i, albedo_); });
    case Pass::kUv: return fillEach(planes, [&](size_t i, const Vec2f&) { return interpolated<Vec2f>(i, uv_); });
    case Pass::kFlow: return fillEach(planes, [&](size_t i, const Vec2f& place) { return flow(0, i, place); });
    case Pass::kBackflow: return fillEach(planes, [&](size_t i, const Vec2f& place) { return flow(1, i, place); });
    case Pass::kVisibility:
      fillVisibility(0, planes.first(region_.area()));
      return fillVisibility(1, planes.last(region_.area()));
    case Pass::kId:
      return fillHits(0.0F,
                      [&](size_t i, const Vec2f&) { return float(frame_.scene().objects[buffer_.instanceAt(i)].id); });
    case Pass::kSharp:
    case Pass::kCryptomatte: break;
  }
}

}  // namespace olema

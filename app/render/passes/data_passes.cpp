#include "app/render/passes/data_passes.h"

#include <utility>

namespace olema {

DataPasses::DataPasses(const PassFrames& frames)
    : frames_(frames), frame_(frames.finelyDiced()), rasterToWorld_(frame_.shot().worldToRaster(0).inverse()) {
  // In the order of `findColumns`.
  const auto reserve = [&](bool wanted, int count) {
    return std::exchange(valueCount_, valueCount_ + (wanted ? count : 0));
  };
  normal_ = reserve(frames.image().has(Pass::kNormal), 3);
  albedo_ = reserve(frames.image().has(Pass::kAlbedo), 3);
  uv_ = reserve(frames.image().has(Pass::kUv), 2);
  for (int i = 0; i < 2; ++i) {
    followed_[i] = reserve(frames.neighbours()[i] != nullptr, 3);
    sameSide_[i] = reserve(frames.image().has(Pass::kVisibility), 1);
  }
}

void DataPasses::draw(const Rect& region) {
  region_ = region;
  buffer_.draw(frame_, region,
               {valueCount_, [this](int instance) { return inputsFor(instance); },
                [this](const DicedGrid& diced) { return findColumns(diced); }});
}

SurfaceInputs DataPasses::inputsFor(int instance) const {
  const ImageSettings& image = frames_.image();
  SurfaceInputs inputs = image.has(Pass::kAlbedo) ? frame_.shaderOf(instance).material().inputs() : SurfaceInputs();
  inputs.normal |= image.has(Pass::kNormal);
  inputs.uv |= image.has(Pass::kUv);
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
    frames_.neighbours()[i]->follow(diced, sampler_, followedColumns_[i]);
    add(followedColumns_[i]);
    if (!frames_.image().has(Pass::kVisibility)) continue;
    Column& sameSide = sameSideColumns_[i];
    Column later;
    findFacing(diced, diced.grid.keys[0], sameSide);
    findFacing(diced, followedColumns_[i], later);
    for (int vertex = 0; vertex < diced.points.count; ++vertex) sameSide[vertex] *= later[vertex];
    columns_.push_back(&sameSide);
  }
  return columns_;
}

/// The cosine at which the eye sees each vertex's quad, at positions in raster space.
void DataPasses::findFacing(const DicedGrid& diced, const Column3& positions, Column& cosines) const {
  const float perFocal = 1 / (frame_.setup().projection.focal() * kSubpixels);
  const Vec3f toCamera(perFocal, perFocal, 1);
  std::array<Column3, 2> edges;
  diced.points.lattice->findSteps(positions, edges[0], edges[1]);
  for (int i = 0; i < diced.points.count; ++i) {
    const Vec3f normal = unit(pointOf(edges[0], i) * toCamera).cross(unit(pointOf(edges[1], i) * toCamera));
    cosines[i] = normal.dot(unit(pointOf(positions, i) * toCamera));
  }
}

template <class Value>
void DataPasses::fillEach(std::span<float> planes, Value value) const {
  const Imath::V2i centre = frame_.setup().projection.centre();
  const size_t area = region_.area();
  size_t pixel = 0;
  for (int y = region_.y0; y < region_.y1; ++y) {
    for (int x = region_.x0; x < region_.x1; ++x, ++pixel) {
      const auto channels =
          value(pixel, Vec3f((float(x - centre.x) + 0.5F) * kSubpixels, (float(y - centre.y) + 0.5F) * kSubpixels, 1));
      if constexpr (std::is_same_v<decltype(channels), const float>) {
        planes[pixel] = channels;
      } else {
        for (unsigned i = 0; i < channels.dimensions(); ++i) planes[i * area + pixel] = channels[int(i)];
      }
    }
  }
}

template <class Vector>
Vector DataPasses::interpolated(size_t pixel, int first) const {
  Vector vector(0);
  if (buffer_.inverseDepth()[pixel] > 0) {
    std::copy_n(buffer_.valuesAt(pixel) + first, Vector::dimensions(), vector.getValue());
  }
  return vector;
}

Vec3d DataPasses::fromEye(const Vec3f& ray) const {
  Vec3d way;
  rasterToWorld_.multDirMatrix(Vec3d(ray), way);
  return way;
}

DataPasses::Followed DataPasses::follow(int neighbour, size_t pixel, const Vec3f& ray) const {
  const bool hit = buffer_.inverseDepth()[pixel] > 0;
  const Vec3f point =
      hit ? interpolated<Vec3f>(pixel, followed_[neighbour]) : frames_.neighbours()[neighbour]->follow(ray);
  if (!(point.z > 0)) return {Vec2f(0), 0, false};
  return {(Vec2f(point.x, point.y) / point.z - Vec2f(ray.x, ray.y)) / kSubpixels, hit ? 1 / point.z : 0, true};
}

float DataPasses::visibility(int neighbour, size_t pixel, const Vec3f& ray) const {
  const Followed point = follow(neighbour, pixel, ray);
  const Vec2f from = Vec2f(ray.x, ray.y) / kSubpixels + Vec2f(frame_.setup().projection.centre());
  // Near an outline the lattice cannot tell which side shows, and depth decides.
  constexpr float kTurnedAway = -0.01F;
  const int instance = buffer_.instanceAt(pixel);
  if (instance != SurfaceBuffer::kNothing && buffer_.valuesAt(pixel)[sameSide_[neighbour]] < kTurnedAway) return 0;
  return point.inFront && frames_.neighbours()[neighbour]->shows(from + point.flow, point.inverseDepth, instance) ? 1
                                                                                                                  : 0;
}

void DataPasses::fill(Pass pass, std::span<float> planes) const {
  const std::vector<float>& inverseDepth = buffer_.inverseDepth();
  switch (pass) {
    case Pass::kDepth:
      return fillEach(planes, [&](size_t i, const Vec3f&) { return inverseDepth[i] > 0 ? 1 / inverseDepth[i] : kFar; });
    case Pass::kDistance:
      return fillEach(planes, [&](size_t i, const Vec3f& ray) {
        return inverseDepth[i] > 0 ? float(fromEye(ray).length() / inverseDepth[i]) : kFar;
      });
    case Pass::kPosition:
      return fillEach(planes, [&](size_t i, const Vec3f& ray) {
        return inverseDepth[i] > 0 ? Vec3f(rasterToWorld_.translation() + fromEye(ray) / inverseDepth[i]) : Vec3f(0);
      });
    case Pass::kNormal:
      return fillEach(planes, [&](size_t i, const Vec3f& ray) {
        const Vec3f normal = interpolated<Vec3f>(i, normal_).normalized();
        return fromEye(ray).dot(normal) > 0 ? -normal : normal;
      });
    case Pass::kAlbedo:
      return fillEach(planes, [&](size_t i, const Vec3f&) { return interpolated<Vec3f>(i, albedo_); });
    case Pass::kUv: return fillEach(planes, [&](size_t i, const Vec3f&) { return interpolated<Vec2f>(i, uv_); });
    case Pass::kFlow: return fillEach(planes, [&](size_t i, const Vec3f& ray) { return follow(0, i, ray).flow; });
    case Pass::kBackflow: return fillEach(planes, [&](size_t i, const Vec3f& ray) { return follow(1, i, ray).flow; });
    case Pass::kVisibility:
      return fillEach(planes,
                      [&](size_t i, const Vec3f& ray) { return Vec2f(visibility(0, i, ray), visibility(1, i, ray)); });
    case Pass::kId:
      return fillEach(planes, [&](size_t i, const Vec3f&) {
        return inverseDepth[i] > 0 ? float(frame_.scene().objects[buffer_.instanceAt(i)].id) : 0.0F;
      });
    case Pass::kSharp:
    case Pass::kCryptomatte: break;
  }
}

}  // namespace olema

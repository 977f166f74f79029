// Asks what a material is like at one point.
#pragma once

#include "shade/material/material_program.h"

namespace olema {

struct Spot {
  Vec2f uv{0.5F};
  std::array<Vec2f, 2> steps{Vec2f(1e-5F, 0), Vec2f(0, 1e-5F)};
  Vec3f color{1};
  float alpha = 1;
};

struct Look {
  Vec3f baseColor, emission, normal;
  float metallic, roughness, specular, opacity, occlusion;
};

/// The surface is the plane z = 0, facing +Z, whose x and y are u and v. The second uvs are the first, swapped.
inline void setSpot(SurfacePoints& points, int i, const Spot& spot) {
  const auto setPlaces = [i](auto& places, const Vec2f& uv) {
    for (int axis = 0; axis < 3; ++axis) {
      places.objectPosition[axis][i] = places.position[axis][i] = axis < 2 ? uv[axis] : 0;
    }
    for (int axis = 0; axis < 2; ++axis) places.uv[axis][i] = places.secondUv[1 - axis][i] = uv[axis];
  };
  setPlaces(points, spot.uv);
  for (int direction = 0; direction < 2; ++direction) setPlaces(points.steps[direction], spot.steps[direction]);
  for (int axis = 0; axis < 3; ++axis) {
    points.normal[axis][i] = axis == 2 ? 1 : 0;
    points.color[axis][i] = spot.color[axis];
  }
  points.alpha[i] = spot.alpha;
}

class MaterialProbe {
 public:
  explicit MaterialProbe(const Material& material) : program_(material, {}) {}

  [[nodiscard]] std::vector<Look> at(const std::vector<Spot>& spots) const {
    points_->count = int(spots.size());
    for (int i = 0; i < points_->count; ++i) setSpot(*points_, i, spots[i]);
    const Appearance a = program_.evaluate(*points_, *columns_);
    std::vector<Look> looks;
    for (int i = 0; i < points_->count; ++i) {
      const auto number = [i](const Parameter& p) { return p.varying ? (*p.varying)[i] : p.constant; };
      const auto color = [&](const auto& c) { return Vec3f(number(c[0]), number(c[1]), number(c[2])); };
      const Column3& normal = a.normal ? *a.normal : points_->normal;
      looks.push_back({color(a.baseColor),
                       color(a.emission),
                       {normal[0][i], normal[1][i], normal[2][i]},
                       number(a.metallic),
                       number(a.roughness),
                       number(a.specular),
                       number(a.opacity),
                       number(a.occlusion)});
    }
    return looks;
  }
  [[nodiscard]] Look at(const Spot& spot) const { return at(std::vector{spot}).front(); }
  [[nodiscard]] Look at(float u, float v) const { return at(Spot{{u, v}}); }

 private:
  MaterialProgram program_;
  std::unique_ptr<SurfacePoints> points_ = std::make_unique<SurfacePoints>();
  std::unique_ptr<MaterialProgram::Columns> columns_ = std::make_unique<MaterialProgram::Columns>();
};

}  // namespace olema

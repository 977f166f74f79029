// Points, bounds and shaders for the shading tests.
#pragma once

#include <memory>
#include <random>
#include <string>
#include <vector>

#include "shade/shader.h"
#include "tests/support/stage.h"

namespace olema {

inline void setPoint(Column3& columns, int i, const Vec3f& value) {
  for (int axis = 0; axis < 3; ++axis) columns[axis][i] = value[axis];
}

inline float uniform(std::mt19937& random, float low, float high) {
  return std::uniform_real_distribution<float>(low, high)(random);
}

inline Vec3f randomDirection(std::mt19937& random) {
  std::normal_distribution<float> normal;
  return Vec3f{normal(random), normal(random), normal(random)}.normalized();
}

/// Object positions lie between `low` and `high` on each axis.
inline std::unique_ptr<SurfacePoints> randomPoints(int count, float low = -2, float high = 2) {
  std::mt19937 random(count);
  auto points = std::make_unique<SurfacePoints>();
  points->count = count;
  for (int i = 0; i < count; ++i) {
    for (Column& column : points->objectPosition) column[i] = uniform(random, low, high);
    for (Column& column : points->uv) column[i] = uniform(random, 0, 1);
    for (Column& column : points->color) column[i] = uniform(random, 0, 1);
    setPoint(points->position, i, randomDirection(random) * uniform(random, 1, 5));
    setPoint(points->normal, i, randomDirection(random));
  }
  return points;
}

struct ShadedSides {
  std::vector<Rgba> front, back;

  bool operator==(const ShadedSides&) const = default;
};

inline Vec3d rgb(const Rgba& color) { return {color.r, color.g, color.b}; }

struct Surroundings {
  std::vector<Light> lights;
  ShadingContext context;
};

inline Shader shaderOf(const Material& material, const Surroundings& around) {
  EnvironmentCache environments;
  return {material, around.context, std::make_shared<LightRig>(around.lights, around.context.eye, environments)};
}

inline ShadedSides shade(const Material& material, const Surroundings& around, const SurfacePoints& points) {
  const std::vector<Rgba> room(points.count + kMaxLanes - 1);
  ShadedSides sides{room, room};
  shaderOf(material, around).shade(points, sides.front.data(), sides.back.data());
  sides.front.resize(points.count);
  sides.back.resize(points.count);
  return sides;
}

/// An expression's value at each point, shown as emission.
inline std::vector<Rgba> evaluate(const std::string& text, const SurfacePoints& points,
                                  const ShadingContext& context = {}) {
  return shade({.emission = expression(text)}, {{}, context}, points).front;
}

inline Vec3d valueOf(const std::string& text) { return rgb(evaluate(text, *randomPoints(1)).front()); }

}  // namespace olema

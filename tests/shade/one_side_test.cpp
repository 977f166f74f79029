// Rays find the light on one side of their hits, and leave the other side's unset.
#include <gtest/gtest.h>

#include <cstring>

#include "shade/shader.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

/// Of a point that faces +Z, lit and seen from one side. Every byte of the light that is not set is `unset`.
Rgba shadedHit(const Material& material, int side, int unset) {
  const double towards = side == 0 ? 1 : -1;
  const std::vector lights{Light{.power = Vec3f(3), .direction = Vec3d(0, 0.6, -0.8 * towards)}};
  EnvironmentCache environments;
  const Shader shader(MaterialProgram(material, {}),
                      std::make_shared<LightRig>(lights, Vec3d(0), environments, std::nullopt), true);
  const auto points = std::make_unique<SurfacePoints>();
  points->count = 1;
  setPoint(points->normal, 0, {0, 0, 1});
  Column3 eyes{};
  setPoint(eyes, 0, {0, 0, float(towards)});

  const auto light = std::make_unique<IncidentSides>();
  std::memset(static_cast<void*>(light->sides.data()), unset, sizeof light->sides);
  for (IncidentLight& each : light->sides) each.isTinted = false;
  IncidentLight& own = light->sides[side];
  setPoint(own.diffuse, 0, Vec3f(0));
  setPoint(own.reflection, 0, Vec3f(0));
  own.openness[0] = own.reflectionOpenness[0] = 0;
  own.setVisibility(0, 0, Vec3f(1));

  MaterialProgram::Columns columns;
  std::array<ColumnOf<Rgba>, 2> colors;
  shader.shadeHits(*points, shader.material().evaluate(*points, columns), *light, colors[0].data(), colors[1].data(),
                   eyes);
  return colors[side][0];
}

class OneSideOfAHit : public SimdTargetTest {};

TEST_P(OneSideOfAHit, IsLitWhateverTheOtherHolds) {
  constexpr int kNotANumber = 0xFF;
  for (const Material& material : {Material{.specular = 0}, Material{}, Material{.clearcoat = 1}}) {
    for (const int side : {0, 1}) {
      const Rgba wanted = shadedHit(material, side, 0);
      EXPECT_GT(wanted.g, 0.1);
      EXPECT_EQ(shadedHit(material, side, kNotANumber), wanted) << side;
    }
  }
}

OLEMA_ON_EVERY_TARGET(OneSideOfAHit);

}  // namespace
}  // namespace olema

// Materials under lights, against glTF's formulas in double precision and against the laws of reflection.
#include <cmath>

#include "tests/shade/fixtures.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using enum Light::Type;
using std::numbers::pi;

class Lighting : public SimdTargetTest {};

/// The BRDF of glTF's appendix B with KHR_materials_specular, for constant values, as the specification arranges it.
Vec3d brdf(const Material& material, const Vec3d& n, const Vec3d& v, const Vec3d& l) {
  const Vec3d base(material.baseColor.constant), h = (v + l).normalized();
  const double a2 = std::pow(material.roughness.constant.x, 4), nv = n.dot(v), nl = n.dot(l), nh = n.dot(h);
  const double distribution = a2 / (pi * std::pow(nh * nh * (a2 - 1) + 1, 2));
  const double visibility = 0.5 / (nl * std::sqrt(a2 + (1 - a2) * nv * nv) + nv * std::sqrt(a2 + (1 - a2) * nl * nl));
  const double schlick = std::pow(1 - v.dot(h), 5), layer = material.specular.constant.x * (0.04 + 0.96 * schlick);
  const Vec3d dielectric = base / pi * (1 - layer) + Vec3d(layer * distribution * visibility);
  const Vec3d metal = (base + (Vec3d(1) - base) * schlick) * distribution * visibility;
  return dielectric + (metal - dielectric) * double(material.metallic.constant.x);
}

/// What the side with the normal `n` reflects of one light that is not ambient.
Vec3d reflected(const Material& material, const Light& light, const Vec3d& eye, const Vec3d& position, const Vec3d& n) {
  const Vec3d offset = light.position - (eye + position);
  const Vec3d l = light.type == kDistant ? -light.direction : offset.normalized();
  if (n.dot(l) <= 0) return Vec3d(0);
  double strength = light.type == kDistant ? 1 : 1 / offset.length2();
  if (light.type == kSpot) {
    const double edge = std::cos(radians(light.cone / 2)), full = std::cos(radians(light.cone / 2 * (1 - light.blend)));
    const double t = std::clamp((-l.dot(light.direction) - edge) / (full - edge), 0.0, 1.0);
    strength *= t * t * (3 - 2 * t);
  }
  Vec3d v = -position.normalized();
  if (n.dot(v) < 0) v -= n * 2 * n.dot(v);
  return brdf(material, n, v, l) * Vec3d(light.power) * strength * n.dot(l);
}

Surroundings threeLights() {
  const Vec3d eye(1e6, 2, -3);
  return {.lights = {{.type = kDistant, .power = {2, 1, 0.5}, .direction = {0.6, -0.8, 0}},
                     {.type = kPoint, .power = {5, 9, 7}, .position = eye + Vec3d(1, 6, 0)},
                     {kSpot, {30, 20, 40}, eye + Vec3d(0, 0, 7), {0, 0, -1}, 50, 0.4F}},
          .context = {.eye = eye}};
}

/// Points whose normal is +Z, each seen from its own direction.
std::unique_ptr<SurfacePoints> seenFrom(const std::vector<Vec3d>& directions) {
  auto points = randomPoints(int(directions.size()));
  for (int i = 0; i < points->count; ++i) {
    setPoint(points->position, i, Vec3f(-directions[i]));
    setPoint(points->normal, i, {0, 0, 1});
  }
  return points;
}

Vec3d direction(double cosine, double turn) {
  const double sine = std::sqrt(1 - cosine * cosine);
  return {sine * std::cos(turn), sine * std::sin(turn), cosine};
}

Surroundings sunFrom(const Vec3d& toLight) { return {.lights = {{.type = kDistant, .direction = -toLight}}}; }

void expectClose(const Rgba& color, const Vec3d& wanted, double tolerance = 1e-4) {
  EXPECT_LE((rgb(color) - wanted).length(), tolerance * (wanted.length() + 0.01)) << rgb(color) << " for " << wanted;
  EXPECT_EQ(color.a, 1);
}

TEST_P(Lighting, BothSidesFollowGltfUnderEveryKindOfLight) {
  const auto points = randomPoints(301);
  const Vec3f base(0.9F, 0.5F, 0.1F), glow(0.1F, 0, 0.3F);
  Surroundings around = threeLights();
  for (; !around.lights.empty(); around.lights.pop_back()) {
    for (const Material& material : {Material{base, 0, 0.5F, 0, glow}, Material{base, 0, 0.3F, 1, glow},
                                     Material{base, 1, 0.2F, 0, glow}, Material{base, 0.4F, 1, 0.5F, glow}}) {
      const ShadedSides sides = shade(material, around, *points);
      for (int i = 0; i < points->count && !HasFailure(); ++i) {
        const Vec3d position(pointOf(points->position, i)), n = Vec3d(pointOf(points->normal, i)).normalized();
        Vec3d front(glow), back(glow);
        for (const Light& light : around.lights) {
          front += reflected(material, light, around.context.eye, position, n);
          back += reflected(material, light, around.context.eye, position, -n);
        }
        expectClose(sides.front[i], front, 3e-4);
        expectClose(sides.back[i], back, 3e-4);
      }
    }
  }
}

TEST_P(Lighting, AmbientLightGivesLambertItsColour) {
  const Surroundings around{.lights = {{kAmbient, {1, 0.5, 0}}, {kAmbient, {1, 0, 0.25}}}};
  for (const Rgba& color : shade({0.5F, 0, 0.5F, 0}, around, *randomPoints(50)).back) {
    expectClose(color, {1, 0.25, 0.125});
  }
}

TEST_P(Lighting, AmbientLightIsTheIntegralOfTheBrdf) {
  constexpr int kDirections = 20000;
  for (const Material& material : {Material{0.7F, 0, 0.4F}, Material{0.7F, 1, 0.6F}, Material{1, 0.5F, 1}}) {
    for (const double cosine : {1.0, 0.6, 0.3}) {
      Vec3d wanted(0);
      for (int i = 0; i < kDirections; ++i) {
        const Vec3d toLight = direction((i + 0.5) / kDirections, i * 2.39996323);
        wanted += brdf(material, {0, 0, 1}, direction(cosine, 0), toLight) * toLight.z * 2 * pi / double(kDirections);
      }
      expectClose(shade(material, {.lights = {{kAmbient}}}, *seenFrom({direction(cosine, 0)})).front[0], wanted, 0.02);
    }
  }
}

TEST_P(Lighting, AmbientReflectionRisesFromItsHeadOnValueAtGrazingAngles) {
  const auto points = seenFrom({direction(1, 0), direction(0.02, 0)});
  const Surroundings around{.lights = {{kAmbient}}};
  const ShadedSides plastic = shade({0, 0, 0.1F}, around, *points);
  expectClose(plastic.front[0], Vec3d(0.04), 0.01);
  EXPECT_GT(plastic.front[1].r, 0.5);
  expectClose(shade({Vec3f(1, 0.5, 0), 1, 0.1F}, around, *points).front[0], {1, 0.5, 0}, 0.01);
}

TEST_P(Lighting, ReflectionIsReciprocal) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const Material material{0.7F, uniform(random, 0, 1), uniform(random, 0.1F, 1)};
    const Vec3d a = direction(uniform(random, 0.05F, 1), trial), b = direction(uniform(random, 0.05F, 1), 0);
    const Rgba forward = shade(material, sunFrom(a), *seenFrom({b})).front[0];
    expectClose(forward, rgb(shade(material, sunFrom(b), *seenFrom({a})).front[0]) * a.z / b.z);
  }
}

TEST_P(Lighting, AWhiteMetalReflectsMostOfTheLightAndNoMore) {
  std::vector<Vec3d> hemisphere;
  hemisphere.reserve(kMaxPoints);
  for (int i = 0; i < kMaxPoints; ++i) hemisphere.push_back(direction((i + 0.5) / kMaxPoints, i * 2.39996323));
  const auto points = seenFrom(hemisphere);
  for (const double cosine : {1.0, 0.6, 0.3}) {
    const ShadedSides sides = shade({1, 1, 0.5F}, sunFrom(direction(cosine, 0)), *points);
    double leaving = 0;
    for (int i = 0; i < kMaxPoints; ++i) leaving += sides.front[i].r * hemisphere[i].z * 2 * pi / kMaxPoints;
    EXPECT_NEAR(leaving / cosine, 0.9, 0.1) << cosine;
  }
}

TEST_P(Lighting, SilhouettesHaveNoRim) {
  const auto points = seenFrom({direction(0.002, 1), direction(0, 1), direction(-0.002, 1)});
  const ShadedSides sides = shade({}, sunFrom(direction(0.7, 0)), *points);
  EXPECT_GT(sides.front[0].r, 0.1);
  for (const Rgba& color : sides.front) expectClose(color, rgb(sides.front[0]), 0.01);
}

TEST_P(Lighting, ASpotWithNoBlendHasAHardEdge) {
  const auto points = seenFrom({direction(1, 0), direction(1, 0)});
  setPoint(points->position, 0, {0.999F, 0, -1});
  setPoint(points->position, 1, {1.001F, 0, -1});
  const Surroundings around{.lights = {{kSpot, Vec3f(1), Vec3d(0), {0, 0, -1}, 90, 0}}};
  const ShadedSides sides = shade({1, 0, 1, 0}, around, *points);
  expectClose(sides.front[0], Vec3d(std::sqrt(0.5) / 2 / pi), 0.01);
  EXPECT_EQ(sides.front[1].r, 0);
}

TEST_P(Lighting, ExpressionsShadeAsTheirValuesDo) {
  const auto points = randomPoints(700);
  const Material varying{expression("Cd"), expression("uv.x"), expression("uv.y"), expression("Cd.g"),
                         expression("uv.x / 2")};
  const ShadedSides sides = shade(varying, threeLights(), *points);
  for (int i = 0; i < points->count; i += 53) {
    const float u = points->uv[0][i];
    const Material fixed{pointOf(points->color, i), u, points->uv[1][i], points->color[1][i], u / 2};
    const Rgba expected = shade(fixed, threeLights(), *points).front[i];
    for (float Rgba::*channel : {&Rgba::r, &Rgba::g, &Rgba::b, &Rgba::a}) {
      EXPECT_FLOAT_EQ(expected.*channel, sides.front[i].*channel);
    }
  }
}

TEST_P(Lighting, ColoursAreFiniteWhateverTheInput) {
  const auto points = randomPoints(40);
  setPoint(points->position, 0, Vec3f(0));
  setPoint(points->normal, 1, Vec3f(0));
  setPoint(points->normal, 2, Vec3f(NAN));
  setPoint(points->position, 3, Vec3f(1e30F));
  Surroundings around{.lights = {{kDistant, Vec3f(3e38F)}, {kAmbient, Vec3f(3e38F)}}};
  for (int pass = 0; pass < 2; ++pass) {
    for (const Material& material : {Material{3e38F, 0, 0, 0}, Material{3e38F, 7, 0, -1, -3e38F},
                                     Material{expression("sqrt(Po) / floor(Po.x)"), 0, expression("log(Po.y)")}}) {
      for (const Rgba& color : shade(material, around, *points).front) ASSERT_TRUE(std::isfinite(rgb(color).length()));
    }
    around.lights.push_back({kPoint, Vec3f(1e30F), Vec3d(0)});
  }
}

TEST_P(Lighting, ColoursDependOnNeitherTheTargetNorWhetherTheBackIsWanted) {
  const auto points = randomPoints(203);
  for (const Surroundings& around : {threeLights(), sunFrom(direction(0.3, 1))}) {
    for (const Material& material : {Material{.specular = 0}, Material{expression("0.5 + fbm(P - 1e6)"), 0.5F}}) {
      useSimdTarget(availableSimdTargets().front());
      const ShadedSides onBest = shade(material, around, *points);
      useSimdTarget(GetParam());
      EXPECT_EQ(shade(material, around, *points), onBest);
      std::vector<Rgba> front(points->count + kMaxLanes - 1);
      shaderOf(material, around).shade(*points, front.data(), nullptr);
      EXPECT_TRUE(std::equal(onBest.front.begin(), onBest.front.end(), front.begin()));
    }
  }
}

OLEMA_ON_EVERY_TARGET(Lighting);

/// The names of what a shader asks for. Also checks that it needs nothing else.
std::string needsOf(const Material& material, const Surroundings& around) {
  const Shader shader = shaderOf(material, around);
  const auto points = randomPoints(20);
  const ShadedSides whenAllFilled = shade(material, around, *points);
  std::string names;
  const auto note = [&](bool read, const char* name, auto& columns) {
    if (read) names += name;
    for (Column& column : columns) std::fill_n(column.begin(), read ? 0 : column.size(), NAN);
  };
  note(shader.inputs().objectPosition, "Po ", points->objectPosition);
  note(shader.inputs().position, "P ", points->position);
  note(shader.inputs().normal, "N ", points->normal);
  note(shader.inputs().uv, "uv ", points->uv);
  note(shader.inputs().color, "Cd ", points->color);
  EXPECT_EQ(shade(material, around, *points), whenAllFilled);
  return names + (shader.hasFineDetail() ? "fine" : "plain");
}

TEST(Shader, AsksForWhatItReadsAndNoMore) {
  Surroundings sun = sunFrom({0, 1, 0}), sky{.lights = {{kAmbient}}};

  EXPECT_EQ(needsOf({.specular = 0}, sun), "N plain");
  EXPECT_EQ(needsOf({.specular = 0}, sky), "plain");
  EXPECT_EQ(needsOf({.specular = 0}, threeLights()), "P N fine");
  EXPECT_EQ(needsOf({}, sun), "P N fine");
  EXPECT_EQ(needsOf({}, {}), "plain");
  EXPECT_EQ(needsOf({0, 0, 1, 0, 1}, threeLights()), "plain");
  EXPECT_EQ(needsOf({expression("Cd"), 0, expression("uv.x"), 0}, sky), "Cd plain");
  EXPECT_EQ(needsOf({.specular = 0, .emission = expression("Po * uv.x")}, sun), "Po N uv fine");
}

}  // namespace
}  // namespace olema

// The built-in functions, against their definitions in double precision.
#include <cmath>

#include "tests/shade/fixtures.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

using Point = const Vec3d&;

class Functions : public SimdTargetTest {};

/// The error is relative for values above 1.
template <class Oracle>
void expectMatch(const std::string& text, Oracle oracle, float low = -4, float high = 4, double tolerance = 1e-6) {
  const auto points = randomPoints(1000, low, high);
  const std::vector<Rgba> colors = evaluate(text, *points);
  for (int i = 0; i < points->count; ++i) {
    const Vec3d at(pointOf(points->objectPosition, i));
    const Vec3d wanted(oracle(at)), error = rgb(colors[i]) - wanted;
    ASSERT_LE(error.length(), 2 * tolerance * std::max(wanted.length(), 1.0)) << text << " at " << at;
  }
}

void expectEach(const std::string& name, double (*oracle)(double), float low, float high, double tolerance = 1e-6) {
  const auto byComponent = [&](Point p) { return Vec3d(oracle(p.x), oracle(p.y), oracle(p.z)); };
  expectMatch(name + "(Po)", byComponent, low, high, tolerance);
}

TEST_P(Functions, TrigonometryMatchesTheLibrary) {
  for (const float reach : {4.0F, 1e3F, 1e6F}) {
    expectEach("sin", std::sin, -reach, reach, 2e-7);
    expectEach("cos", std::cos, -reach, reach, 2e-7);
    expectEach("atan", std::atan, -reach, reach, 2e-7);
  }
  expectEach("tan", std::tan, -10, 10);
  expectEach("asin", std::asin, -1, 1);
  expectEach("acos", std::acos, -1, 1);
  expectMatch("atan(Po.y, Po.x)", [](Point p) { return std::atan2(p.y, p.x); });
  expectMatch("radians(Po)", [](Point p) { return p * std::numbers::pi / 180; });
  expectMatch("degrees(Po)", [](Point p) { return p * 180 / std::numbers::pi; });
}

TEST_P(Functions, WavesStayWithinOneForAnyAngle) {
  for (const float reach : {2.0F, 1e7F, 1e12F, 1e38F}) {
    for (const Rgba& color : evaluate("[sin(Po.x), cos(Po.y)]", *randomPoints(1000, -reach, reach))) {
      ASSERT_LE(std::max(std::abs(color.r), std::abs(color.g)), 1);
    }
  }
}

TEST_P(Functions, PowersAndLogarithmsMatchTheLibrary) {
  expectEach("exp", std::exp, -10, 10);
  expectEach("exp2", std::exp2, -200, 50, 2e-7);
  for (const float reach : {1e-20F, 3.0F, 1e30F}) {
    expectEach("log", std::log, 0, reach, 2e-7);
    expectEach("log2", std::log2, 0, reach, 2e-7);
  }
  expectEach("sqrt", std::sqrt, 0, 100);
  expectEach("sinh", std::sinh, -5, 5);
  expectEach("cosh", std::cosh, -5, 5);
  expectEach("tanh", std::tanh, -5, 5);
  expectEach("tanh", std::tanh, -500, 500);
  expectEach("asinh", std::asinh, -50, 50);
  expectEach("acosh", std::acosh, 1, 50);
  expectEach("atanh", std::atanh, -1, 1);
  expectMatch("inversesqrt(abs(Po.x))", [](Point p) { return 1 / std::sqrt(std::abs(p.x)); });
  expectMatch("pow(abs(Po.x), Po.y)", [](Point p) { return std::pow(std::abs(p.x), p.y); });
  expectMatch("[pow(Po.x, 5), pow(Po.y, -2), pow(Po.z, 0)]",
              [](Point p) { return Vec3d(std::pow(p.x, 5), std::pow(p.y, -2), 1); });
}

TEST_P(Functions, LandmarksAreExact) {
  EXPECT_EQ(valueOf("[sin(0), cos(0), sin(pi / 2)]"), Vec3d(0, 1, 1));
  EXPECT_EQ(valueOf("[exp(0), log(1), log2(1024)]"), Vec3d(1, 0, 10));
  EXPECT_EQ(valueOf("[pow(0, 2.2), pow(-3, 3), atan(0, 0)]"), Vec3d(0, -27, 0));
  EXPECT_EQ(valueOf("mod([7, -7, 9], 3)"), Vec3d(1, 2, 0));
  EXPECT_EQ(valueOf("roundEven([0.5, 1.5, -2.5])"), Vec3d(0, 2, -2));
  EXPECT_EQ(valueOf("[sign(0), step(1, 1), length(normalize([0, 0, 0])) + 5]"), Vec3d(0, 1, 5));
  EXPECT_EQ(valueOf("[any([0, -2, 0]), all([1, 0, 1]), all([1, -1])]"), Vec3d(1, 0, 1));
}

TEST_P(Functions, CommonOnesFollowGlsl) {
  expectEach("abs", std::abs, -4, 4);
  expectEach("floor", std::floor, -4, 4);
  expectEach("ceil", std::ceil, -4, 4);
  expectEach("trunc", std::trunc, -4, 4);
  expectEach("round", std::round, -4, 4);
  expectEach("roundEven", std::nearbyint, -4, 4);
  expectMatch("sign(Po.x)", [](Point p) { return std::copysign(1.0, p.x); });
  expectMatch("fract(Po.x)", [](Point p) { return p.x - std::floor(p.x); });
  expectMatch("mod(Po.x, Po.y)", [](Point p) { return p.x - p.y * std::floor(p.x / p.y); });
  expectMatch("min(Po.x, Po.y)", [](Point p) { return std::min(p.x, p.y); });
  expectMatch("max(Po.x, Po.y)", [](Point p) { return std::max(p.x, p.y); });
  expectMatch("clamp(Po.x, -1, 2)", [](Point p) { return std::clamp(p.x, -1.0, 2.0); });
  expectMatch("mix(Po.x, Po.y, Po.z / 4)", [](Point p) { return std::lerp(p.x, p.y, p.z / 4); });
  expectMatch("mix([1, 2, 3], 5, Po.x)", [](Point p) { return Vec3d(1, 2, 3) + Vec3d(4, 3, 2) * p.x; });
  expectMatch("step(Po.x, Po.y)", [](Point p) { return p.y < p.x ? 0.0 : 1.0; });
  expectMatch("fma(Po.x, Po.y, Po.z)", [](Point p) { return p.x * p.y + p.z; });
  expectMatch("Po.x * Po.y * Po.x - 3", [](Point p) { return p.x * p.y * p.x - 3; });
  expectMatch("smoothstep(-1, 3, Po.x)", [](Point p) {
    const double t = std::clamp((p.x + 1) / 4, 0.0, 1.0);
    return 3 * t * t - 2 * t * t * t;
  });
}

TEST_P(Functions, GeometricOnesFollowGlsl) {
  const Vec3d other(1, -2, 3);
  expectMatch("length(Po)", [](Point p) { return p.length(); });
  expectMatch("length(Po.xz)", [](Point p) { return std::hypot(p.x, p.z); });
  expectMatch("normalize(Po)", [](Point p) { return p.normalized(); });
  expectMatch("distance(Po, [1, -2, 3])", [&](Point p) { return (p - other).length(); });
  expectMatch("dot(Po, [1, -2, 3])", [&](Point p) { return p.dot(other); });
  expectMatch("cross(Po, [1, -2, 3])", [&](Point p) { return p.cross(other); });
  expectMatch("faceforward([1, -2, 3], Po, [0, 1, 0])", [&](Point p) { return p.y < 0 ? other : -other; });
  expectMatch("reflect(Po, [0, 1, 0])", [](Point p) { return Vec3d(p.x, -p.y, p.z); });
  const auto snell = [](Point p) {
    const Vec3d sideways = Vec3d(p.x, 0, p.z) / p.length() * 1.5;
    return sideways.length() > 1 ? Vec3d(0) : sideways - Vec3d(0, std::sqrt(1 - sideways.length2()), 0);
  };
  expectMatch("refract(normalize(Po), [0, 1, 0], 1.5)", snell, -4, 4, 1e-4);
}

TEST_P(Functions, CheckerAlternatesBetweenCellsAndIsSteadyOnTheirWalls) {
  expectMatch("checker(floor(Po) + 0.5)",
              [](Point p) { return double(int(std::floor(p.x) + std::floor(p.y) + std::floor(p.z)) & 1); });
  expectMatch("checker([0.5, 1 + Po.y * 1e-6])", [](Point) { return 1.0; });
}

struct Spread {
  double least = 1e9, most = -1e9, mean = 0, meanSquare = 0;
};

Spread spreadOf(const std::string& text) {
  Spread spread;
  for (const Rgba& color : evaluate(text, *randomPoints(kMaxPoints, -100, 100))) {
    spread = {std::min<double>(spread.least, color.r), std::max<double>(spread.most, color.r),
              spread.mean + color.r / kMaxPoints, spread.meanSquare + color.r * color.r / kMaxPoints};
  }
  return spread;
}

TEST_P(Functions, NoiseIsCentredAndUsesItsRange) {
  for (const char* text : {"noise(Po)", "noise(Po.xy)", "noise(Po.x * 9)", "fbm(Po)", "fbm(Po, 2.5, 1.9, -0.4)"}) {
    const Spread spread = spreadOf(text);
    EXPECT_NEAR(spread.mean, 0, 0.03) << text;
    EXPECT_NEAR(spread.most, 0.65, 0.35) << text;
    EXPECT_NEAR(spread.least, -0.65, 0.35) << text;
  }
}

TEST_P(Functions, NoiseIsUnrelatedToItsNeighbouringCells) {
  for (const char* shift : {"[2, 0, 0]", "[0, 2, 0]", "[0, 0, 2]", "256"}) {
    EXPECT_NEAR(spreadOf(std::string("noise(Po) * noise(Po + ") + shift + ")").mean, 0, 0.008) << shift;
  }
}

TEST_P(Functions, NoiseHasNoKinkAtCellWalls) {
  const std::string wall = "[floor(Po.x), Po.yz]", step = "[1 / 256, 0, 0]";
  const Spread bend =
      spreadOf("noise(" + wall + " + " + step + ") + noise(" + wall + " - " + step + ") - 2 * noise(" + wall + ")");
  EXPECT_LT(std::max(bend.most, -bend.least), 1e-5);
}

TEST_P(Functions, FbmStartsAsNoiseAndFadesOctavesIn) {
  EXPECT_EQ(spreadOf("fbm(Po, 1) - noise(Po)").meanSquare, 0);
  EXPECT_EQ(spreadOf("fbm(Po) - fbm(Po, 4, 2, 0.5)").meanSquare, 0);
  EXPECT_LT(spreadOf("fbm(Po, 2.01) - fbm(Po, 2)").meanSquare, 1e-6);
  EXPECT_GT(spreadOf("fbm(Po, 3) - fbm(Po, 2)").meanSquare, 1e-4);
}

TEST_P(Functions, VoronoiIsADistanceToOnePointInEachCell) {
  const Spread distance = spreadOf("voronoi(Po)");
  EXPECT_NEAR(distance.least, 0.1, 0.1);
  EXPECT_NEAR(distance.most, 0.95, 0.0501);
  // Points at a density of 1 fill balls of radius r round them, which seldom overlap while r is small.
  EXPECT_NEAR(spreadOf("voronoi(Po) < 0.3").mean, 4.0 / 3 * std::numbers::pi * 0.027, 0.03);
  EXPECT_NEAR(spreadOf("abs(voronoi(Po + [0.125, 0, 0]) - voronoi(Po))").most, 0.125, 1e-3);
}

OLEMA_ON_EVERY_TARGET(Functions);

}  // namespace
}  // namespace olema

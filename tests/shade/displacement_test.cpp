// Displacement: its bounds, and that a point's distance depends on that point alone.
#include <bit>

#include "shade/expression/functions.h"
#include "tests/shade/fixtures.h"
#include "tests/support/simd_targets.h"

namespace olema {
namespace {

class Displacements : public SimdTargetTest {};

template <class Choices>
const auto& pick(std::mt19937& random, const Choices& choices) {
  return choices[random() % std::size(choices)];
}

/// A number, made of every function and operator that there is.
std::string randomExpression(std::mt19937& random, int depth) {
  constexpr std::array kLeaves{"Po.x", "Po.y", "Po.z", "Po.x", "Po.y", "Po.z", "0", "1", "-0.7", "3", "40", "1e30"};
  constexpr std::array kOperators{"+", "-", "*", "/", "+", "*", "<", ">=", "==", "!=", "&&", "||"};
  if (depth == 0) return pick(random, kLeaves);
  const auto number = [&] { return randomExpression(random, random() % 4 == 0 ? 0 : depth - 1); };
  const auto list = [&](std::initializer_list<std::string> parts) {
    std::string text;
    for (const std::string& part : parts) text += part;
    return text;
  };
  const unsigned kind = random() % 10;
  if (kind < 3) return list({"(", number(), pick(random, kOperators), number(), ")"});
  if (kind == 3) return list({"(", number(), "?", number(), ":", number(), ")"});
  const Function function = pick(random, builtInFunctions());
  const bool vectors = function.name == "cross" || (function.name != "vec2" && random() % 3 == 0);
  const int count = function.name == "atan" ? 1 + int(random() % 2) : function.fewestArguments;
  std::string text(function.name);
  for (int i = 0; i < count; ++i) {
    text += i == 0 ? "(" : ",";
    text += vectors ? list({"[", number(), ",Po.y,", pick(random, kLeaves), "]"}) : number();
  }
  return text + ").x";
}

/// Never zero everywhere, so that there is always a displacement.
MaterialProgram displacedBy(const std::string& text) {
  return {{.displacement = expression("uv.x < 2 ? " + text + " : 1")}, {}};
}

std::vector<float> distancesOf(const MaterialProgram& material, const SurfacePoints& points) {
  Column distances;
  material.displacement()->evaluate(points, distances);
  return {distances.begin(), distances.begin() + points.count};
}

Interval randomInterval(std::mt19937& random, float width) {
  constexpr std::array kStarts{0.0F, -1.0F, 1.0F, 1.5707964F, 3e5F};
  const float start = random() % 4 == 0 ? pick(random, kStarts) : uniform(random, -4, 4);
  const float end = start + width * uniform(random, -1, 1);
  return {std::min(start, end), std::max(start, end)};
}

/// The corners of `box`, then points inside it.
void scatter(const std::array<Interval, 3>& box, std::mt19937& random, SurfacePoints& points) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = box[axis];
    for (int i = 0; i < points.count; ++i) {
      const float corner = (i >> axis & 1) != 0 ? high : low;
      points.objectPosition[axis][i] = i < 8 ? corner : std::clamp(uniform(random, low, high), low, high);
    }
  }
}

Interval boundOf(const std::string& text, Interval x, Interval y = {}, Interval z = {}) {
  return displacedBy(text).displacement()->bound({.objectPosition = {x, y, z}});
}

TEST_P(Displacements, BoundsHoldEveryValueOfRandomExpressions) {
  std::mt19937 random(1);
  const auto points = randomPoints(40);
  for (int trial = 0; trial < 2500; ++trial) {
    const std::string text = randomExpression(random, 1 + trial % 4);
    const MaterialProgram material = displacedBy(text);
    for (const float width : {0.0F, 1e-6F, 1e-3F, 0.05F, 1.0F, 8.0F, 1e20F}) {
      SurfaceBounds bounds;
      for (Interval& side : bounds.objectPosition) side = randomInterval(random, width);
      scatter(bounds.objectPosition, random, *points);
      const Interval bound = material.displacement()->bound(bounds);
      for (const float distance : distancesOf(material, *points)) {
        ASSERT_TRUE(std::isfinite(distance) && bound.contains(distance))
            << text << " gives " << distance << ", outside " << bound.low << " to " << bound.high << " near "
            << pointOf(points->objectPosition, 0) << " to " << pointOf(points->objectPosition, 7);
      }
    }
  }
}

TEST_P(Displacements, BoundsAreTight) {
  struct Case {
    std::string text;
    Interval x, wanted;
  };
  const std::vector<Case> cases{{"2 / (1 + 6 * Po.x * Po.x)", {-1, 0.5}, {2.0F / 7, 2}},
                                {"pow(Po.x, 4)", {-2, 1}, {0, 16}},
                                {"sin(Po.x)", {0.5, 1}, {std::sin(0.5F), std::sin(1.0F)}},
                                {"sin(Po.x)", {1, 3}, {std::sin(3.0F), 1}},
                                {"cos(Po.x)", {-4, -2}, {-1, std::cos(2.0F)}},
                                {"fract(Po.x)", {3.25, 3.5}, {0.25, 0.5}},
                                {"fract(Po.x)", {3.25, 4.5}, {0, 1}},
                                {"smoothstep(0, 2, Po.x)", {1, 9}, {0.5, 1}},
                                {"Po.x > 0 ? 1 / Po.x : 100", {1, 2}, {0.5, 1}},
                                {"clamp(1 / Po.x, -2, 3)", {-1, 1}, {-2, 3}},
                                {"5 + sqrt(Po.x)", {0, 4}, {5, 7}},
                                {"5 + sqrt(Po.x)", {-1, 4}, {0, 7}},
                                {"tanh(Po.x)", {0, 20}, {0, 1}},
                                {"fbm(Po)", {-50, 50}, {-1, 1}},
                                {"sin(Po.x)", Interval::everything(), {-1, 1}}};
  for (const auto& [text, x, wanted] : cases) {
    EXPECT_NEAR(boundOf(text, x).low, wanted.low, 1e-4) << text;
    EXPECT_NEAR(boundOf(text, x).high, wanted.high, 1e-4) << text;
  }
  const Interval small{0.3F, 0.301F};
  for (const char* text : {"noise(Po)", "fbm(Po)", "voronoi(Po)", "checker(Po)"}) {
    EXPECT_LT(boundOf(text, small, small, small).width(), 0.05) << text;
  }
}

TEST_P(Displacements, DistanceDependsOnNeitherLaneNorNeighboursNorWhatLiesPastTheEnd) {
  std::mt19937 random(2);
  const auto points = randomPoints(kMaxPoints), few = randomPoints(1);
  for (Column& column : few->objectPosition) {
    for (float& value : column) value = std::bit_cast<float>(uint32_t(random()) | (random() % 2 == 0 ? 0x7f800000 : 0));
  }
  few->count = 21;
  for (int i = 0; i < few->count; ++i) setPoint(few->objectPosition, i, pointOf(points->objectPosition, 51 * i));
  for (int trial = 0; trial < 100; ++trial) {
    const std::string text = randomExpression(random, 3);
    const MaterialProgram material = displacedBy(text);
    const std::vector<float> amongMany = distancesOf(material, *points), amongFew = distancesOf(material, *few);
    for (int i = 0; i < few->count; ++i) ASSERT_EQ(amongFew[i], amongMany[51 * i]) << text;
  }
}

TEST_P(Displacements, EveryTargetGivesExactlyTheSameDistances) {
  std::mt19937 random(3);
  const auto points = randomPoints(100);
  for (int trial = 0; trial < 400; ++trial) {
    const std::string text = randomExpression(random, 3);
    useSimdTarget(availableSimdTargets().front());
    const std::vector<float> onBest = distancesOf(displacedBy(text), *points);
    useSimdTarget(GetParam());
    ASSERT_EQ(distancesOf(displacedBy(text), *points), onBest) << text;
  }
}

OLEMA_ON_EVERY_TARGET(Displacements);

TEST(Displacement, ExistsUnlessItIsZero) {
  EXPECT_EQ(MaterialProgram({}, {}).displacement(), nullptr);
  EXPECT_EQ(MaterialProgram({.displacement = expression("time * noise(Po)")}, {}).displacement(), nullptr);
  const MaterialProgram raised({.displacement = 0.25F}, {});
  EXPECT_EQ(distancesOf(raised, *randomPoints(70)), std::vector(70, 0.25F));
  EXPECT_EQ(raised.displacement()->bound({}).low, 0.25F);
  EXPECT_EQ(raised.displacement()->bound({}).high, 0.25F);
}

TEST(Displacement, IsBoundedFromEachVariablesOwnRange) {
  const MaterialProgram material({.displacement = expression("P.y + N.z + uv.y + Cd.r")}, {.eye = {0, 1000, 0}});
  SurfaceBounds bounds;
  bounds.position[1] = {1, 2};
  bounds.normal[2] = {-1, 0};
  bounds.uv[1] = {10, 20};
  bounds.color[0] = {100, 200};
  EXPECT_EQ(material.displacement()->bound(bounds).low, 1110);
  EXPECT_EQ(material.displacement()->bound(bounds).high, 1222);
  const SurfaceInputs inputs = material.displacement()->inputs();
  EXPECT_TRUE(inputs.position && inputs.normal && inputs.uv && inputs.color && !inputs.objectPosition);
}

}  // namespace
}  // namespace olema

// The language's grammar, variables and errors.
#include <gmock/gmock.h>

#include "shade/expression/parser.h"
#include "tests/shade/fixtures.h"

namespace olema {
namespace {

using testing::HasSubstr;

std::string errorIn(const Material& material) {
  try {
    const MaterialProgram program(material, {});
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string errorIn(const std::string& text) { return errorIn({.baseColor = expression(text)}); }

Program compile(const std::string& text) {
  Graph graph;
  const MaterialValue source(text, {});
  TextureReader textures(SlotKind::kData, graph);
  return graph.compile({parseExpression(source, {}, graph, textures)[0]});
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Expression, OperatorsBindAsInC) {
  const std::vector<std::pair<std::string, double>> cases{{"1 + 2 * 3", 7},
                                                          {"(1 + 2) * 3", 9},
                                                          {"8 - 3 - 2", 3},
                                                          {"8 / 4 / 2", 1},
                                                          {"-2 * -3", 6},
                                                          {"2 - -+3", 5},
                                                          {"1 + 1 < 3", 1},
                                                          {"3 > 2 > 1", 0},
                                                          {"2 < 3 == 1", 1},
                                                          {"1 || 1 && 0", 1},
                                                          {"2 == 2 && 5", 1},
                                                          {"!0 + 1", 2},
                                                          {"!!7", 1},
                                                          {"0 || 0 ? 4 : 5", 5},
                                                          {"1 ? 2 : 0 ? 3 : 4", 2},
                                                          {"1 ? 0 ? 2 : 3 : 4", 3},
                                                          {"-[1, 2].y", -2},
                                                          {"2 >= 2", 1},
                                                          {"2 <= 1", 0},
                                                          {"2 != 3", 1},
                                                          {".5 + 2.", 2.5},
                                                          {"25e-2 + 1E1", 10.25},
                                                          {" 1\t+\r\n 010 ", 11},
                                                          {"-7 ? 1 : 2", 1}};
  for (const auto& [text, value] : cases) EXPECT_EQ(valueOf(text), Vec3d(value)) << text;
}

TEST(Expression, VectorsWorkByComponentAndNumbersSpreadOverThem) {
  EXPECT_EQ(valueOf("[1, 2, 3] * [4, 5, 6] + 1"), Vec3d(5, 11, 19));
  EXPECT_EQ(valueOf("[1, 2, 3] < 2.5 ? [7, 8, 9] : 0"), Vec3d(7, 8, 0));
  EXPECT_EQ(valueOf("[1, 2, 3].zyx"), Vec3d(3, 2, 1));
  EXPECT_EQ(valueOf("[[1, 2, 3].gb, 4].rrb"), Vec3d(2, 2, 4));
  EXPECT_EQ(valueOf("vec3(2) + vec3(vec2(1, 2), 3)"), Vec3d(3, 4, 5));
  EXPECT_EQ(valueOf("[1, 2]"), Vec3d(1, 2, 0));
}

TEST(Expression, VariablesReadTheSurfaceAndTheFrame) {
  const auto points = randomPoints(40);
  const ShadingContext context{.eye = {10, 20, 30}, .frame = 13, .seconds = 0.5, .seed = 9};
  const auto last = [&](const std::string& text) { return Vec3f(rgb(evaluate(text, *points, context).back())); };
  EXPECT_EQ(last("Po"), pointOf(points->objectPosition, 39));
  EXPECT_EQ(last("P"), pointOf(points->position, 39) + Vec3f(10, 20, 30));
  EXPECT_EQ(last("N"), pointOf(points->normal, 39));
  EXPECT_EQ(last("Cd"), pointOf(points->color, 39));
  EXPECT_EQ(last("[uv, pi]"), Vec3f(points->uv[0][39], points->uv[1][39], std::numbers::pi_v<float>));
  EXPECT_EQ(last("[frame, time, seed]"), Vec3f(13, 0.5, 9));
}

TEST(Expression, NanBecomesZeroAndInfinityIsClamped) {
  const Vec3d wanted(0, kLargestResult, -kLargestResult);
  EXPECT_EQ(valueOf("[0, 1, -1] / 0"), wanted);
  EXPECT_EQ(valueOf("[sqrt(-1 - uv.x), [1, -1] / floor(uv.x)]"), wanted);
}

TEST(Expression, ErrorsNameTheColumnAndWhatWouldBeRight) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0.1 * nosie(Po)", "scene.yaml:7:16: material: unknown function 'nosie'; did you mean 'noise'?"},
      {"2 * po.x", "7:14: material: unknown variable 'po'; did you mean 'Po'?"},
      {"1 +\n 2 * tiem", "8:15: material: unknown variable 'tiem'"},
      {"1 +", "7:13: material: expected a value, but the expression ends"},
      {"(1 + 2", "7:16: material: expected ')'"},
      {"[1, 2 3]", "7:16: material: expected ',' or ']', not '3]'"},
      {"1 ? 2", "7:15: material: expected ':'"},
      {"2 Po", "7:12: material: expected an operator, not 'Po'"},
      {"Po ^ 2", "7:13: material: expected an operator, not '^'; write pow(a, b)"},
      {"1 \u2013 2", "7:12: material: expected an operator, not '\u2013'; write a plain -"},
      {"1 +\u00A02", "7:13: material: this is a no-break space; use a plain one"},
      {"あいうえおかきくけこ", "expected a value, not 'あいうえおか'"},
      {"1 + mix(1, 2)", "7:14: material: 'mix' takes 3 arguments, not 2"},
      {"fbm()", "7:10: material: 'fbm' takes 1 to 4 arguments, not 0"},
      {"fbm(Po, uv.x)", "7:10: material: 'fbm' takes 1 to 16 octaves"},
      {"noise * 2", "expected '(' after 'noise'"},
      {"uv + Po", "7:13: material: cannot combine"},
      {"uv.z", "7:13: material: no component 'z'; expected x or y"},
      {"Po.", "7:13: material: expected components"},
      {"1 + [Po, 1]", "7:14: material: a vector has at most 3 components"},
      {"vec3(1, 2)", "expected 3 components, not 2"},
      {"cross(uv, uv)", "'cross' takes vectors of 3 components"},
      {"1 + 1e99", "7:14: material: this number does not fit"},
      {".", "7:10: material: expected a value"}};
  for (const auto& [text, message] : cases) EXPECT_THAT(errorIn(text), HasSubstr(message));
  EXPECT_THAT(errorIn({.displacement = expression("Po")}), HasSubstr("7:10: material: expected a number"));
  EXPECT_THAT(errorIn({.roughness = expression("Cd")}), HasSubstr("expected a number"));
}

TEST(Expression, HugeOnesAreErrorsRatherThanCrashes) {
  for (const char* opening : {"(", "[", "-", "!", "sin(", "1 ? 1 : "}) {
    EXPECT_THAT(errorIn(repeated(opening, 8000)), HasSubstr("nested more than"));
  }
  EXPECT_THAT(errorIn("Po" + repeated(" + Cd", 5000)), HasSubstr("too long"));
  EXPECT_THAT(errorIn("1" + repeated(" + 1", 20000)), HasSubstr("an expression may have 65536 characters"));
}

TEST(Expression, ManyValuesCanBeAliveAtOnce) {
  // The second sum reads every value of the first.
  std::string rising = "0", falling;
  for (int i = 1; i <= 500; ++i) {
    rising += " + floor(uv.x + " + std::to_string(i) + ")";
    falling += " + floor(uv.x + " + std::to_string(501 - i) + ")";
  }
  const std::vector<Rgba> colors = evaluate(rising + falling, *randomPoints(50));
  for (const Rgba& color : colors) EXPECT_EQ(color.r, 500 * 501);
}

TEST(Program, ConstantsAreFoldedAndCommonAndUnusedPartsDropped) {
  EXPECT_EQ(compile("sin(frame) * noise([1.5, 2, time]) + pi").instructions.size(), 0);
  EXPECT_EQ(compile("sin(Po.x) / sin(Po.x)").instructions.size(), 2);
  const Program program = compile("frame > 5 ? noise(P) : sin(Po * 2 + 1).y");
  EXPECT_EQ(program.instructions.size(), 2);
  EXPECT_EQ(program.inputs.size(), 1);
}

TEST(Program, SlotsAreReused) { EXPECT_EQ(compile(repeated("sin(", 50) + "Po.x" + repeated(")", 50)).slotCount, 1); }

}  // namespace
}  // namespace olema

// YAML as people write it.
#include <fmt/core.h>

#include "app/scene/yaml/yaml_content.h"
#include "tests/support/scene_test.h"

namespace olema {
namespace {

std::string meaningOf(const std::string& text) {
  YamlTree tree;
  return contentOf(tree.parse(text, "a.yaml", true));
}

std::string errorIn(const std::string& text) {
  return errorFrom([&] { return meaningOf(text); });
}

TEST(Yaml, HowADocumentIsSavedDoesNotChangeIt) {
  const std::string wanted = meaningOf("a: [1, b]\nc: d\n");
  std::string utf16 = "\xFF\xFE";
  for (const char letter : std::string("a: [1, b]\nc: d")) utf16 += {letter, 0};
  for (const std::string& text : std::vector<std::string>{
           "\uFEFFa: [1, b]\r\nc: d\r\n", "a: [1, b]\rc: d", "---\na:\n- 1 # one\n- 'b'\nc: d\n...\n",
           "{\n\t\"a\": [1, \"b\"],\n\t\"c\":\"d\"\n}", "a: [1, b]\nc: >-\n  d\n", utf16}) {
    EXPECT_EQ(meaningOf(text), wanted) << text;
  }
  EXPECT_NE(meaningOf("a: [1, b]\nc: e\n"), wanted);
  EXPECT_NE(meaningOf("a: [1, [b]]\nc: d\n"), wanted);
}

TEST(Yaml, AMapsOwnKeysWinOverMergedOnesAndEarlierMergesOverLater) {
  YamlTree tree;
  const YamlNode& map = *tree.parse("x: &x {a: 1, b: 1}\ny: {<<: [*x, {b: 2, c: 2}], a: 3}", "", true).find("y");
  EXPECT_EQ(contentOf(map), meaningOf("{a: 3, b: 1, c: 2}"));
}

TEST(Yaml, WhatYamlCppPassesOverIsAnError) {
  EXPECT_EQ(errorIn("a: 1\nb: 2\na: 3"), "a.yaml:3:1: the key 'a' is given twice, first on line 1; keep one");
  EXPECT_EQ(errorIn("a: \"one\nb: 2\n"), "a.yaml:1:4: this quote is never closed");
  EXPECT_EQ(errorIn("a:\n\tb: 2\n"), "a.yaml:2:1: a tab cannot indent YAML; use spaces");
  EXPECT_EQ(errorIn("a:\u00A01\nb: 2\n"), "a.yaml:1:3: this is a no-break space; use a plain one");
  EXPECT_THAT(errorIn("a: 1\n---\nb: 2\n"), StartsWith("a.yaml:3:1: the document has ended"));
  EXPECT_THAT(errorIn("  a: 1\nb: 2\n"), StartsWith("a.yaml:2:1: the document has ended"));
  EXPECT_THAT(errorIn("{a: 1}\nb: 2\n"), StartsWith("a.yaml:2:"));
  EXPECT_THAT(errorIn(", a"), HasSubstr("this is not YAML"));
}

TEST(Yaml, DocumentsWithoutEndAreRefused) {
  EXPECT_THAT(errorIn("a: &a [*a]"), HasSubstr("would never end"));
  EXPECT_THAT(errorIn(std::string(5000, '[')), HasSubstr("nest more than"));
  std::string doubling = "- &a0 [x, x]\n";
  for (int i = 1; i < 40; ++i) doubling += fmt::format("- &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  EXPECT_THAT(errorIn(doubling), HasSubstr("aliases expand"));
}

TEST(Yaml, AliasesCountByTheDepthAndLengthOfWhatTheyName) {
  std::string chain = "- &a0 []\n", copies = "- &a " + std::string(1'000'000, 'x') + "\n";
  for (int i = 1; i < 2000; ++i) {
    chain += fmt::format("- &a{} [*a{}]\n", i, i - 1);
    copies += "- *a\n";
  }
  EXPECT_EQ(errorIn(chain), "a.yaml:256:10: lists and maps nest more than 256 deep");
  EXPECT_THAT(errorIn(copies), HasSubstr("aliases expand"));
}

TEST(Yaml, MergesCountAsOftenAsTheyCopyAKey) {
  std::string keys, aliases;
  for (int i = 0; i < 4000; ++i) {
    keys += fmt::format("k{}: 1, ", i);
    aliases += ", *a";
  }
  EXPECT_EQ(errorIn("<<: [&a {" + keys + "}" + aliases + "]"), "a.yaml:1:1: << merges over 10000000 keys in all");
}

TEST(Yaml, Utf16OfEitherByteOrderReadsAsUtf8WithOrWithoutAMark) {
  const std::u16string text = u"a: \u00E9\u4E16\U0001F600\n";
  for (const std::u16string& units : {text, u"\uFEFF" + text, text + u"# " + char16_t(0xD800) + u" broken"}) {
    std::string little, big;
    for (const char16_t unit : units) {
      little += {char(unit), char(unit >> 8)};
      big += {char(unit >> 8), char(unit)};
    }
    for (const std::string& bytes : {little, big}) EXPECT_EQ(meaningOf(bytes), meaningOf("a: \u00E9\u4E16\U0001F600"));
  }
}

}  // namespace
}  // namespace olema

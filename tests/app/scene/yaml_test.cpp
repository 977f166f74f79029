// YAML as people write it, and the quick parser against yaml-cpp.
#include <fmt/core.h>

#include <random>

#include "app/scene/yaml/yaml_content.h"
#include "app/scene/yaml/yaml_full_parser.h"
#include "app/scene/yaml/yaml_quick_parser.h"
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

/// Everyday documents, and those that a slip of the hand makes of them.
class RandomYaml {
 public:
  std::string document() {
    std::string text = indented(0, 0);
    for (int slips = below(4); slips > 0 && !text.empty(); --slips) {
      text.replace(
          below(int(text.size())), below(3),
          oneOf({"",  " ",  "\n", "\n ", "\t", ":", ": ", ",", "-", "- ", "#",   " #",  "[",  "]",    "{", "}", "?",
                 "'", "\"", "\\", "&a ", "*a", "!", "|",  ">", "%", "~",  "---", "...", "<<", "\x04", "é", "@"}));
    }
    return text;
  }

 private:
  int below(int count) { return int(random_() % count); }
  std::string oneOf(std::initializer_list<const char*> words) { return words.begin()[below(int(words.size()))]; }
  std::string key() { return oneOf({"a", "b c", "1.", "-2", "_"}) + std::to_string(below(50)); }
  std::string lineEnd() { return oneOf({"\n", "\n", "\n", " \n", " # [x: y\n", "\n\n", "\n # z\n"}); }

  std::string inBrackets(int depth) {
    if (depth > 3 || below(2) == 0) {
      return oneOf({"1", "-0.5", ".5e-3", "a b", "../a#.obj", "2 * f(Po.x)", "'x: y'", "\"#, ]\"", "''", "a-b", "(c)"});
    }
    const bool isMap = below(2) == 0;
    std::string text;
    for (int i = below(4); i > 0; --i) {
      if (isMap) text += below(4) == 0 ? '"' + key() + "\":" : key() + ": ";
      text += inBrackets(depth + 1) + (i > 1 ? oneOf({", ", ",", " , ", ",\n      "}) : "");
    }
    return isMap ? "{" + text + "}" : "[" + text + "]";
  }

  std::string indented(int indent, int depth) {
    const bool isMap = below(3) != 0;
    std::string text;
    for (int i = below(3); i >= 0; --i) {
      text += std::string(indent, ' ') + (isMap ? key() + ": " : "- ");
      if (depth > 2 || below(3) != 0) {
        text += inBrackets(depth) + lineEnd();
      } else if (isMap) {
        text += lineEnd() + indented(indent + below(4), depth + 1);
      } else {
        text += indented(indent + 2, depth + 1).substr(indent + 2);
      }
    }
    return text;
  }

  std::mt19937 random_{1};
};

std::string withPositions(const YamlNode& node) {
  std::string text = fmt::format("{}@{}:{} {} <{}>(", int(node.kind), node.line, node.column, node.quoted, node.text);
  for (const YamlNode* key : node.keys) text += withPositions(*key);
  for (const YamlNode* value : node.values) text += withPositions(*value);
  return text + ")";
}

TEST(Yaml, WhateverTheQuickParserAcceptsItReadsAsYamlCppDoes) {
  constexpr int kDocuments = 20000;
  RandomYaml random;
  int accepted = 0;
  for (int i = 0; i < kDocuments; ++i) {
    const std::string text = random.document();
    YamlTree tree;
    YamlBuilder quick(tree, "", true), full(tree, "", true);
    if (!parseEverydayYaml(text, quick)) continue;
    ++accepted;
    ASSERT_NO_THROW(parseFullYaml(text, full)) << text;
    ASSERT_EQ(withPositions(quick.root()), withPositions(full.root())) << text;
  }
  EXPECT_GT(accepted, kDocuments / 4);
}

}  // namespace
}  // namespace olema

// Whatever the quick parser accepts, it reads as yaml-cpp does.
#include <algorithm>

#include "app/scene/yaml/yaml_full_parser.h"
#include "app/scene/yaml/yaml_quick_parser.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {
namespace {

bool areAlike(const YamlNode* a, const YamlNode* b) {
  return a->kind == b->kind && a->line == b->line && a->column == b->column && a->quoted == b->quoted &&
         a->text == b->text && std::ranges::equal(a->keys, b->keys, areAlike) &&
         std::ranges::equal(a->values, b->values, areAlike);
}

}  // namespace

void checkYaml(std::string_view bytes) {
  std::string text(bytes);
  std::ranges::replace(text, '\r', '\n');
  YamlTree tree;
  YamlBuilder quick(tree, "a.yaml", true), full(tree, "a.yaml", true);
  if (!parseEverydayYaml(text, quick)) {
    tree.parse(bytes, "a.yaml", true);
    return;
  }
  try {
    parseFullYaml(text, full);
  } catch (const InputError&) {
    require(false, "yaml-cpp accepts what the quick parser does");
  }
  require(areAlike(&quick.root(), &full.root()), "both parsers build one tree");
}

}  // namespace olema

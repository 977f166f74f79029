// Any YAML that is accepted makes a tree whose maps have distinct scalar keys, each with a value.
#include <set>

#include "app/scene/yaml/yaml_tree.h"
#include "tests/fuzz/properties.h"
#include "tests/fuzz/targets.h"

namespace olema {
namespace {

void checkNode(const YamlNode& node, std::set<const YamlNode*>& visited) {
  if (!visited.insert(&node).second) return;
  require(node.kind != YamlNode::Kind::kMap || node.keys.size() == node.values.size(), "each key has a value");
  std::set<std::string> names;
  for (const YamlNode* key : node.keys) {
    require(key->kind == YamlNode::Kind::kScalar && names.insert(key->text).second, "keys are distinct scalars");
  }
  for (const YamlNode* value : node.values) checkNode(*value, visited);
}

}  // namespace

void checkYaml(std::string_view bytes) {
  YamlTree tree;
  std::set<const YamlNode*> visited;
  checkNode(tree.parse(bytes, "a.yaml", true), visited);
}

}  // namespace olema

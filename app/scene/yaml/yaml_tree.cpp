#include "app/scene/yaml/yaml_tree.h"

#include <algorithm>

#include "app/file/text.h"
#include "app/scene/yaml/yaml_builder.h"
#include "app/scene/yaml/yaml_parser.h"

namespace olema {
namespace {

/// What a node is called in its parent: its key, its name or its index. Empty for a map that was merged in.
std::string stepTo(const YamlNode& node) {
  const YamlNode& parent = *node.parent;
  if (std::ranges::find(parent.keys, &node) != parent.keys.end()) return node.text;
  const size_t index = std::ranges::find(parent.values, &node) - parent.values.begin();
  if (index == parent.values.size()) return "";
  if (parent.kind == YamlNode::Kind::kMap) return parent.keys[index]->text;
  const YamlNode* name = node.find("name");
  return name != nullptr && !name->text.empty() ? name->text : std::to_string(index);
}

std::string withUnixLineEnds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (size_t end = text.find('\r'); end != std::string_view::npos; end = text.find('\r')) {
    result.append(text.substr(0, end));
    text.remove_prefix(end + 1);
    if (!text.starts_with('\n')) result += '\n';
  }
  return result.append(text);
}

}  // namespace

const YamlNode* YamlNode::find(std::string_view key) const {
  for (size_t i = 0; i < keys.size(); ++i) {
    if (keys[i]->text == key) return values[i];
  }
  return nullptr;
}

SourceLocation YamlNode::location() const {
  std::string path;
  for (const YamlNode* node = this; node->parent != nullptr; node = node->parent) {
    const std::string step = stepTo(*node);
    path.insert(0, path.empty() || step.empty() ? step : step + ".");
  }
  return {*source, line, column, path};
}

YamlNode& YamlTree::parse(std::string_view bytes, const std::string& source, bool isFile) {
  std::string converted;
  const std::string text = withUnixLineEnds(asUtf8(bytes, converted));
  YamlBuilder builder(*this, source, isFile);
  parseYaml(text, builder);
  return builder.root();
}

}  // namespace olema

#include "app/scene/yaml/yaml_tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "app/file/text.h"
#include "app/scene/yaml/yaml_builder.h"
#include "app/scene/yaml/yaml_parser.h"

namespace olema {
namespace {

/// What a node is called in its parent: its key, its name or its index. Empty for a map that was merged in.
std::string stepTo(const YamlNode& node) {
  const YamlNode& parent = *node.parent;
  if (std::ranges::find(parent.keys, &node) != parent.keys.end()) return node.text;
  const bool isThere = node.likelyIndex < parent.values.size() && parent.values[node.likelyIndex] == &node;
  const size_t index = isThere ? node.likelyIndex : std::ranges::find(parent.values, &node) - parent.values.begin();
  if (index == parent.values.size()) return "";
  if (parent.kind == YamlNode::Kind::kMap) return parent.keys[index]->text;
  const YamlNode* name = node.find("name");
  return name != nullptr && !name->text.empty() ? name->text : std::to_string(index);
}

/// JSON escapes a character past U+FFFF as a pair of surrogates, which yaml-cpp refuses. YAML has one longer escape.
std::string withSurrogatesJoined(std::string text) {
  const auto unitAt = [&](size_t at) {
    unsigned unit = 0;
    const bool isEscape = at + 6 <= text.size() && text.compare(at, 2, "\\u") == 0;
    return isEscape && std::from_chars(&text[at + 2], &text[at + 6], unit, 16).ptr == &text[at + 6] ? unit : 0;
  };
  if (text.find("\\u") == std::string::npos) return text;
  std::string joined;
  bool isQuoted = false;
  for (size_t at = 0; at < text.size(); ++at) {
    if (const unsigned high = unitAt(at), low = unitAt(at + 6); isQuoted && high >> 10 == 0x36 && low >> 10 == 0x37) {
      joined += fmt::format("\\U{:08X}", 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)));
      at += 11;
      continue;
    }
    isQuoted = text[at] != '\n' && isQuoted != (text[at] == '"');
    joined += text[at];
    if (isQuoted && text[at] == '\\' && at + 1 < text.size()) joined += text[++at];
  }
  return joined;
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
  const std::string text = withSurrogatesJoined(withUnixLineEnds(asUtf8(bytes, converted)));
  YamlBuilder builder(*this, source, isFile);
  parseYaml(text, builder);
  return builder.root();
}

}  // namespace olema

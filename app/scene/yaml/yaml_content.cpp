#include "app/scene/yaml/yaml_content.h"

#include <algorithm>
#include <unordered_map>

namespace olema {
namespace {

class ContentWriter {
 public:
  explicit ContentWriter(std::vector<const YamlNode*> leftOut) : leftOut_(std::move(leftOut)) {
    std::ranges::sort(leftOut_);
  }

  void write(const YamlNode& node) {
    // Aliases can make a short document very long, so a node that is met again is only referred to.
    if (node.anchored) {
      const auto [found, isNew] = written_.try_emplace(&node, content.size());
      if (!isNew) return writeHead('*', found->second);
    }
    writeHead(char('0' + int(node.kind)), node.text.size());
    content += node.text;
    if (node.array != nullptr) content += node.array->hash.hexadecimal();
    if (node.values.empty()) return;
    content += '(';
    for (size_t i = 0; i < node.values.size(); ++i) {
      const bool isEntry = !node.keys.empty();
      if (isEntry && std::ranges::binary_search(leftOut_, node.values[i])) continue;
      if (isEntry) write(*node.keys[i]);
      write(*node.values[i]);
    }
    content += ')';
  }

  std::string content;

 private:
  /// The number takes seven bits to a byte, and the eighth says that more follow.
  void writeHead(char mark, size_t number) {
    content += mark;
    for (; number >= 0x80; number >>= 7) content += char(number | 0x80);
    content += char(number);
  }

  std::vector<const YamlNode*> leftOut_;
  std::unordered_map<const YamlNode*, size_t> written_;
};

}  // namespace

std::string contentOf(const YamlNode& node, const std::vector<const YamlNode*>& leftOut) {
  ContentWriter writer(leftOut);
  writer.write(node);
  return std::move(writer.content);
}

}  // namespace olema

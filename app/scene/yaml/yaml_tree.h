// A YAML document as a tree whose nodes know where they were written.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "app/file/mistakes.h"
#include "app/scene/yaml/number_array.h"

namespace olema {

/// An alias is the very node that it names, so a node may be met more than once. There are no cycles.
struct YamlNode {
  enum class Kind : uint8_t { kNull, kScalar, kList, kMap, kArray };

  /// The value of `key` in a map, or null.
  [[nodiscard]] const YamlNode* find(std::string_view key) const;
  /// With the path of keys that leads here. It may search the parents.
  [[nodiscard]] SourceLocation location() const;

  Kind kind = Kind::kNull;
  bool quoted = false;
  bool anchored = false;
  int line = 0, column = 0;
  uint32_t likelyIndex = 0;             ///< Among its parent's values, which spares searching a long list.
  const std::string* source = nullptr;  ///< The file, or the flag.
  const YamlNode* parent = nullptr;     ///< Where it was written, whatever aliases lead to it.
  std::string text;                     ///< Of a scalar.
  std::vector<const YamlNode*> keys;    ///< Of a map: scalars, all different, with `<<` merged.
  std::vector<const YamlNode*> values;  ///< Of a map or a list.
  const NumberArray* array = nullptr;
};

/// Owns nodes, which never move.
class YamlTree {
 public:
  /// Repeated keys go to `mistakes`, if that is not null.
  explicit YamlTree(Mistakes* mistakes = nullptr) : mistakes_(mistakes) {}

  [[nodiscard]] Mistakes* mistakes() const { return mistakes_; }

  /// Adds the one document in `bytes`. `source` names it in messages, with lines if it `isFile`. Throws InputError,
  /// also for the mistakes that yaml-cpp passes over in silence.
  YamlNode& parse(std::string_view bytes, const std::string& source, bool isFile);

  YamlNode& add(YamlNode node) { return nodes_.emplace_back(std::move(node)); }

  const NumberArray& addArray(NumberArray array) { return arrays_.emplace_back(std::move(array)); }

  /// A copy of `name` for nodes to point to.
  const std::string& addSource(const std::string& name) { return sources_.emplace_back(name); }

 private:
  Mistakes* mistakes_;
  std::deque<YamlNode> nodes_;
  std::deque<std::string> sources_;
  std::deque<NumberArray> arrays_;
};

/// A tree that was made without any text.
struct YamlDocument {
  YamlTree tree;
  const YamlNode* root = nullptr;
};

}  // namespace olema

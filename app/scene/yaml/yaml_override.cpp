#include "app/scene/yaml/yaml_override.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/file/text.h"
#include "app/scene/advice.h"
#include "app/scene/yaml/yaml_builder.h"
#include "core/spelling.h"

namespace olema {
namespace {

using Kind = YamlNode::Kind;

/// A name may itself hold dots, so names are tried against the path instead of splitting it first.
bool startsWithStep(std::string_view path, std::string_view step) {
  return !step.empty() && path.starts_with(step) && (path.size() == step.size() || path[step.size()] == '.');
}

class Overrider {
 public:
  Overrider(YamlTree& tree, const SceneOverride& change)
      : tree_(tree), change_(change), value_(tree.parse(change.yaml, change.flag, false)) {
    if (size_t(std::ranges::count(change.path, '.')) >= YamlBuilder::kMaxDepth) fail("the path nests too deep");
    // YAML would read it as nothing, and so remove the key.
    if (const std::string_view value = trimmed(change.yaml); value.starts_with('#')) {
      fail(adviceOnVector(value).value_or("a # starts a comment; put the value in quotes"));
    }
  }

  /// A copy of `original` with the value at `path` below it.
  YamlNode& changed(const YamlNode& original, std::string_view path, const YamlNode* parent) {
    YamlNode& copy = tree_.add(original);
    copy.parent = parent;
    if (copy.kind == Kind::kNull) copy.kind = Kind::kMap;
    if (copy.kind == Kind::kScalar) failBelow(copy.text, path);
    const Step step = copy.kind == Kind::kMap ? stepIntoMap(copy, path) : stepIntoList(copy, path);
    if (step.length < path.size()) {
      copy.values[step.index] = &changed(*copy.values[step.index], path.substr(step.length + 1), &copy);
    } else if (value_.kind != Kind::kNull) {
      value_.parent = &copy;
      copy.values[step.index] = &value_;
    } else {
      copy.values.erase(copy.values.begin() + step.index);
      if (copy.kind == Kind::kMap) copy.keys.erase(copy.keys.begin() + step.index);
    }
    return copy;
  }

 private:
  struct Step {
    int index;
    size_t length;  ///< Of its name in the path.
  };

  Step stepIntoMap(YamlNode& map, std::string_view path) {
    for (size_t i = 0; i < map.keys.size(); ++i) {
      if (startsWithStep(path, map.keys[i]->text)) return {int(i), map.keys[i]->text.size()};
    }
    const std::string_view key = path.substr(0, path.find('.'));
    if (key.empty()) fail("expected keys joined by dots, such as camera.fov");
    if (value_.kind == Kind::kNull) checkRemoval(map, key);
    map.keys.push_back(&newNode(Kind::kScalar, key, map));
    map.values.push_back(&newNode(Kind::kNull, "", map));
    return {int(map.keys.size()) - 1, key.size()};
  }

  [[nodiscard]] Step stepIntoList(const YamlNode& list, std::string_view path) const {
    std::vector<std::string> names;
    std::vector<Step> named, numbered;
    for (int i = 0; i < int(list.values.size()); ++i) {
      const std::string index = std::to_string(i);
      const YamlNode* name = list.values[i]->find("name");
      names.push_back(name != nullptr ? name->text : index);
      if (name != nullptr && startsWithStep(path, name->text)) named.push_back({i, name->text.size()});
      if (startsWithStep(path, index)) numbered.push_back({i, index.size()});
    }
    std::ranges::stable_sort(named, std::greater(), &Step::length);
    if (named.size() > 1 && named[0].length == named[1].length) {
      fail(fmt::format("several items are named {}; use an index, such as {}", inQuotes(names[named[0].index]),
                       named[0].index));
    }
    if (!named.empty()) return named[0];
    if (!numbered.empty()) return numbered[0];
    const std::string_view wanted = path.substr(0, path.find('.'));
    fail(fmt::format("the list has no item {}; {}", inQuotes(wanted), suggestName(wanted, names)));
  }

  /// A key that is absent may be removed, unless it looks like a slip for one that is there.
  void checkRemoval(const YamlNode& map, std::string_view absent) const {
    std::vector<std::string> names(map.keys.size());
    std::ranges::transform(map.keys, names.begin(), &YamlNode::text);
    if (const auto meant = nearestName(absent, names); meant && absent.size() > 2) {
      fail(fmt::format("there is no {} to remove; did you mean '{}'?", inQuotes(absent), *meant));
    }
  }

  [[noreturn]] void failBelow(const std::string& scalar, std::string_view path) const {
    const std::string above = change_.path.substr(0, change_.path.size() - path.size() - 1);
    const std::string shared =
        above.ends_with(".material") ? fmt::format(", or set materials.{}.{}", scalar, path) : "";
    fail(fmt::format("{} is {}, which has no keys; set it as a whole{}", above, inQuotes(scalar), shared));
  }

  YamlNode& newNode(Kind kind, std::string_view text, const YamlNode& parent) {
    YamlNode& node = tree_.add({});
    node.kind = kind;
    node.text = text;
    node.source = value_.source;
    node.parent = &parent;
    return node;
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError({change_.flag, 0, 0, change_.path}, message);
  }

  YamlTree& tree_;
  const SceneOverride& change_;
  YamlNode& value_;
};

}  // namespace

const YamlNode& withOverride(YamlTree& tree, const YamlNode& root, const SceneOverride& change) {
  return Overrider(tree, change).changed(root, change.path, nullptr);
}

}  // namespace olema

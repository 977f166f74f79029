#include "app/scene/yaml/yaml_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <unordered_set>

#include "app/file/text.h"

namespace olema {
namespace {

using Kind = YamlNode::Kind;

/// A repeated key whose mistake has been gathered is dropped.
void checkKeys(YamlNode& map, Mistakes* mistakes) {
  // Most maps are small, and comparing all their pairs is quicker than making a set.
  constexpr size_t kSmall = 16;
  std::unordered_set<std::string_view> seen;
  for (auto key = map.keys.begin(); key != map.keys.end(); ++key) {
    const YamlNode& node = **key;
    if (node.kind != Kind::kScalar) throw InputError(node.location(), "a key must be a name or a number");
    if (map.keys.size() > kSmall && seen.insert(node.text).second) continue;
    const auto first = std::find_if(map.keys.begin(), key, [&](const auto* other) { return other->text == node.text; });
    if (first == key) continue;
    SourceLocation location = node.location();
    location.key.clear();
    const std::string firstLine = node.line > 0 ? fmt::format(", first on line {}", (*first)->line) : "";
    attempt(mistakes, [&] {
      throw InputError(location, fmt::format("the key {} is given twice{}; keep one", inQuotes(node.text), firstLine));
    });
    map.values.erase(map.values.begin() + (key - map.keys.begin()));
    key = std::prev(map.keys.erase(key));
  }
}

}  // namespace

/// Replaces `<<` by the entries of the maps that it names. The map's own entries win, then the earlier map's.
void YamlBuilder::mergeInto(YamlNode& map) {
  const auto key = std::ranges::find_if(map.keys, [](const auto* node) { return node->text == "<<" && !node->quoted; });
  if (key == map.keys.end()) return;
  const auto value = map.values.begin() + (key - map.keys.begin());
  const YamlNode& mergeKey = **key;
  const std::vector<const YamlNode*> others = (*value)->kind == Kind::kList ? (*value)->values : std::vector{*value};
  map.keys.erase(key);
  map.values.erase(value);

  for (const YamlNode* other : others) {
    if (other->kind != Kind::kMap) throw InputError(mergeKey.location(), "<< takes a map, or a list of maps");
    mergedCount_ += other->keys.size();
  }
  if (mergedCount_ > kMaxMergedKeys) {
    throw InputError(locationOf({mergeKey.line, mergeKey.column}),
                     fmt::format("<< merges over {} keys in all", kMaxMergedKeys));
  }

  std::unordered_set<std::string_view> seen;
  for (const YamlNode* own : map.keys) seen.insert(own->text);
  for (const YamlNode* other : others) {
    for (size_t i = 0; i < other->keys.size(); ++i) {
      if (!seen.insert(other->keys[i]->text).second) continue;
      map.keys.push_back(other->keys[i]);
      map.values.push_back(other->values[i]);
    }
  }
}

void YamlBuilder::null(Position at, size_t anchor) {
  // A missing value has no place of its own, and parsers give that of whatever comes next.
  const bool followsKey =
      !open_.empty() && open_.back().node->kind == Kind::kMap && (children_.size() - open_.back().firstChild) % 2 == 1;
  if (followsKey) at = {children_.back()->line, children_.back()->column};
  finish(start(at, Kind::kNull), anchor, 1);
}

void YamlBuilder::scalar(Position at, std::string_view text, bool quoted, size_t anchor) {
  YamlNode& node = start(at, Kind::kScalar);
  node.text = text;
  node.quoted = quoted;
  // Whoever reads an alias may copy its text.
  const auto forLength = int64_t(text.size() / 16);
  nodeCount_ += forLength;
  finish(node, anchor, 1 + forLength);
}

void YamlBuilder::alias(Position at, size_t anchor) {
  const auto found = anchors_.find(anchor);
  if (found == anchors_.end()) fail(at, "this alias is inside the thing that it names, which would never end");
  nodeCount_ += found->second.nodeCount;
  aliasedCount_ += found->second.nodeCount;
  if (aliasedCount_ > kMaxAliasedNodes) {
    throw InputError(locationOf(at), fmt::format("aliases expand to over {} values", kMaxAliasedNodes));
  }
  checkDepth(at, found->second.depth);
  addChild(*found->second.node, found->second.depth);
}

void YamlBuilder::open(Position at, Kind kind, size_t anchor) {
  checkDepth(at, 1);
  const int64_t nodesBefore = nodeCount_;
  open_.push_back({&start(at, kind), anchor, children_.size(), nodesBefore});
}

void YamlBuilder::close() {
  const Open closed = open_.back();
  open_.pop_back();
  YamlNode& node = *closed.node;
  const auto children = std::span(children_).subspan(closed.firstChild);
  if (node.kind == Kind::kList) {
    node.values.assign(children.begin(), children.end());
  } else {
    node.keys.resize(children.size() / 2);
    node.values.resize(children.size() / 2);
    for (size_t i = 0; i < node.keys.size(); ++i) {
      node.keys[i] = children[2 * i];
      node.values[i] = children[2 * i + 1];
    }
    checkKeys(node, tree_.mistakes());
    mergeInto(node);
  }
  children_.resize(closed.firstChild);
  finish(node, closed.anchor, nodeCount_ - closed.nodesBefore, closed.depthBelow + 1);
}

YamlNode& YamlBuilder::root() {
  if (root_ == nullptr) null({1, 1});
  return *root_;
}

void YamlBuilder::fail(Position at, const std::string& message) const { throw InputError(locationOf(at), message); }

YamlNode& YamlBuilder::start(Position at, Kind kind) {
  if (open_.empty() && root_ != nullptr && kind != Kind::kNull) {
    fail(at, "the document has ended before this; check the indentation and brackets, and keep one scene to a file");
  }
  ++nodeCount_;
  YamlNode& node = tree_.add({});
  node.kind = kind;
  node.line = isFile_ ? at.line : 0;
  node.column = at.column;
  node.source = &source_;
  node.parent = open_.empty() ? nullptr : open_.back().node;
  if (node.parent != nullptr) node.likelyIndex = node.parent->values.size();
  return node;
}

void YamlBuilder::finish(YamlNode& node, size_t anchor, int64_t nodeCount, size_t depth) {
  node.anchored = anchor != 0;
  if (node.anchored) anchors_[anchor] = {&node, nodeCount, depth};
  if (open_.empty() && root_ == nullptr) root_ = &node;
  addChild(node, depth);
}

void YamlBuilder::addChild(const YamlNode& node, size_t depth) {
  if (open_.empty()) return;
  children_.push_back(&node);
  open_.back().depthBelow = std::max(open_.back().depthBelow, depth);
}

void YamlBuilder::checkDepth(Position at, size_t depthBelow) const {
  if (open_.size() + depthBelow > kMaxDepth) {
    throw InputError(locationOf(at), fmt::format("lists and maps nest more than {} deep", kMaxDepth));
  }
}

}  // namespace olema

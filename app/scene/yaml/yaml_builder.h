// Turns what a YAML parser meets, in order, into a tree.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "app/scene/yaml/yaml_tree.h"

namespace olema {

/// Throws InputError for repeated keys, cycles, and documents that nest or expand without reason.
class YamlBuilder {
 public:
  static constexpr size_t kMaxDepth = 256;
  /// Nodes that aliases may add to a document, counting each as often as it is met, and a long text as several.
  static constexpr int64_t kMaxAliasedNodes = 100'000'000;
  /// Entries that `<<` may copy, in all.
  static constexpr size_t kMaxMergedKeys = 10'000'000;

  /// Counts from 1.
  struct Position {
    int line, column;
  };

  /// `source` names the text in messages, with lines if it `isFile`.
  YamlBuilder(YamlTree& tree, const std::string& source, bool isFile)
      : tree_(tree), source_(tree.addSource(source)), isFile_(isFile) {}

  // In a map, keys and values take turns. An anchor of 0 is none.
  void null(Position at, size_t anchor = 0);
  void scalar(Position at, std::string_view text, bool quoted, size_t anchor = 0);
  void alias(Position at, size_t anchor);
  void open(Position at, YamlNode::Kind kind, size_t anchor = 0);
  void close();

  /// A null node if the document was empty.
  YamlNode& root();

  [[noreturn]] void fail(Position at, const std::string& message) const;

 private:
  struct Open {
    YamlNode* node;
    size_t anchor;
    size_t firstChild;    ///< In children_.
    int64_t nodesBefore;  ///< What nodeCount_ was.
    size_t depthBelow = 0;
  };
  struct Anchored {
    const YamlNode* node;
    int64_t nodeCount;
    size_t depth;  ///< Of the lists and maps in it, itself included.
  };

  YamlNode& start(Position at, YamlNode::Kind kind);
  void finish(YamlNode& node, size_t anchor, int64_t nodeCount, size_t depth = 0);
  void addChild(const YamlNode& node, size_t depth);
  [[nodiscard]] SourceLocation locationOf(Position at) const { return {source_, isFile_ ? at.line : 0, at.column, ""}; }
  void checkDepth(Position at, size_t depthBelow) const;
  void mergeInto(YamlNode& map);

  YamlTree& tree_;
  const std::string& source_;
  bool isFile_;
  YamlNode* root_ = nullptr;
  std::vector<Open> open_;
  std::vector<const YamlNode*> children_;  ///< Of all the open nodes.
  std::unordered_map<size_t, Anchored> anchors_;
  int64_t nodeCount_ = 0, aliasedCount_ = 0;
  size_t mergedCount_ = 0;
};

}  // namespace olema

// Bound and split: finds the patches that may show in a region, roughly from front to back.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "tessellate/split/batch.h"
#include "tessellate/split/extent.h"
#include "tessellate/split/side_meter.h"
#include "tessellate/split/sliver_bands.h"

namespace olema {

/// Large pieces wait in a priority queue, nearest first. A small piece is finished depth first, so that its samples
/// stay in the cache. Neither the order nor culling changes a patch. For one thread at a time.
class Splitter {
 public:
  /// The culling test: whether a bound misses the region, or lies behind what has been drawn.
  using IsHidden = std::function<bool(const ScreenBound&)>;

  /// Part of an instance: some patches or, if there are none, a node of its face tree.
  struct Part {
    ScreenBound bound;
    int instance;
    int node = 0;
    std::span<const Patch> patches = {};
  };
  using OnCull = std::function<void(const Part&)>;

  /// `instances` must last until the next `start`. `isHidden` is called as late as possible, when most has been drawn.
  void start(std::span<const Instance* const> instances, IsHidden isHidden);
  /// Reports each part that is culled, until the next `start`. Its patches last only for the call.
  void onCull(OnCull listener) { onCull_ = std::move(listener); }
  /// Queues a whole instance.
  void add(int instance, const ScreenBound& bound) { add(Part{bound, instance, instances_[instance]->root()}); }
  void add(const Part& part);
  /// Fills `batch` with the next patches to dice. Returns false once none is left.
  bool next(Batch& batch);

 private:
  /// Most faces that are turned away lie behind others, and need no shading once those are drawn.
  enum class Faces : uint8_t { kAll, kTowards, kAway };

  /// A queued Part. `index` is its node, or its first patch in `deferred_`.
  struct Piece {
    bool operator<(const Piece& other) const { return bound.nearest + delay > other.bound.nearest + other.delay; }

    ScreenBound bound;
    int instance, index;
    int patchCount = 0;  ///< 0 for a node.
    Faces faces = Faces::kAll;
    float delay = 0;  ///< It waits as if it were this much deeper.
    Box3f bundled{};  ///< The box of its patches, if they are a Bundle's.
  };

  /// Large patches that lie nearly on top of each other, as slivers do. They are culled, queued and diced together.
  struct Bundle {
    Extent extent;
    float size;         ///< The squared diagonal of its first patch.
    bool isTurnedAway;  ///< Backs go apart, so that their fronts may hide them.
    std::vector<Patch> patches;
  };

  [[nodiscard]] const Instance& instance() const { return *instances_[instance_]; }
  void reportCulled(const Part& part) const;
  void enqueue(const Piece& piece);
  void defer(const Part& part, const Box3f& bundled);
  void open(const Piece& piece);
  [[nodiscard]] bool isSheafOfSlivers(int index) const;
  void stack(Piece piece, const Box3f& box);
  void openLeaf(int node, Faces faces);
  void refine(bool mayDefer);
  void splitOrTake();
  void addReady(const Patch& patch, const Box3f& box);
  void cullOrDefer(bool mayDefer);
  void bundle(const Patch& patch, const Extent& extent);
  void cullOrDeferBundles(bool mayDefer);
  void takeBundle(const Part& part, const Box3f& box);
  void takeSlivers(std::span<const SliverBands::Sliver> slivers, ScreenBound bound);
  bool fillBatch(Batch& batch);

  std::span<const Instance* const> instances_;
  IsHidden isHidden_;
  OnCull onCull_;
  SideMeter meter_;
  SliverBands bands_;
  std::vector<Piece> queue_, stack_;
  std::vector<Patch> deferred_;

  // All of these belong to `instance_`.
  int instance_ = 0;
  std::vector<Patch> patches_, children_, ready_, singles_;
  std::vector<Box3f> boxes_, readyBoxes_;
  std::vector<int> faces_;
  std::vector<Bundle> bundles_;
  size_t nextReady_ = 0;
  int batchPoints_ = 0;
  Box3f batchBox_;
};

}  // namespace olema

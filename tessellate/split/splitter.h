// Bound and split: finds the patches that may show in a region, roughly from front to back.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "tessellate/split/batch.h"
#include "tessellate/split/side_meter.h"

namespace olema {

/// Large things wait in one queue, nearest first. Once something is small it is finished in one go, depth first, so
/// that its samples stay in the cache. The order, and what is skipped, never change a patch. For one thread at a time.
class Splitter {
 public:
  /// Whether nothing within a bound can show: it misses the region, or lies behind what has been drawn.
  using IsHidden = std::function<bool(const ScreenBound&)>;

  /// `instances` must last until the next `start`. `isHidden` is asked as late as can be.
  void start(std::span<const Instance* const> instances, IsHidden isHidden);
  /// Offers an instance, whose whole bound is known.
  void add(int instance, const ScreenBound& bound);
  /// Returns false once nothing is left.
  bool next(Batch& batch);

  // For a second drawing of the same pixels, in which less may be hidden.

  /// Remembers what is skipped, from now until the next `start` or `resume`. Call it once the instances are added.
  void remember();
  /// Has a batch that `next` gave remembered too. `bound` holds all of it.
  void putBack(const Batch& batch, const ScreenBound& bound);
  /// Starts on what was remembered; or on everything, if that was too much to hold.
  void resume(IsHidden isHidden);

 private:
  /// A node of the face tree, or some of `deferred_`.
  struct Piece {
    bool operator<(const Piece& other) const { return bound.nearest > other.bound.nearest; }

    ScreenBound bound;
    int instance, index;
    int patchCount = 0;  ///< 0 for a node.
  };

  [[nodiscard]] const Instance& instance() const { return *instances_[instance_]; }
  Piece defer(int instance, std::span<const Patch> patches, const ScreenBound& bound);
  void skip(const Piece& piece);
  void enqueue(const Piece& piece);
  void open(const Piece& piece);
  void openLeaf(int node);
  void refine(bool mayDefer);
  void dropOrDefer(bool mayDefer);
  bool fill(Batch& batch);

  std::span<const Instance* const> instances_;
  IsHidden isHidden_;
  SideMeter meter_;
  std::vector<Piece> queue_, stack_;
  std::vector<Patch> deferred_;
  bool remembers_ = false;
  std::vector<Piece> skipped_, roots_;

  // All of these belong to `instance_`.
  int instance_ = 0;
  std::vector<Patch> patches_, children_, ready_, singles_;
  std::vector<Box3f> boxes_, readyBoxes_;
  size_t nextReady_ = 0;
  int batchPoints_ = 0;
  Box3f batchBox_;
};

}  // namespace olema

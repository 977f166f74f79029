#include "tessellate/split/splitter.h"

#include <algorithm>
#include <utility>

#include "tessellate/split/sliver_corners.h"

namespace olema {
namespace {

// Sizes in pixels.
/// A larger piece goes back to the priority queue, since something nearer may yet hide it.
constexpr float kLarge = 96;
/// The faces of a smaller leaf are not worth bounding one by one.
constexpr float kTinyLeaf = 40;
/// A grid that spreads wider is culled less often, and rasterized in more windows.
constexpr float kWidestBatch = 128;

constexpr int kMostInASheaf = 64;

}  // namespace

void Splitter::start(std::span<const Instance* const> instances, IsHidden isHidden) {
  instances_ = instances;
  isHidden_ = std::move(isHidden);
  queue_.clear();
  stack_.clear();
  deferred_.clear();
  nextReady_ = ready_.size();
  onCull_ = nullptr;
}

void Splitter::add(const Part& part) { defer(part, {}); }

void Splitter::defer(const Part& part, const Box3f& bundled) {
  const int index = part.patches.empty() ? part.node : int(deferred_.size());
  deferred_.insert(deferred_.end(), part.patches.begin(), part.patches.end());
  enqueue({part.bound, part.instance, index, int(part.patches.size()), Faces::kAll, 0, bundled});
}

void Splitter::reportCulled(const Part& part) const {
  if (onCull_) onCull_(part);
}

void Splitter::enqueue(const Piece& piece) {
  queue_.push_back(piece);
  std::push_heap(queue_.begin(), queue_.end());
}

bool Splitter::next(Batch& batch) {
  batch.patches.clear();
  singles_.clear();
  batchPoints_ = 0;
  batchBox_.makeEmpty();
  while (!fillBatch(batch)) {
    if (stack_.empty()) {
      if (batchPoints_ > 0) break;
      if (queue_.empty()) return false;
      std::pop_heap(queue_.begin(), queue_.end());
      stack_.push_back(queue_.back());
      queue_.pop_back();
    }
    const Piece piece = stack_.back();
    stack_.pop_back();
    open(piece);
  }
  batch.instance = instance_;
  batch.patches.insert(batch.patches.end(), singles_.begin(), singles_.end());
  return true;
}

/// Moves ready patches to the batch. Returns whether one was left because the batch is full.
bool Splitter::fillBatch(Batch& batch) {
  for (; nextReady_ < ready_.size(); ++nextReady_) {
    const Patch& patch = ready_[nextReady_];
    const Box3f before = batchBox_;
    batchBox_.extendBy(readyBoxes_[nextReady_]);
    if (batchPoints_ > 0 && batchBox_ != before && instance().pixelsAcross(batchBox_) > kWidestBatch) return true;
    batchPoints_ += patch.latticePoints(apronOf(instance()));
    if (batchPoints_ > kMaxPoints) return true;
    (patch.isSingleQuad() ? singles_ : batch.patches).push_back(patch);
  }
  ready_.clear();
  readyBoxes_.clear();
  nextReady_ = 0;
  return false;
}

void Splitter::open(const Piece& piece) {
  instance_ = piece.instance;
  if (piece.patchCount > 0) {
    const auto patches = std::span(deferred_).subspan(piece.index, piece.patchCount);
    if (piece.bundled.isEmpty()) {
      patches_.assign(patches.begin(), patches.end());
      return refine(false);
    }
    patches_.clear();
    boxes_.clear();
    takeBundle({piece.bound, instance_, 0, patches}, piece.bundled);
    splitOrTake();
    return refine(true);
  }
  if (isHidden_(piece.bound)) return reportCulled({piece.bound, instance_, piece.index});
  const FaceTree::Node& node = instance().topology().tree().node(piece.index);
  if (node.isLeaf() || isSheafOfSlivers(piece.index)) return openLeaf(piece.index, piece.faces);

  const size_t before = stack_.size();
  for (const int child : {node.children, node.children + 1}) {
    const Extent extent(instance(), child);
    const Piece childPiece{extent.onScreen(), instance_, child, 0, piece.faces};
    if (instance().pixelsAcross(extent.box()) > kLarge) {
      enqueue(childPiece);
    } else {
      stack(childPiece, extent.box());
    }
  }
  if (stack_.size() == before + 2 && stack_[before + 1] < stack_[before]) std::swap(stack_[before], stack_[before + 1]);
}

/// Halving such a node would hardly shrink it, and leave grids of a few patches each.
bool Splitter::isSheafOfSlivers(int index) const {
  constexpr float kNearlyAll = 0.9F;
  const FaceTree::Node& node = instance().topology().tree().node(index);
  if (!instance().isSeamless() || node.end - node.begin > kMostInASheaf) return false;
  const auto sizeOf = [&](int of) { return instance().surface().box(of).size().length2(); };
  return std::min(sizeOf(node.children), sizeOf(node.children + 1)) > kNearlyAll * sizeOf(index) &&
         instance().pixelsAcross(instance().surface().box(index)) > kLarge;
}

void Splitter::stack(Piece piece, const Box3f& box) {
  if (piece.faces == Faces::kAll && instance().drawsBacksLater()) {
    enqueue({piece.bound, piece.instance, piece.index, 0, Faces::kAway, instance().toRaster()(box).size().z});
    piece.faces = Faces::kTowards;
  }
  stack_.push_back(piece);
}

void Splitter::openLeaf(int node, Faces faces) {
  const FaceTree::Node& leaf = instance().topology().tree().node(node);
  // With no branch on a face's side, so that the faces' misses of the cache overlap.
  faces_.resize(leaf.end - leaf.begin);
  size_t count = 0;
  for (int face = leaf.begin; face < leaf.end; ++face) {
    faces_[count] = instance().drawnFor(face);
    count += size_t(faces_[count] != Instance::kNoFace);
  }
  if (faces != Faces::kAll) {
    for (const int face : std::span(faces_).first(std::exchange(count, 0))) {
      faces_[count] = face;
      count += size_t(instance().isTurnedAway(face) == (faces == Faces::kAway));
    }
  }
  instance().prefetchCorners(std::span(faces_).first(count));
  patches_.clear();
  for (const int face : std::span(faces_).first(count)) patches_.push_back(instance().patchOf(face));

  const Box3f& box = instance().surface().box(node);
  if (instance().pixelsAcross(box) < kTinyLeaf) {
    meter_.measure(instance(), patches_);
    std::erase_if(patches_, [&](const Patch& patch) {
      if (!patch.canBeDiced(apronOf(instance()))) return false;
      addReady(patch, box);
      return true;
    });
  }
  refine(true);
}

/// Splits `patches_` until each is diceable, culled or queued. Breadth first, so that measuring fills vectors.
void Splitter::refine(bool mayDefer) {
  for (; !patches_.empty(); mayDefer = true) {
    cullOrDefer(mayDefer);
    splitOrTake();
  }
}

/// Leaves in `patches_` the children of those that cannot yet be diced.
void Splitter::splitOrTake() {
  meter_.measure(instance(), patches_);
  children_.clear();
  for (size_t i = 0; i < patches_.size(); ++i) {
    if (patches_[i].canBeDiced(apronOf(instance()))) {
      addReady(patches_[i], boxes_[i]);
    } else {
      for (const Patch& child : patches_[i].split()) children_.push_back(child);
    }
  }
  patches_.swap(children_);
}

void Splitter::addReady(const Patch& patch, const Box3f& box) {
  if (const auto pieces = cutSliverCorner(instance(), patch)) {
    for (const Patch& piece : *pieces) addReady(piece, box);
    return;
  }
  ready_.push_back(patch);
  readyBoxes_.push_back(box);
}

void Splitter::cullOrDefer(bool mayDefer) {
  boxes_.clear();
  std::erase_if(patches_, [&](const Patch& patch) {
    Extent extent(instance(), patch);
    const float pixels = instance().pixelsAcross(extent.box());
    if (pixels > kLarge / 2 && instance().isSeamless()) {
      bundle(patch, extent);
      return true;
    }
    ScreenBound bound = extent.onScreen();
    // The bound that includes the border costs more, so it is computed only to confirm a cull.
    if (isHidden_(bound) && (!extent.addBorder(patch) || isHidden_(bound = extent.onScreen()))) {
      reportCulled({bound, instance_, 0, {&patch, 1}});
      return true;
    }
    if (mayDefer && pixels > kLarge) {
      add({bound, instance_, 0, {&patch, 1}});
      return true;
    }
    boxes_.push_back(extent.box());
    return false;
  });
  cullOrDeferBundles(mayDefer);
}

void Splitter::bundle(const Patch& patch, const Extent& extent) {
  constexpr size_t kMostTried = 8;
  constexpr float kMostGrowth = 1.25F;
  const float size = extent.box().size().length2();
  const bool isTurnedAway = instance().facing() == nullptr && instance().isTurnedAway(patch.face);
  for (Bundle& each : std::span(bundles_).last(std::min(bundles_.size(), kMostTried))) {
    if (each.isTurnedAway != isTurnedAway) continue;
    Box3f both = each.extent.box();
    both.extendBy(extent.box());
    if (both.size().length2() > kMostGrowth * kMostGrowth * std::min(size, each.size)) continue;
    each.extent.addPositionsOf(extent);
    return each.patches.push_back(patch);
  }
  bundles_.push_back({extent, size, isTurnedAway, {patch}});
}

void Splitter::cullOrDeferBundles(bool mayDefer) {
  for (const Bundle& each : bundles_) {
    const Part part{each.extent.onScreen(), instance_, 0, each.patches};
    if (mayDefer && instance().pixelsAcross(each.extent.box()) > kLarge && !isHidden_(part.bound)) {
      defer(part, each.extent.box());
    } else {
      takeBundle(part, each.extent.box());
    }
  }
  bundles_.clear();
}

/// Adds those of its patches that may show to `patches_`.
void Splitter::takeBundle(const Part& part, const Box3f& box) {
  if (isHidden_(part.bound)) return reportCulled(part);
  if (bands_.fit(instance(), part.patches, part.bound.pixels)) {
    takeSlivers(bands_.slivers(), part.bound);
  } else {
    patches_.insert(patches_.end(), part.patches.begin(), part.patches.end());
  }
  boxes_.resize(patches_.size(), box);
}

/// By halves, since most faces of a pipe that shows may still be hidden.
void Splitter::takeSlivers(std::span<const SliverBands::Sliver> slivers, ScreenBound bound) {
  bound.band = bands_.bandRound(slivers);
  if (isHidden_(bound)) {
    for (const SliverBands::Sliver& sliver : slivers) reportCulled({bound, instance_, 0, {sliver.patch, 1}});
  } else if (slivers.size() == 1) {
    patches_.push_back(*slivers[0].patch);
  } else {
    takeSlivers(slivers.first(slivers.size() / 2), bound);
    takeSlivers(slivers.subspan(slivers.size() / 2), bound);
  }
}

}  // namespace olema

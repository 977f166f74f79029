#include "tessellate/bulbs.h"

#include <numeric>

#include "tessellate/split/extent.h"

namespace olema {
namespace {

/// In pixels, of a disc that is spread at all.
constexpr float kLeastRadius = 1.5F;

/// For each vertex, one that stands for all those that the object's faces join it to.
std::vector<int> connectedParts(const Mesh& mesh, const Object& object) {
  std::vector<int> parents(mesh.rest.positions.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto rootOf = [&](int vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (int face = 0; face < mesh.faceCount(); ++face) {
    if (object.subset && mesh.subsetOf(face) != *object.subset) continue;
    for (const int vertex : mesh.faceVertices(face)) parents[rootOf(vertex)] = rootOf(mesh.faceVertices(face)[0]);
  }
  for (int vertex = 0; vertex < std::ssize(parents); ++vertex) parents[vertex] = rootOf(vertex);
  return parents;
}

/// A box for each point, while there are few enough to be seen apart.
std::vector<Box3f> looseBoxes(const Instance& instance) {
  constexpr int kMostPoints = 4096;
  const Topology& topology = instance.topology();
  if (topology.mesh().isCurves() || topology.faceCount() > kMostPoints || instance.deforms()) {
    return {Extent(instance, instance.root()).box()};
  }
  std::vector<Box3f> boxes(topology.faceCount());
  for (int face = 0; face < topology.faceCount(); ++face) boxes[face] = Extent(instance, instance.patchOf(face)).box();
  return boxes;
}

/// In object space. Vertices cannot bound the parts of what is displaced or deforms, so that counts as one.
std::vector<Box3f> partBoxes(const Object& object, const Instance& instance) {
  if (instance.facing() != nullptr) return looseBoxes(instance);
  if (!object.mesh || instance.displacement() || instance.deforms()) {
    return {Extent(instance, instance.root()).displacedBox()};
  }
  const Mesh& mesh = instance.topology().mesh();
  const std::vector<int> parts = connectedParts(mesh, object);
  std::vector<int> boxOfPart(parts.size(), -1);
  std::vector<Box3f> boxes;
  for (int face = 0; face < mesh.faceCount(); ++face) {
    if (object.subset && mesh.subsetOf(face) != *object.subset) continue;
    int& index = boxOfPart[parts[mesh.faceVertices(face)[0]]];
    if (index < 0) index = int(boxes.size());
    Box3f& box = index == std::ssize(boxes) ? boxes.emplace_back() : boxes[index];
    for (const int vertex : mesh.faceVertices(face)) box.extendBy(instance.pose().positions[vertex]);
  }
  return boxes;
}

/// Spreading is for discs that are sparsely hit, and small enough for a region to sample them whole.
float spreadFor(float width, float radius, int samples) {
  const float covered = width * width / (4 * radius * radius), largest = 384 / std::sqrt(float(std::max(samples, 16)));
  return fade(kLeastRadius, 2 * kLeastRadius, radius) * fade(largest, 0.75F * largest, radius) *
         fade(1, 0.5F, covered) * fade(16, 8, covered * float(samples));
}

Interval depthsOf(const Box3f& swept) { return {0.99F * swept.min.z, 1.01F * swept.max.z}; }

Box3f sweptBoxOf(const Box3f& box, const Instance& instance) {
  Box3f swept;
  for (const Affine& key : instance.keys()) swept.extendBy(key(box));
  return swept;
}

float greatestRadius(Interval depths, const Projection& projection) {
  const auto radiusAt = [&](float z) { return std::abs(projection.shift(1 / z)) / kSubpixels; };
  return std::max(radiusAt(depths.low), radiusAt(depths.high)) * std::max(projection.lensAspect(), 1.0F);
}

/// Finding a large mesh's parts takes a while.
bool mayBeBlurredEnough(const Instance& instance) {
  const Box3f swept = sweptBoxOf(Extent(instance, instance.root()).displacedBox(), instance);
  return !(swept.min.z > 0 && greatestRadius(depthsOf(swept), instance.shot().projection) < kLeastRadius);
}

void measureViews(const Instance& instance, const Vec3f& centre, Grid& grid, Bulb& bulb) {
  grid.vertexCount = 1;
  grid.keyCount = int(instance.keys().size());
  grid.keys.resize(grid.keyCount);
  for (int key = 0; key < grid.keyCount; ++key) setPoint(grid.keys[key], 0, instance.keys()[key](centre));
  grid.slices = instance.shadingTimes();
  grid.viewBudget = instance.viewBudget();
  warpGrid(grid, instance.shot().projection.warp());
  measureGrid(grid, instance.shot().projection);
  bulb.viewsNeeded = grid.viewsRange.high;
  bulb.lesserViews = grid.lesserViewsRange.high;
}

}  // namespace

std::vector<Bulb> bulbsOf(const Object& object, const Instance& instance) {
  const Shot& shot = instance.shot();
  const Projection& projection = shot.projection;
  if (!mayBeBlurredEnough(instance)) return {};
  const auto grid = std::make_unique_for_overwrite<Grid>();
  std::vector<Bulb> bulbs;
  for (const Box3f& box : partBoxes(object, instance)) {
    const Box3f swept = sweptBoxOf(box, instance);
    if (!(swept.min.z > projection.nearClip())) continue;
    const Vec3f size = box.size();
    const float depth = instance.toRaster()(box.center()).z;
    const float width = greatest(size) * instance.pixelsPerUnit() / depth;

    Bulb bulb;
    bulb.depth = depthsOf(swept);
    bulb.radius = greatestRadius(bulb.depth, projection);
    bulb.spread = spreadFor(width, bulb.radius, shot.samplesPerPixel);
    if (!(bulb.spread > 0)) continue;
    const Interval inverseDepth{1 / swept.max.z, 1 / swept.min.z};
    const auto [across, down] = projection.warp().bound(Interval{swept.min.x, swept.max.x} * inverseDepth,
                                                        Interval{swept.min.y, swept.max.y} * inverseDepth);
    // A hit's point of the lens is known only as closely as the bulb's vertices share one.
    bulb.sharp = projection.pixelsTouching(across, down, 0).grown(1 + int(bulb.radius / 16));
    bulb.blurred = bulb.sharp.grown(int(bulb.radius) + 1);
    measureViews(instance, box.center(), *grid, bulb);
    bulbs.push_back(bulb);
  }
  return bulbs;
}

}  // namespace olema

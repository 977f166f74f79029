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

/// In object space. Vertices cannot bound the parts of curves, or of what is displaced or deforms, so those count as
/// one.
std::vector<Box3f> partBoxes(const Object& object, const Instance& instance) {
  if (!object.mesh || instance.facing() != nullptr || instance.displacement() || instance.deforms()) {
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

/// In object space: one for each of an instance's keys, or one for all.
using KeyBoxes = std::span<const Box3f>;

const Box3f& boxAt(KeyBoxes boxes, size_t key) { return boxes[std::min(key, boxes.size() - 1)]; }

Box3f sweptBoxOf(const Instance& instance, KeyBoxes boxes) {
  Box3f swept;
  for (size_t key = 0; key < instance.keys().size(); ++key) swept.extendBy(instance.keys()[key](boxAt(boxes, key)));
  return swept;
}

float greatestRadius(Interval depths, const Projection& projection) {
  const auto radiusAt = [&](float z) { return std::abs(projection.shift(1 / z)) / kSubpixels; };
  return std::max(radiusAt(depths.low), radiusAt(depths.high)) * std::max(projection.lensAspect(), 1.0F);
}

/// Finding a large mesh's parts takes a while.
bool mayBeBlurredEnough(const Instance& instance) {
  const Box3f whole = Extent(instance, instance.root()).displacedBox(), swept = sweptBoxOf(instance, {&whole, 1});
  return !(swept.min.z > 0 && greatestRadius(depthsOf(swept), instance.shot().projection) < kLeastRadius);
}

void measureViews(const Instance& instance, KeyBoxes boxes, Grid& grid, Bulb& bulb) {
  grid.vertexCount = 1;
  grid.keyCount = int(instance.keys().size());
  grid.keys.resize(grid.keyCount);
  for (int key = 0; key < grid.keyCount; ++key) {
    setPoint(grid.keys[key], 0, instance.keys()[key](boxAt(boxes, key).center()));
  }
  grid.slices = instance.shadingTimes();
  grid.viewBudget = instance.viewBudget();
  warpGrid(grid, instance.shot().projection.warp());
  measureGrid(grid, instance.shot().projection);
  bulb.viewsNeeded = grid.viewsRange.high;
  bulb.lesserViews = grid.lesserViewsRange.high;
}

/// Collects an instance's bulbs, and about how many pixels their discs will be drawn into.
class BulbList {
 public:
  BulbList(const Instance& instance, const Rect& picture) : instance_(instance), picture_(picture) {}

  void add(KeyBoxes boxes) {
    const Shot& shot = instance_.shot();
    const Projection& projection = shot.projection;
    const Box3f swept = sweptBoxOf(instance_, boxes);
    const Box3f& box = boxes[boxes.size() / 2];
    if (!(swept.min.z > projection.nearClip())) return;
    const float width = greatest(box.size()) * instance_.pixelsPerUnit() / instance_.toRaster()(box.center()).z;

    Bulb bulb;
    bulb.depth = depthsOf(swept);
    bulb.radius = greatestRadius(bulb.depth, projection);
    bulb.spread = spreadFor(width, bulb.radius, shot.samplesPerPixel);
    if (!(bulb.spread > 0)) return;
    const Interval inverseDepth{1 / swept.max.z, 1 / swept.min.z};
    const auto [across, down] = projection.warp().bound(Interval{swept.min.x, swept.max.x} * inverseDepth,
                                                        Interval{swept.min.y, swept.max.y} * inverseDepth);
    // A hit's point of the lens is known only as closely as the bulb's vertices share one.
    bulb.sharp = projection.pixelsTouching(across, down, 0).grown(1 + int(bulb.radius / 16));
    bulb.blurred = bulb.sharp.grown(int(bulb.radius) + 1);
    if (bulb.blurred.clippedTo(picture_).empty()) return;
    measureViews(instance_, boxes, *grid_, bulb);
    bulbs.push_back(bulb);

    // In a crowd, finding the bulb of each hit costs as much as drawing this many pixels.
    constexpr float kToFind = 5000;
    const float cells = std::max(across.width(), down.width()) / (kSubpixels * bulb.cellWidth());
    const float discs = 1 + std::min(cells, width * width * float(shot.samplesPerPixel));
    work += discs * kPi * bulb.radius * bulb.radius + kToFind;
  }

  std::vector<Bulb> bulbs;
  float work = 0;

 private:
  const Instance& instance_;
  Rect picture_;
  std::unique_ptr<Grid> grid_ = std::make_unique_for_overwrite<Grid>();
};

/// Each point is a bulb. Spreading fades out for a crowd whose discs would take seconds.
std::vector<Bulb> bulbsOfPoints(const Instance& instance, const Rect& picture, int clouds) {
  constexpr float kCrowd = 4096, kMostWork = 2e8F;
  BulbList list(instance, picture);
  const auto spread = [&] {
    const float excess = std::min(float(list.bulbs.size()) / kCrowd, list.work / kMostWork) * float(clouds);
    return fade(1.25F, 1, excess);
  };
  const auto surfaces = std::span(instance.surfaces()).subspan(instance.deforms() ? 1 : 0);
  std::vector<Box3f> boxes;
  for (int face = 0; face < instance.topology().faceCount(); ++face) {
    const FaceLine whole{face, Uv(0), Uv(instance.topology().face(face).size())};
    boxes.clear();
    for (const Surface* surface : surfaces) surface->bound(whole, instance.details(), boxes.emplace_back(), nullptr);
    list.add(boxes);
    if (spread() == 0) return {};
  }
  for (Bulb& bulb : list.bulbs) bulb.spread *= spread();
  return std::move(list.bulbs);
}

}  // namespace

std::vector<Bulb> bulbsOf(const Object& object, const Instance& instance, const Rect& picture, int clouds) {
  if (!mayBeBlurredEnough(instance)) return {};
  if (instance.topology().mesh().isPoints()) return bulbsOfPoints(instance, picture, clouds);
  BulbList list(instance, picture);
  for (const Box3f& box : partBoxes(object, instance)) list.add({&box, 1});
  return std::move(list.bulbs);
}

}  // namespace olema

#include "shade/trace/rays/triangle_boxes.h"

namespace olema {
namespace {

float halfAreaOf(const Vec3f& size) { return size.x * size.y + size.y * size.z + size.z * size.x; }

}  // namespace

bool paysToSplit(const RayMesh& mesh) {
  constexpr size_t kMostTriangles = 1'000'000;  // The pieces take up to 500 bytes for each.
  constexpr double kLeastLooseness = 8, kLeastBoxesARay = 200, kBoxesARayForEachTriangle = 0.01;
  if (mesh.poses.size() > 1 || mesh.vertices.size() > kMostTriangles) return false;
  const std::vector<Vec3f>& at = mesh.poses[0]->positions;
  Box3f whole;
  double boxes = 0, areas = 0;
  for (const Imath::V3i& each : mesh.vertices) {
    const Triangle corners{at[each.x], at[each.y], at[each.z]};
    const Box3f box = boxOf(corners);
    whole.extendBy(box);
    boxes += halfAreaOf(box.size());
    areas += lengthOf((corners[1] - corners[0]).cross(corners[2] - corners[0]));
  }
  // A ray meets a box as often as its area says.
  const double boxesARay = boxes / halfAreaOf(whole.size());
  return boxes > kLeastLooseness * areas &&
         boxesARay > kLeastBoxesARay + kBoxesARayForEachTriangle * double(mesh.vertices.size());
}

bool keepsTightBoxes(const RayObject& object) {
  constexpr int kSampled = 251;
  constexpr float kMostGrowth = 3;
  const Affine& placing = object.placings[0];
  const Vec3f scale(lengthOf(placing.x), lengthOf(placing.y), lengthOf(placing.z));
  const int count = int(object.mesh().vertices.size());
  float own = 0, placed = 0;
  for (int i = 0; i < count; i += count / kSampled + 1) {
    own += halfAreaOf(boxOf(object.objectTriangle(i, 0)).size() * scale);
    placed += halfAreaOf(boxOf(object.triangleAt(i, 0)).size());
  }
  return placed <= kMostGrowth * own;
}

}  // namespace olema

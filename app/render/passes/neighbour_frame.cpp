#include "app/render/passes/neighbour_frame.h"

#include "app/render/passes/correspondence.h"
#include "tessellate/dice/lattice.h"

namespace olema {
namespace {

/// A scale of 0 flattens a surface and leaves the transform with no inverse. Any axis at right angles serves instead.
void unflatten(Mat4d& from, Mat4d& to) {
  for (int axis = 0; axis < 3; ++axis) {
    if (Affine::row(from, axis) != Vec3d(0)) continue;
    for (Mat4d* matrix : {&from, &to}) {
      const Vec3d across =
          Affine::row(*matrix, (axis + 1) % 3).cross(Affine::row(*matrix, (axis + 2) % 3)).normalized();
      std::copy_n(across.getValue(), 3, (*matrix)[axis]);
    }
  }
}

/// What stands still before the camera is diced as the frame has it, so that its outline does too.
Scene asOccluders(Scene neighbour, const Scene& frame) {
  const auto toRasterOf = [](const Scene& scene) {
    return Projection(scene.camera, scene.image.width, scene.image.height).worldToRaster(scene.camera.pose.at(0));
  };
  const Mat4d now = toRasterOf(frame), later = toRasterOf(neighbour);
  for (size_t i = 0; i < neighbour.objects.size(); ++i) {
    const std::optional<size_t> place = findIn(frame, neighbour.objects[i], i);
    const bool isStill =
        place && frame.objects[*place].objectToWorld.at(0) * now == neighbour.objects[i].objectToWorld.at(0) * later;
    neighbour.objects[i].purpose = isStill ? frame.objects[*place].purpose : Object::Purpose::kOcclusion;
  }
  return neighbour;
}

/// A hit's triangle, at positions in raster space, as the eye sees it.
struct SeenTriangle {
  SeenTriangle(const CentreHit& hit, const Column3& positions, const Projection& projection) {
    const double perFocal = 1 / (projection.focal() * kSubpixels), perspective = projection.perspective();
    const auto at = [&](int vertex) { return Vec3d(pointOf(positions, vertex)) * Vec3d(perFocal, perFocal, 1); };
    a = at(hit.a);
    toM = at(hit.m) - a;
    toC = at(hit.c) - a;
    normal = toM.cross(toC);
    ray = {a.x * perspective, a.y * perspective, a.z};
  }

  [[nodiscard]] bool isClockwise() const { return normal.dot(ray) < 0; }
  [[nodiscard]] double cosine() const { return normal.dot(ray) / std::sqrt(normal.length2() * ray.length2() + 1e-300); }
  [[nodiscard]] double squaredWidth() const {
    return normal.length2() / (std::max(toM.length2(), toC.length2()) + 1e-300);
  }
  [[nodiscard]] bool widthMayBeRounding() const { return squaredWidth() < 1e-12 * a.length2(); }

  Vec3d a, toM, toC, normal, ray;
};

}  // namespace

Scene forData(Scene scene) {
  scene.render.shading = RenderSettings::Shading::kVertex;
  return scene;
}

NeighbourFrame::NeighbourFrame(const PreparedFrame& frame, Scene neighbour, FrameCaches& caches,
                               const RenderTuning& tuning)
    : frame_(frame),
      scene_(asOccluders(forData(std::move(neighbour)), frame.scene())),
      prepared_(scene_, caches, tuning),
      fromRaster_(frame.shot().worldToRaster(0).inverse() * prepared_.shot().worldToRaster(0)),
      toWorld_(prepared_.shot().worldToRaster(0).inverse() * Mat4d().setTranslation(-scene_.camera.eye())) {
  for (size_t i = 0; i < frame.instances().size(); ++i) successors_.push_back(successorOf(i));
}

NeighbourFrame::Successor NeighbourFrame::successorOf(size_t instance) const {
  const Object& now = frame_.scene().objects[instance];
  const std::optional<size_t> place = findIn(scene_, now, instance);
  const Instance* placed = frame_.instances()[instance];
  if (!place || placed == nullptr) return {Affine(fromRaster_)};

  Object later = scene_.objects[*place];
  Mat4d from = now.objectToWorld.at(0), to = later.objectToWorld.at(0);
  unflatten(from, to);
  Successor successor{
      Affine((from * frame_.shot().worldToRaster(0)).inverse() * to * prepared_.shot().worldToRaster(0))};

  successor.place = int(*place);
  successor.isRemeshed = isRemeshed(now, later);
  successor.turn = Affine((from.inverse() * to).inverse().transposed());
  successor.turn.origin = Vec3f(0);
  std::shared_ptr<const Pose> pose = successor.isRemeshed ? keptPose(now, later) : newPose(now, later);
  const Displacement* displacement = prepared_.shaderOf(int(*place)).material().displacement();
  if (!pose && !displacement && !placed->displacement()) return successor;
  if (!pose) pose = now.pose.at(0);
  const bool standsIn = DenseCage::mayStandIn(now, false) && placed->topology().isPolygonal();
  later.pose = standsIn ? DenseCage::limitPose(now, pose) : pose;
  successor.reshaped.emplace(*placed, later, displacement, prepared_.shot());
  return successor;
}

void NeighbourFrame::follow(const DicedGrid& diced, SurfaceSampler& sampler, Column3& positions) const {
  const Successor& successor = successors_[diced.batch.instance];
  const int count = diced.grid.vertexCount;
  transformPoints(successor.fromRaster, diced.grid.unwarpedKey(0), count, positions);
  if (!successor.reshaped) return;

  // Only the change is taken from the lattice, since other faces may own the grid's border.
  listLatticePoints(diced.batch.patches, 0, sampler.where);
  snapBorderPoints(diced.batch.patches, sampler.where);
  Column3 change = sampler.sample(*frame_.instances()[diced.batch.instance], false);
  const Column3& after = sampler.sample(*successor.reshaped, false);
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < count; ++i) change[axis][i] = after[axis][i] - change[axis][i];
  }
  SingleQuads(diced.batch.patches).pack(change);
  Affine turn = successor.reshaped->toRaster();
  turn.origin = Vec3f(0);
  transformPoints(turn, change, count, change);
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < count; ++i) positions[axis][i] += change[axis][i];
  }
}

const MaterialProgram* NeighbourFrame::laterMaterialOf(int instance) const {
  const int place = successors_[instance].place;
  const bool isDrawn = place != SurfaceBuffer::kNothing && prepared_.instances()[place] != nullptr;
  return isDrawn ? &prepared_.shaderOf(place).material() : nullptr;
}

SurfaceInputs NeighbourFrame::opacityInputs(int instance) const {
  const MaterialProgram* material = laterMaterialOf(instance);
  return material != nullptr ? material->opacityInputs() : SurfaceInputs();
}

void NeighbourFrame::findOpacity(const DicedGrid& diced, SurfaceSampler& sampler, Followed& followed) const {
  const MaterialProgram* material = laterMaterialOf(diced.batch.instance);
  if (material == nullptr) return followed.opacity.fill(0);
  const Successor& successor = successors_[diced.batch.instance];
  followed.isMirrored = diced.grid.mirrored != prepared_.instances()[successor.place]->mirrored();
  const SurfaceInputs inputs = material->opacityInputs();
  if (!inputs.position && !inputs.objectPosition && !inputs.normal) {
    return material->evaluateOpacity(diced.points, followed.opacity);
  }
  const auto moved = std::make_unique<SurfacePoints>(diced.points);
  transformPoints(toWorld_, followed.positions, moved->count, moved->position);
  if (inputs.normal) turnNormals(successor.turn, diced.points.normal, moved->count, moved->normal);
  if (successor.reshaped) {
    sampler.sample(*successor.reshaped, true);
    const SingleQuads singles(diced.batch.patches);
    singles.pack(moved->objectPosition = sampler.points.objectPosition);
    // A displaced surface's normals need its whole lattice.
    if (!successor.reshaped->displacement()) {
      singles.pack(sampler.normals);
      turnNormals(successor.reshaped->normalToWorld(), sampler.normals, moved->count, moved->normal);
    }
  }
  material->evaluateOpacity(*moved, followed.opacity);
}

bool NeighbourFrame::isDrawnAlike(const Grid& grid, const Followed& followed, const CentreHit& hit) const {
  // So that rounding neither turns nor clears what has not changed.
  constexpr float kRounding = 1e-3F;
  const SeenTriangle now(hit, grid.unwarpedKey(0), frame_.setup().projection);
  const SeenTriangle later(hit, followed.positions, prepared_.setup().projection);
  const bool hasShrunkAway = later.widthMayBeRounding() && later.squaredWidth() < kRounding * now.squaredWidth();
  const bool showsSameSide =
      later.isClockwise() == (now.isClockwise() != followed.isMirrored) || std::abs(later.cosine()) < kRounding;
  return showsSameSide && !hasShrunkAway && hit.mix(followed.opacity) >= scene_.image.passOpacity * (1 - kRounding);
}

NeighbourFrame::Sighting NeighbourFrame::see(const Vec3f& position) const {
  const Projection& projection = prepared_.setup().projection;
  if (!(position.z > projection.setBack())) return {};
  const Vec3f warped = projection.warp().isIdentity() ? position : projection.warp()(position);
  return {Vec2f(warped.x, warped.y) / warped.z, 1 / position.z, true};
}

NeighbourFrame::Sighting NeighbourFrame::seeBackdrop(const Vec2f& place) const {
  // It is all one direction to an orthographic camera, and cannot be seen to move.
  if (frame_.shot().camera.isOrthographic()) return {place, 0, true};
  Vec3d turned;
  fromRaster_.multDirMatrix(Vec3d(frame_.setup().projection.warp().pointAt(place, 1)), turned);
  Sighting sighting = see(Vec3f(turned));
  sighting.inverseDepth = 0;
  return sighting;
}

Vec2f NeighbourFrame::pixelOf(const Sighting& point) const {
  return point.place / kSubpixels + Vec2f(prepared_.setup().projection.centre());
}

bool NeighbourFrame::hasBecome(int instance, int later) const {
  const int place = successors_[instance].place;
  if (place == SurfaceBuffer::kNothing) return false;
  for (int i = std::min(place, later); i < std::max(place, later); ++i) {
    if (!scene_.objects[i + 1].continues(scene_.objects[i])) return false;
  }
  return true;
}

}  // namespace olema

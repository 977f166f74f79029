#include "tessellate/instance.h"

#include "tessellate/motion_steps.h"
#include "tessellate/split/extent.h"
#include "tessellate/view_budget.h"

namespace olema {
Instance::Instance(const Object& object, std::shared_ptr<const Geometry> geometry, const MaterialTraits& traits,
                   const Shot& shot, const ParallelFor& parallelFor)
    : shot_(shot),
      geometry_(std::move(geometry)),
      root_(topology().tree().rootOf(object.subset).value()),
      displacement_(traits.displacement),
      seamless_(topology().isPolygonal() && !displacement_),
      doubleSided_(object.material->doubleSided) {
  addSurface(object.pose.at(shot.camera.midShutter()), parallelFor);
  placeAtMidShutter(object);
  placeKeys(object, parallelFor);

  shadingTimes_ = shadingTimesFor(*this, traits);
  viewBudget_ = viewBudgetFor(*this, traits);
  chooseRate(object.shadingRate.value_or(shot.settings.shadingRate), traits);
  if (!topology().mesh().isPolygons()) faceTheEye(object);
  if (seamless_ && posed_.empty()) chooseFlatRate(object, traits);
  // Few of such small faces meet a sample, so sorting them all costs more than shading those does.
  const float across = pixelsAcross(box());
  const bool isDense = float(topology().faceCount()) > 2 * across * across;
  drawsBacksLater_ = seamless_ && facing_ == nullptr && !isDense && traits.filteredDetail && traits.isOpaque &&
                     object.purpose != Object::Purpose::kOcclusion;
  if (seamless_) eye_ = Vec3f(placing_.inverse().translation());
  simplifyDisplacement();
  if (topology().isPolygonal()) return;
  for (int block = 0; block < topology().tree().blockCount(); ++block) details_->push_back(detailOf(block));
}

Instance::Instance(const Instance& earlier, const Object& object, const Displacement* displacement, const Shot& shot)
    : shot_(shot),
      geometry_(earlier.geometry_),
      details_(earlier.details_),
      root_(earlier.root_),
      original_(&earlier),
      displacement_(displacement),
      rate_(earlier.rate_),
      seamless_(earlier.seamless_),
      doubleSided_(earlier.doubleSided_) {
  addSurface(object.pose.at(0), onThisThread);
  placeAtMidShutter(object);
  simplifyDisplacement();
  if (earlier.facing_ == nullptr) return;
  // From the earlier eye, so that each point of a face stays the same point of the ball or the tube.
  std::shared_ptr<const FacingSurface> seen =
      dynamic_cast<const FacingSurface&>(surface()).seenFrom(earlier.facing_->view());
  surfaces_[0] = facing_ = seen.get();
  posed_ = {{posed_.empty() ? nullptr : posed_[0].pose, std::move(seen)}};
}

void Instance::simplifyDisplacement() {
  if (displacement_) displacement_ = &displacement_->within(Extent(*this, 0).displacementInputs());
}

Instance Instance::withSubsetOf(const Object& sibling) const {
  Instance other = *this;
  other.root_ = topology().tree().rootOf(sibling.subset).value();
  other.doubleSided_ = sibling.material->doubleSided;
  return other;
}

int Instance::drawnFor(int face) const {
  const std::optional<int> index = topology().pairs().indexOf(face);
  if (!index) return face;
  const TrianglePairs::Pair& pair = topology().pairs()[*index];
  if (!(pair.error < pairError_ || pair.kink < pairKink_)) return face;
  return pair.first == face ? topology().faceCount() + *index : kNoFace;
}

bool Instance::isTurnedAway(int face) const {
  const auto [a, b, c, d] = cornersOf(face);
  return (b - a).cross(c - a).dot(eye_ - a) < 0;
}

void Instance::prefetchCorners(std::span<const int> faces) const {
  if (!seamless_ || facing_ != nullptr) return;
  const Vec3f* const positions = pose().positions.data();
  for (const int face : faces) {
    for (const int corner : topology().face(face).corners) {
      __builtin_prefetch(positions + topology().mesh().cornerVertices[corner]);
    }
  }
}

Patch Instance::patchOf(int index) const {
  if (facing_ != nullptr) return facingPatchOf(index);
  const Face& face = topology().face(index);
  if (face.isPart()) return Patch::ofFace(index, topology().seams(index));
  std::array<int, 4> vertices{};
  for (int i = 0; i < 4; ++i) vertices[i] = topology().mesh().cornerVertices[face.corners[i]];

  Patch patch = Patch::ofFace(index, seamless_ ? ownSeams(vertices) : topology().seams(index));
  for (int i = 0; i < 4; ++i) {
    PatchSide::State& state = patch.sides[i].state;
    if (state != PatchSide::State::kUnmeasured) continue;
    const float length = surface().edgeLength(vertices[kSideEnds[i][0]], vertices[kSideEnds[i][1]]);
    if (length <= uncutLength_) state = PatchSide::State::kDecided;
  }
  return patch;
}

void Instance::addSurface(std::shared_ptr<const Pose> pose, const ParallelFor& parallelFor) {
  if (!pose) return surfaces_.push_back(geometry_->atRest.get());
  std::unique_ptr<const Surface> surface = topology().surface(*pose, parallelFor);
  surfaces_.push_back(surface.get());
  posed_.push_back({std::move(pose), std::move(surface)});
}

void Instance::placeAtMidShutter(const Object& object) {
  const double time = shot_.camera.midShutter();
  const CameraPose camera = shot_.camera.pose.at(time);
  const Mat4d toWorld = object.objectToWorld.at(time);
  toRaster_ = Affine(toWorld * shot_.projection.worldToRaster(camera));
  placing_ = toWorld * Mat4d().setTranslation(-camera.eye());
  toWorld_ = Affine(placing_);

  const Vec3d x = Affine::row(toWorld, 0), y = Affine::row(toWorld, 1), z = Affine::row(toWorld, 2);
  mirrored_ = x.cross(y).dot(z) < 0;
  pixelsPerUnit_ = shot_.pixelsPerUnit(toWorld);
  // The cofactors serve as the inverse does, and exist even where a scale is zero.
  const Vec3d acrossX = y.cross(z), acrossY = z.cross(x), acrossZ = x.cross(y);
  const double scale = (mirrored_ ? -1 : 1) / std::max({acrossX.length(), acrossY.length(), acrossZ.length(), 1e-300});
  normalToWorld_.x = acrossX * scale;
  normalToWorld_.y = acrossY * scale;
  normalToWorld_.z = acrossZ * scale;
}

void Instance::placeKeys(const Object& object, const ParallelFor& parallelFor) {
  const int steps = motionStepsFor(object, surface().box(0), shot_);
  const bool moves = steps > 0 && object.moves();
  const Mat4d fromEye = moves ? Mat4d().setTranslation(-shot_.camera.eye()) : Mat4d();
  for (int key = 0; key <= steps && steps > 0; ++key) {
    const double time = shot_.camera.timeAt(double(key) / steps);
    const Mat4d toWorld = object.objectToWorld.at(time), toRaster = shot_.worldToRaster(time);
    keys_.emplace_back(toWorld * toRaster);
    if (!moves) continue;
    placings_.push_back(toWorld * fromEye);
    rasterToWorld_.emplace_back(toRaster.inverse() * fromEye);
    if (!object.pose.moves()) continue;
    if (2 * key == steps) {
      surfaces_.push_back(surfaces_[0]);
    } else {
      addSurface(object.pose.at(time), parallelFor);
    }
  }
  if (!deforms() && std::ranges::all_of(keys_, [&](const Affine& key) { return key == toRaster_; })) {
    keys_ = {toRaster_};
  }
}

std::shared_ptr<const Pose> Instance::poseOf(const Surface& surface) const {
  const auto found = std::ranges::find(posed_, &surface, [](const Posed& each) { return each.surface.get(); });
  return found == posed_.end() ? nullptr : found->pose;
}

float Instance::mostPixelsBetween(const Vec3f& from, const Vec3f& to) const {
  const auto distanceAt = [&](const Affine& key) { return shot_.distanceOf(key(from)); };
  return lengthOf(to - from) * pixelsPerUnit_ /
         std::min({distanceAt(toRaster_), distanceAt(keys_.front()), distanceAt(keys_.back())});
}

float Instance::pixelsAcross(const Box3f& box) const {
  return std::sqrt(box.size().length2()) * pixelsPerUnit_ / shot_.distanceOf(toRaster_(box.center()));
}

float Instance::mostPixelsAcross(const Box3f& box) const {
  const float perDepth = shot_.projection.viewRadius();
  float most = 0;
  for (const Affine* key : {&keys_.front(), &toRaster_, &keys_.back()}) {
    const Box3f raster = (*key)(box);
    const Vec3f size = raster.size();
    const float subpixels = std::max({size.x, size.y, size.z * perDepth}) / shot_.nearestDistanceOf(raster);
    most = std::isnan(subpixels) ? std::numeric_limits<float>::max() : std::max(most, subpixels / kSubpixels);
  }
  return most;
}

}  // namespace olema

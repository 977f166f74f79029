// What an instance of curves or points does besides: it turns them to the eye, and knows their lattices unmeasured.
#include <ImathBoxAlgo.h>

#include "tessellate/instance.h"

namespace olema {
namespace {

/// In radians. A ribbon that has turned this far from the eye has lost a 200th of its width.
constexpr float kMostUnfacedTurn = 0.1F;

/// As a FacingView has it.
Vec3f eyeIn(const Object& object, const Camera& camera, double time) {
  const Mat4d toObject = (object.objectToWorld.at(time) * camera.pose.at(time).worldToCamera).inverse();
  return Vec3f(camera.isOrthographic() ? -Affine::row(toObject, 2).normalized() : toObject.translation());
}

}  // namespace

void Instance::faceTheEye(const Object& object) {
  const Camera& camera = shot_.camera;
  const Vec3f middle = eyeIn(object, camera, camera.midShutter());
  std::vector<Vec3f> eyes{middle};
  for (size_t key = 0; key < keys_.size() && keys_.size() > 1; ++key) {
    eyes.push_back(eyeIn(object, camera, camera.timeAt(double(key) / double(keys_.size() - 1))));
  }
  const float distance = camera.isOrthographic() ? 1 : lengthOf(Imath::closestPointInBox(middle, box()) - middle);
  const auto isFar = [&](const Vec3f& eye) { return lengthOf(eye - middle) > kMostUnfacedTurn * distance; };
  if (std::ranges::any_of(eyes, isFar)) surfaces_.resize(eyes.size(), &surface());

  FacingView view{middle, camera.isOrthographic() ? 0.0F : 1.0F, middle, &pose(), &shot_, toRaster_, pixelsPerUnit_,
                  rate_};
  std::vector<Posed> seen;
  for (size_t i = 0; i < surfaces_.size(); ++i) {
    view.eye = eyes[i];
    seen.push_back({poseOf(*surfaces_[i]), dynamic_cast<const FacingSurface&>(*surfaces_[i]).seenFrom(view)});
    surfaces_[i] = seen.back().surface.get();
  }
  posed_ = std::move(seen);
  facing_ = dynamic_cast<const FacingSurface*>(surfaces_[0]);
}

Patch Instance::facingPatchOf(int index) const {
  Patch patch = Patch::ofFace(index, ownSeams({0, 1, 2, 1}));
  const Imath::V2i quads = facing_->quadsOf(index);
  for (int i = 0; i < 4; ++i) {
    if (quads[i / 2] > FacingSurface::kMostQuads) continue;
    patch.sides[i].segments = patch.sides[i].last = int16_t(quads[i / 2]);
    patch.sides[i].state = PatchSide::State::kDecided;
  }
  return patch;
}

}  // namespace olema

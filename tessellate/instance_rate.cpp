// How finely an instance is refined and diced.
#include "tessellate/instance.h"

namespace olema {
namespace {

/// A crease rounded over fewer micropolygons than this looks more right when it is sharp than when it is undersampled.
constexpr float kFinestFeature = 3;
/// An edge that would round to one micropolygon, even seen square on. Its estimated length errs on the long side.
constexpr float kUncutEdge = 2;
/// Shear is worth counting on faces that are at least this many micropolygons across.
/// A polygon's own edges cannot count it.
constexpr float kShearedFace = 8, kShearedPolygon = 64;
/// A plain polygon this many micropolygons long is shaded well enough at its corners.
constexpr float kUncutPolygon = 6;
/// How much longer than a shading sample the micropolygons of a sliver may be, with a texture or a shadow and without.
constexpr float kDetailedSliver = 1.6F, kPlainSliver = 16;
/// In pixels, when shading does not need them short. Motion may double an edge, and the kernels are quick up to 64.
/// A curved face's middle may bend more than the sides that are measured.
constexpr float kLongestFlatEdge = 32, kLongestCurvedEdge = 8;
/// In pixels: how far the quad of two triangles may stray from them.
constexpr float kPairError = 1.0F / 30;
/// The warp moves only vertices, so a longer edge would show that it is straight.
constexpr float kLongestWarpedEdge = 6;

}  // namespace

void Instance::chooseRate(float shadingRate, const MaterialTraits& traits) {
  const bool bumpy = displacement_ || traits.filteredDetail;
  const DetailKind detailKind = traits.fineDetail ? DetailKind::kPatterned
                                : bumpy           ? DetailKind::kBumpy
                                                  : DetailKind::kPlain;
  const bool warps = !shot_.projection.warp().isIdentity();
  rate_ = DiceRate(warps ? std::min(shadingRate, kLongestWarpedEdge * kLongestWarpedEdge) : shadingRate,
                   shot_.settings.blurCoarsening, detailKind);
  // Edges are measured in one pose, which cannot tell whether the mesh undoes the transform's motion.
  if (deforms()) rate_.perMotion = 0;
  // Motion is measured over the whole span, but only one row's fraction of that blurs, or one slice's.
  rate_.perMotion *= shot_.projection.scan().exposure / float(isShadedInPlace() ? 1 : shadingTimes());
  if (topology().isPolygonal() && detailKind == DetailKind::kPlain) rate_.uncut = kUncutPolygon * rate_.sharp;

  if (shot_.settings.shading != RenderSettings::Shading::kVertex && !displacement_) {
    rate_.longest = topology().isPolygonal() ? kLongestFlatEdge : kLongestCurvedEdge;
    rate_.twist = topology().twist();
    rate_.uncut = 0;
  }

  if (warps) {
    rate_.longest = std::min(rate_.longest, kLongestWarpedEdge);
    rate_.uncut = std::min(rate_.uncut, kLongestWarpedEdge);
  }

  const Box3f& box = surface().box(0);
  const auto distanceAt = [&](const Affine& key) { return shot_.nearestDistanceOf(key(box)); };
  const float distance = std::min({distanceAt(toRaster_), distanceAt(keys_.front()), distanceAt(keys_.back())});
  const float unitsPerSegment = rate_.sharp * distance / pixelsPerUnit_;
  // An edge that is left whole must also measure short, or the lines that close in on it would be halved for ever. In a
  // very wide view, depth counts for more than the focal length says.
  const float wideness = shot_.projection.viewRadius() / kSubpixels / shot_.projection.focal();
  const float segments = std::max(rate_.uncut / rate_.sharp, kUncutEdge);
  if (!displacement_) uncutLength_ = segments * unitsPerSegment / std::max(wideness, 1.0F);
  if (seamless_ && posed_.empty()) pairError_ = kPairError * distance / pixelsPerUnit_;
  // It saves nothing on small faces.
  const float faceSize = box.size().length() / std::sqrt(float(topology().faceCount()));
  rate_.countsShear =
      faceSize > (seamless_ ? kShearedPolygon : kShearedFace) * unitsPerSegment && !(seamless_ && traits.hasPatterns);
}

void Instance::allowForFollowed(int times) {
  if (!isShadedInPlace() || times == 1) return;
  shadingTimes_.own = std::max(shadingTimes_.own, times);
  // The edge of a sharp shadow takes as much as a highlight does.
  const DiceRate patterned(1, shot_.settings.blurCoarsening, DetailKind::kPatterned);
  rate_.perMotion = std::min(rate_.perMotion, patterned.perMotion);
}

/// For polygons that keep their shape.
void Instance::chooseFlatRate(const Object& object, const MaterialTraits& traits) {
  if (rate_.longest == 0) {
    rate_.sliverStretch = traits.filteredDetail || traits.dependsOnPlace ? kDetailedSliver : kPlainSliver;
    if (!shot_.projection.warp().isIdentity()) {
      rate_.sliverStretch = std::min(rate_.sliverStretch, kLongestWarpedEdge / rate_.sharp);
    }
  }
  const bool isOccluder = object.purpose == Object::Purpose::kOcclusion && traits.isOpaque;
  const bool isOneColor = object.purpose == Object::Purpose::kPicture && pose().normals.empty() && !traits.fineDetail &&
                          !traits.filteredDetail;
  // A warp bends edges. Under blur, a long edge's ends may be seen at different tuples, which spoils its depth.
  const bool staysStraight = shot_.projection.warp().isIdentity() && keys_.size() == 1 && !shot_.projection.hasLens();
  if ((isOccluder || isOneColor) && staysStraight && facing_ == nullptr && topology().warp() < pairError_) {
    rate_.flat = kLongestFlatEdge * std::min(rate_.sharp, 1.0F);
  }

  pairKink_ = kPairError / std::max({rate_.sharp, rate_.uncut, rate_.flat});
  // Without uvs, each triangle has its own. Deferred shading takes a face's coordinates to be smooth.
  const bool readsUvs = traits.readsUvs || object.purpose == Object::Purpose::kUvPass;
  if ((readsUvs && topology().mesh().uvs.empty()) || rate_.longest > 0) pairError_ = pairKink_ = 0;
}

float Instance::detailOf(int block) const {
  const int node = topology().tree().nodeOfBlock(block);
  const Box3f& box = surface().box(node);
  const Box3f raster = toRaster_(box);
  const Projection& projection = shot_.projection;
  const auto shiftAt = [&](float z) { return projection.shift(1 / std::max(z, projection.nearClip())) / kSubpixels; };
  const float defocus = std::max({shiftAt(raster.min.z), -shiftAt(raster.max.z), 0.0F});
  const auto seenAt = [&](const Affine& key) { return shot_.placeOnScreen(key(box.center())); };
  const float motion = (seenAt(keys_.back()) - seenAt(keys_.front())).length();
  // A coarse shading rate must not change the shape.
  const float micropolygon = rate_.lengthFor(defocus, motion) / std::max(rate_.sharp, 1.0F);

  const float growth = posed_.empty() ? 1 : box.size().length() / geometry_->atRest->box(node).size().length();
  const float edge = topology().longestEdge(block) * growth * pixelsPerUnit_ / shot_.nearestDistanceOf(raster);
  const float features = edge / (kFinestFeature * micropolygon);
  int detail = 1;
  while (detail < kMaxDetail && features > float(1 << detail)) ++detail;
  if (detail == 1 || !topology().roundsCreasesAt(detail)) return float(detail);
  // At once, the rounding would pop.
  return float(detail - 1) + fade(1, 2, features / float(1 << (detail - 1)));
}

}  // namespace olema

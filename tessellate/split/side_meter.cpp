#include "tessellate/split/side_meter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/split/side_meter.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Where a point is seen, in pixels. Out of view it lies on a box round the eye, as Shot::distanceOf has it.
struct Seen {
  HWY_INLINE Seen(const Affine& toRaster, const Projection& projection, const Float3& point) {
    const Float3 p = transform(toRaster, point);
    const float radius = projection.viewRadius();
    const Float depth = fma(p.z, projection.perspective(), projection.setBack());
    inverseDepth = 1.0F / max(max(abs(depth), projection.leastDivisor()), max(abs(p.x), abs(p.y)) * (1 / radius));
    at = Float3{p.x, p.y, depth * radius} * (inverseDepth * (1.0F / kSubpixels));
  }

  Float3 at;
  Float inverseDepth;
};

/// The chords from the points at `first` to the next ones, as the camera sees them.
struct SeenChords {
  HWY_INLINE SeenChords(const Instance& instance, const Column3& points, int first)
      : start(instance.toRaster(), instance.shot().projection, load(points, first)),
        end(instance.toRaster(), instance.shot().projection, load(points, first + 1)),
        pixels(length(end.at - start.at)),
        motion(broadcast(Vec3f(0))) {
    if (instance.keys().size() == 1) return;
    for (const Affine* key : {&instance.keys().front(), &instance.keys().back()}) {
      const Seen from(*key, instance.shot().projection, load(points, first));
      const Seen to(*key, instance.shot().projection, load(points, first + 1));
      // What is much larger at an end of the exposure is smeared there too, so half the rate serves.
      pixels = max(pixels, length(to.at - from.at) * 0.5F);
      motion = (from.at + to.at) * 0.5F - motion;
    }
  }

  [[nodiscard]] HWY_INLINE Float segmentLength(const DiceRate& rate, const Projection& projection) const {
    const Float near =
        fma(max(start.inverseDepth, end.inverseDepth), projection.shiftPerInverseDepth(), projection.shiftAtInfinity());
    const Float far =
        fma(min(start.inverseDepth, end.inverseDepth), projection.shiftPerInverseDepth(), projection.shiftAtInfinity());
    const Float byDefocus = max(near, -far) * (rate.perDefocus / kSubpixels);

    const Float3 chord = end.at - start.at;
    const Float distance = length(motion);
    const Float perSine = distance * length(chord) / max(length(cross(chord, motion)), 1e-12F);
    const Float byMotion = min(distance * rate.perMotion, perSine * rate.acrossMotion);
    const Float wanted = max(max(byDefocus, byMotion), rate.sharp);
    return min(wanted, clamp(wanted * DiceRate::kSlopePastKnee, rate.knee, rate.knee * DiceRate::kLongest));
  }

  Seen start, end;
  Float pixels;
  Float3 motion;
};

/// The shading rate is an area, and perspective shears a lattice's quads thin. This is the fraction of its length that
/// a side of the undisplaced surface needs to count, taking the sides that cross it to be at right angles in space.
HWY_INLINE Float shearOf(const Instance& instance, const SurfaceSampler& sampler, const SeenChords& seen, int first) {
  constexpr float kLeastSine = 0.45F;
  const Float3 start = load(sampler.points.objectPosition, first);
  const Float3 sideways = cross(load(sampler.normals, first), load(sampler.points.objectPosition, first + 1) - start);
  const Float3 along = seen.end.at - seen.start.at;
  const Float3 across = Seen(instance.toRaster(), instance.shot().projection, start + sideways).at - seen.start.at;
  return sqrt(max(length(cross(normalize(along), normalize(across))), kLeastSine));
}

}  // namespace

void measureChords(const Instance& instance, const SurfaceSampler& sampler, const Column3& points,
                   SideMeter::Chords& chords) {
  for (int i = 0; i < sampler.where.count; i += kLanes) {
    const SeenChords seen(instance, points, i);
    const SeenChords base = instance.displacement() ? SeenChords(instance, sampler.points.objectPosition, i) : seen;
    store(instance.rate().countsShear ? shearOf(instance, sampler, base, i) : 1.0F, &chords.shear[i]);
    store(seen.pixels, &chords.pixels[i]);
    store(base.pixels, &chords.basePixels[i]);
    store(1.0F / seen.segmentLength(instance.rate(), instance.shot().projection), &chords.perSegment[i]);
    store(max(seen.start.inverseDepth, seen.end.inverseDepth), &chords.inverseDepth[i]);
    const Float3 middle = load(points, i + 1);
    store(length(normalize(load(points, i + 2) - middle) - normalize(middle - load(points, i))), &chords.bend[i]);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

HWY_EXPORT(measureChords);

/// A side is halved if it needs more segments than this.
constexpr float kMaxSegments = 40;
/// It is also halved if it spans more pixels than this, or its densest third needs that much more than its fraction.
constexpr float kMaxPixels = 112, kUneven = 1.4F;
/// A patch of long edges never fills a grid, so only this keeps it small enough to be culled well.
constexpr float kMaxCoarsePixels = 64;
/// But not for those two reasons with fewer segments than this, which would make grids too small to pay their way.
constexpr float kFewestToHalve = 12;
/// And never once it is this short in uv.
constexpr int kShortest = 64;
/// Blur may not coarsen a side until it turns by more than this angle from one segment to the next.
constexpr float kMaxTurn = 0.25F;
/// Halving never shortens a chord across a cliff, so displacement may change a length only within these factors.
constexpr float kLeastStretch = 0.4F, kMostStretch = 8;
/// Segments may be a little too long, since a lattice takes the finer of two opposite sides.
constexpr float kRoundUpFrom = 0.5F;
/// In pixels: how far a segment that is cut for its shape alone may stray.
constexpr float kMaxSag = 0.1F;

bool isOnBorder(const PatchSide& side, const Face& face) {
  const auto along = [&](int axis) { return side.from[axis] == side.to[axis] && side.from[axis] % face.size() == 0; };
  return along(0) || along(1);
}

}  // namespace

void SideMeter::measure(const Instance& instance, std::span<Patch> patches) {
  sampler_.where.count = 0;
  waiting_.clear();
  for (Patch& patch : patches) {
    for (PatchSide& side : patch.sides) {
      if (side.state != PatchSide::State::kUnmeasured) continue;
      const FaceLine line = patch.ownerOf(side.from, side.to);
      const Uv third = (line.to - line.from) / 3;
      for (const Uv& uv : {line.from, line.from + third, line.to - third, line.to}) sampler_.where.add({line.face, uv});
      waiting_.emplace_back(patch.face, &side);
      if (sampler_.where.count == kMaxPoints) measureWaiting(instance);
    }
  }
  measureWaiting(instance);
}

void SideMeter::measureWaiting(const Instance& instance) {
  if (waiting_.empty()) return;
  const Column3& points = sampler_.sample(instance, instance.rate().countsShear);
  HWY_DYNAMIC_DISPATCH(measureChords)(instance, sampler_, points, chords_);
  for (size_t i = 0; i < waiting_.size(); ++i) {
    const auto [face, side] = waiting_[i];
    const int firstChord = int(i) * kPoints;
    // Shear needs a normal, on which faces agree only through an owner.
    if (instance.rate().countsShear && !(instance.isSeamless() && isOnBorder(*side, instance.topology().face(face)))) {
      for (int chord = firstChord; chord < firstChord + kPoints - 1; ++chord) {
        chords_.pixels[chord] *= chords_.shear[chord];
        chords_.basePixels[chord] *= chords_.shear[chord];
      }
    }
    decide(instance.rate(), firstChord,
           std::max(sliverSegment(instance, face, firstChord, *side), instance.rate().flat), *side);
  }
  sampler_.where.count = 0;
  waiting_.clear();
}

/// A sliver covers little of a pixel, so its micropolygons grow longer as the square of its narrowness. On an edge of
/// the mesh, only that edge's vertices have a say, so the faces on its two sides agree.
float SideMeter::sliverSegment(const Instance& instance, int face, int firstChord, const PatchSide& side) const {
  const DiceRate& rate = instance.rate();
  if (rate.sliverStretch * rate.sharp <= std::max(rate.flat, rate.sharp) ||
      !(chords_.pixels[firstChord] > rate.sharp / 2)) {
    return rate.sharp;
  }
  const Topology& topology = instance.topology();
  const Face& whole = topology.face(face);
  float width = 0;
  for (int corner = 0; corner < 4; ++corner) {
    const auto isOpposite = [&](int axis) {
      return side.from[axis] == side.to[axis] && side.from[axis] == (1 - unitCorner(corner)[axis]) * whole.size();
    };
    if (isOpposite(0) || isOpposite(1)) continue;
    width = std::max(width, topology.widthAround(topology.mesh().cornerVertices[whole.corners[corner]]));
  }
  const float pixels = width * instance.pixelsPerUnit() *
                       std::max(chords_.inverseDepth[firstChord], chords_.inverseDepth[firstChord + kPoints - 2]);
  const float narrowness = rate.sharp / pixels;
  return narrowness > 1 ? rate.sharp * std::min(narrowness * narrowness, rate.sliverStretch) : rate.sharp;
}

void SideMeter::decide(const DiceRate& rate, int firstChord, float leastSegment, PatchSide& side) const {
  float pixels = 0, blurred = 0, base = 0, densest = 0;
  for (int i = firstChord; i < firstChord + kPoints - 1; ++i) {
    const float basePixels = chords_.basePixels[i];
    const float chord = std::clamp(chords_.pixels[i], basePixels * kLeastStretch, basePixels * kMostStretch);
    const float perSegment = std::min(chords_.perSegment[i], 1 / leastSegment);
    pixels += chord;
    blurred += chord * perSegment;
    base += basePixels * perSegment;
    densest = std::max(densest, basePixels * perSegment);
  }
  const float turn = (kPoints - 1) * std::max(chords_.bend[firstChord], chords_.bend[firstChord + 1]);
  const float forShading = std::min(std::max(blurred, turn / kMaxTurn), pixels / rate.sharp);
  // What may be a single segment is never halved, or the lines that close in on one would be for ever.
  const bool uneven = densest * (kPoints - 1) > base * kUneven && pixels > 2 * rate.longest;
  float wanted = forShading;
  if (rate.longest > 0) {
    // A chord misses its arc by an eighth of its length times its turn. Uneven steps, as in perspective, slide what is
    // interpolated along it by three times as much; but that moves no outline, and may be half as large again.
    const float early = chords_.pixels[firstChord], late = chords_.pixels[firstChord + kPoints - 2];
    const float bent = turn + rate.twist + 2 * std::abs(late - early) / (late + early + 1e-20F);
    wanted = std::min(wanted, std::max(pixels / rate.longest, std::sqrt(pixels * bent / (8 * kMaxSag))) + kRoundUpFrom);
  }
  // A NaN fails the tests, and leaves one segment.
  const bool cut = wanted > 1 + kRoundUpFrom && pixels > rate.uncut;

  const float maxPixels = rate.longest > 0 ? kMaxCoarsePixels : kMaxPixels;
  const Uv extent = side.to - side.from;
  const bool isLong = forShading > kFewestToHalve && (pixels > maxPixels || uneven);
  // Its nearest segments could outgrow what the kernels draw quickly.
  const bool isSteep = rate.flat > 0 && uneven && pixels > kMaxCoarsePixels;
  const bool halve = cut && (wanted > kMaxSegments || isLong || isSteep) &&
                     std::max(std::abs(extent.x), std::abs(extent.y)) > kShortest;
  side.state = halve ? PatchSide::State::kLong : PatchSide::State::kDecided;
  if (!cut) return;
  side.segments = int16_t(std::min(wanted, halve ? 30000 : kMaxSegments - 1) + (1 - kRoundUpFrom));
  if (!halve) (side.first < side.last ? side.last : side.first) = side.segments;
}

}  // namespace olema
#endif

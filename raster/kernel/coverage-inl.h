// The coverage test that all kernels share.
#if defined(OLEMA_RASTER_COVERAGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef OLEMA_RASTER_COVERAGE_INL_H
#undef OLEMA_RASTER_COVERAGE_INL_H
#else
#define OLEMA_RASTER_COVERAGE_INL_H
#endif

#include "raster/kernel/placed_vertices-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {

/// The barycentric weights of corners m and c in a hit on the triangle amc of a quad, where m is b or d.
struct Weights {
  static HWY_INLINE Weights of(Int am, Int ca, Float perArea) { return {toFloat(ca) * perArea, toFloat(am) * perArea}; }
  /// Every kernel interpolates in this order, and so to the same bits.
  [[nodiscard]] HWY_INLINE Float step(Float a, Float toCornerM, Float toCornerC) const {
    return fma(toCornerC, toC, fma(toCornerM, toM, a));
  }

  Float toM, toC;
};

/// An edge function is twice the signed area that a sample makes with the edge.
struct Coverage {
  [[nodiscard]] HWY_INLINE Mask inside() const { return inOne < 0; }
  [[nodiscard]] HWY_INLINE Mask mIsD() const { return inD < 0; }
  [[nodiscard]] HWY_INLINE Weights weights(Float perAreaB, Float perAreaD) const {
    return Weights::of(am, ca, select(mIsD(), perAreaD, perAreaB));
  }

  Int inOne, inD;  ///< Negative where the sample is in just one of the triangles; in adc.
  Int am, ca;
};

/// The edges of a quad in each lane. It covers the samples that lie in just one of the triangles abc and adc, so it may
/// be concave, and either side is hit alike. A sample on an edge counts as a little to its right, and far less above:
/// neighbours leave no gap and never both hit, and a quad's samples have minX <= x < maxX and minY < y <= maxY.
struct Edges {
  /// Corners must be less than 128 pixels apart.
  static HWY_INLINE Edges of(Pair a, Pair b, Pair c, Pair d) {
    const Pair ab = perpendicular(a - b), ad = perpendicular(a - d), ca = perpendicular(c - a);
    const Int areaB = dot(c - a, ab), areaD = dot(c - a, ad);
    // Negative for an edge that runs up, or is level and runs to the left. Those of cb and cd are sums.
    const Pair upwards = pairOf(32767, -1);
    const Int upAB = dot(ab, upwards), upAD = dot(ad, upwards), upCA = dot(ca, upwards);
    const Int tieAB = upAB >> 31, tieAD = upAD >> 31, tieCA = upCA >> 31;
    const Int tieCB = (upAB + upCA) >> 31, tieCD = (upAD + upCA) >> 31;
    return {a,     ab,   ad, ca, tieAB, tieAD, tieCA, tieCB - tieAB - tieCA - areaB, tieCD - tieAD - tieCA - areaD,
            areaB, areaD};
  }

  [[nodiscard]] HWY_INLINE Coverage cover(Pair sample) const {
    const Pair fromA = sample - a;
    const Int atAB = dot(fromA, ab), atAD = dot(fromA, ad), atCA = dot(fromA, ca);
    // From here on only signs matter.
    const Int sideAB = atAB + tieAB, sideAD = atAD + tieAD, sideCA = atCA + tieCA;
    const Int sideCB = sideAB + sideCA + toCB, sideCD = sideAD + sideCA + toCD;
    const Int inB = (sideAB ^ sideCB) & (sideCA ^ sideCB), inD = (sideAD ^ sideCD) & (sideCA ^ sideCD);
    return {inB ^ inD, inD, select(inD < 0, atAD, atAB), atCA};
  }

  /// Negative where the quad is counter-clockwise on the whole, with y down.
  [[nodiscard]] HWY_INLINE Int winding() const { return areaD - areaB; }
  /// Where the two triangles show different sides.
  [[nodiscard]] HWY_INLINE Mask folded() const { return (min(areaB, areaD) > 0) | (max(areaB, areaD) < 0); }
  /// Negative where the triangle that was hit is counter-clockwise.
  [[nodiscard]] HWY_INLINE Int winding(const Coverage& hit) const { return select(hit.mIsD(), areaD, 0 - areaB); }

  Pair a;
  Pair ab, ad, ca;          ///< At right angles to the edges.
  Int tieAB, tieAD, tieCA;  ///< -1 if a sample on the edge is on its negative side, else 0.
  Int toCB, toCD;           ///< A triangle's edge functions have a constant sum, so two give the third.
  Int areaB, areaD;
};

HWY_INLINE Float reciprocal(Int area) { return 1.0F / toFloat(area); }

/// Where a `winding` shows the grid's back.
HWY_INLINE Mask showsBack(const Grid& grid, Int winding) { return (winding ^ (grid.mirrored ? 0 : -1)) < 0; }

/// The lanes whose quads have an area, and show a side that is drawn.
HWY_INLINE uint32_t facesToDraw(const Grid& grid, const Edges& edges) {
  const uint32_t withArea = nonzeroLanes(edges.areaB | edges.areaD);
  return grid.doubleSided ? withArea : withArea & bitsOf(edges.folded() | !showsBack(grid, edges.winding()));
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Decides how many segments each side of a patch gets.
#pragma once

#include <span>
#include <vector>

#include "tessellate/dice/surface_sampler.h"
#include "tessellate/split/patch.h"

namespace olema {

/// A side is measured on the face that owns it, from the side alone, so all the patches that share it agree.
/// Scratch memory for one thread.
class SideMeter {
 public:
  /// Leaves no side unmeasured.
  void measure(const Instance& instance, std::span<Patch> patches);

  /// A side is taken at this many points. Entry i of each column is about the chord from point i to the next.
  static constexpr int kPoints = 4;

  struct Chords {
    Column shear;         ///< The fraction of its length that counts.
    Column pixels;        ///< On the screen.
    Column basePixels;    ///< The same without displacement.
    Column perSegment;    ///< One over the pixels that a segment may span there.
    Column inverseDepth;  ///< Of its nearer end.
    Column bend;          ///< About the angle to the next chord.
  };

 private:
  void measureWaiting(const Instance& instance);
  [[nodiscard]] float sliverSegment(const Instance& instance, int face, int firstChord, const PatchSide& side) const;
  void decide(const DiceRate& rate, int firstChord, float leastSegment, PatchSide& side) const;

  SurfaceSampler sampler_;
  Chords chords_;
  std::vector<std::pair<int, PatchSide*>> waiting_;  ///< Each with its face.
};

}  // namespace olema

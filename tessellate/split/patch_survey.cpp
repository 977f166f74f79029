#include "tessellate/split/patch_survey.h"

#include <numeric>

#include "core/random.h"
#include "tessellate/split/extent.h"
#include "tessellate/split/side_meter.h"

namespace olema {
namespace {

/// A patch, or else a node of the face tree.
struct Piece {
  std::optional<Patch> patch;
  int node = 0;
  double weight = 1;
  double claim = 0;  ///< To be followed; 0 if it is out of view.
};

/// Most of the work may lie under the few pieces that are near the eye, and so look large.
double claimOf(const Piece& piece, const Instance& instance, const Rect& pixels) {
  const Extent extent = piece.patch ? Extent(instance, *piece.patch) : Extent(instance, piece.node);
  if (extent.onScreen().pixels.clippedTo(pixels).empty()) return 0;
  return piece.weight * std::clamp(instance.mostPixelsAcross(extent.box()) / 64, 1.0F, 4096.0F);
}

/// Keeps about `width` pieces, by lot. Each that is kept takes on the weight of those that it stands for.
void thin(std::vector<Piece>& pieces, int width, Random& random) {
  std::erase_if(pieces, [](const Piece& piece) { return piece.claim == 0; });
  if (int(pieces.size()) <= width) return;
  std::ranges::stable_sort(pieces, std::greater(), &Piece::claim);
  std::vector<double> claimsFrom(pieces.size());
  std::transform_inclusive_scan(pieces.rbegin(), pieces.rend(), claimsFrom.rbegin(), std::plus(),
                                [](const Piece& piece) { return piece.claim; });
  int kept = 0;
  while (kept < width / 2 && pieces[kept].claim * (width - kept) >= claimsFrom[kept]) ++kept;
  const double chancePerClaim = (width - kept) / claimsFrom[kept];
  for (size_t i = kept; i < pieces.size(); ++i) {
    const double chance = std::min(pieces[i].claim * chancePerClaim, 1.0);
    pieces[i].weight /= chance;
    if (random.uniform() < chance) pieces[kept++] = pieces[i];
  }
  pieces.resize(kept);
}

void openNode(const Piece& piece, const Instance& instance, std::vector<Piece>& children) {
  const FaceTree::Node& node = instance.topology().tree().node(piece.node);
  if (node.isLeaf()) {
    for (int face = node.begin; face < node.end; ++face) children.push_back({instance.patchOf(face), 0, piece.weight});
  } else {
    for (const int child : {node.children, node.children + 1}) children.push_back({{}, child, piece.weight});
  }
}

}  // namespace

PatchSurvey::PatchSurvey(const Instance& instance, const Rect& pixels, int width) {
  Random random(width);
  const auto meter = std::make_unique_for_overwrite<SideMeter>();
  for (std::vector<Piece> pieces{{{}, instance.root()}}; !pieces.empty();) {
    for (Piece& piece : pieces) {
      piece.claim = claimOf(piece, instance, pixels);
      work += piece.weight * kPatchWork;
    }
    thin(pieces, width, random);
    for (Piece& piece : std::exchange(pieces, {})) {
      if (!piece.patch) {
        openNode(piece, instance, pieces);
        continue;
      }
      Patch& patch = *piece.patch;
      meter->measure(instance, {&patch, 1});
      if (patch.canBeDiced(apronOf(instance))) {
        samples.push_back({patch, piece.weight});
        work += piece.weight * patch.quadsAlong(0) * patch.quadsAlong(1);
      } else {
        for (const Patch& child : patch.split()) pieces.push_back({child, 0, piece.weight});
      }
    }
  }
}

}  // namespace olema

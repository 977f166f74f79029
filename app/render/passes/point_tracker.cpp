#include "app/render/passes/point_tracker.h"

namespace olema {

PointTracker::PointTracker(const PreparedFrame& frame, std::span<const Vec2f> pixels) : frame_(frame) {
  std::vector<IrregularZ::Point> points;
  for (const Vec2f& pixel : pixels) {
    anchors_.push_back({(pixel - Vec2f(frame.setup().projection.centre())) * kSubpixels});
    points.push_back({anchors_.back().place, 0});
  }
  const auto keepNearest = [&](const Batch& batch, const Grid& grid, auto hits, IrregularZ& depths) {
    batches_.push_back(batch);
    for (const CentreHit& hit : hits) {
      Anchor& anchor = anchors_[hit.pixel];
      const float rank = hit.inverseDepth * (hit.back ? grid.backBias : 1);
      // As in a SurfaceBuffer, the earlier object wins a tie.
      if (rank < anchor.rank || (rank == anchor.rank && batch.instance >= instanceOf(anchor))) continue;
      anchor = {anchor.place, int(batches_.size()) - 1, rank, hit};
      depths.setInverseDepth(hit.pixel, rank);
    }
  };
  std::make_unique<IrregularDrawing>()->draw(frame, points, keepNearest);
  anchorsOn_.resize(batches_.size());
  for (size_t i = 0; i < anchors_.size(); ++i) {
    if (anchors_[i].batch >= 0) anchorsOn_[anchors_[i].batch].push_back(i);
  }
}

std::vector<TrackedPoint> PointTracker::follow(const NeighbourFrame& other) const {
  const std::vector<Landing> landings = landingsIn(other);
  std::vector<float> visible(landings.size());
  std::make_unique<VisibilityTest>()->run(other, landings, visible);
  std::vector<TrackedPoint> points;
  for (size_t i = 0; i < landings.size(); ++i) {
    const NeighbourFrame::Sighting& sighting = landings[i].sighting;
    points.push_back(
        {sighting.inFront ? other.pixelOf(sighting) : Vec2f(std::numeric_limits<float>::quiet_NaN()), visible[i] != 0});
  }
  return points;
}

int PointTracker::instanceOf(const Anchor& anchor) const {
  return anchor.batch < 0 ? SurfaceBuffer::kNothing : batches_[anchor.batch].instance;
}

std::vector<Landing> PointTracker::landingsIn(const NeighbourFrame& other) const {
  std::vector<Landing> landings(anchors_.size());
  for (size_t i = 0; i < anchors_.size(); ++i) {
    if (anchors_[i].batch < 0) landings[i] = {other.seeBackdrop(anchors_[i].place), SurfaceBuffer::kNothing, true};
  }
  struct Scratch {
    Dicer dicer;
    Grid grid;
    SurfaceSampler sampler;
    NeighbourFrame::Followed followed;
  };
  const auto scratch = std::make_unique<Scratch>();
  auto& [dicer, grid, sampler, followed] = *scratch;
  Column3& positions = followed.positions;
  for (size_t index = 0; index < batches_.size(); ++index) {
    if (anchorsOn_[index].empty()) continue;
    const Batch& batch = batches_[index];
    dicer.dice(*frame_.instances()[batch.instance], batch.patches, grid);
    const DicedGrid diced{batch, grid, dicer.shadingPoints(other.opacityInputs(batch.instance))};
    other.follow(diced, sampler, positions);
    other.findOpacity(diced, sampler, followed);
    for (const size_t i : anchorsOn_[index]) {
      const CentreHit& hit = anchors_[i].hit;
      landings[i] = {other.see({hit.mix(positions[0]), hit.mix(positions[1]), hit.mix(positions[2])}), batch.instance,
                     other.isDrawnAlike(grid, followed, hit)};
    }
  }
  return landings;
}

}  // namespace olema

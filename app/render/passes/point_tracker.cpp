#include "app/render/passes/point_tracker.h"

#include <numeric>

namespace olema {
namespace {

/// The scalar twin of `listCentreHits`, for any place.
std::optional<CentreHit> hitTriangle(const Grid& grid, const std::array<int, 3>& vertices, bool isSecond,
                                     const Vec2f& place) {
  std::array<Vec2d, 3> offsets;
  Vec3d depths;
  for (int i = 0; i < 3; ++i) {
    const Vec3d corner(pointOf(grid.keys[0], vertices[i]));
    offsets[i] = Vec2d(corner.x, corner.y) - Vec2d(place) * corner.z;
    depths[i] = corner.z;
  }
  const Vec3d edges(offsets[1].cross(offsets[2]), offsets[2].cross(offsets[0]), offsets[0].cross(offsets[1]));
  const double total = edges.x + edges.y + edges.z, area = edges.dot(depths);
  const Vec3d weights = edges / total;
  if (!(weights.x >= 0 && weights.y >= 0 && weights.z >= 0)) return std::nullopt;
  return CentreHit{0,           float(total / area), vertices[0],      vertices[1],
                   vertices[2], float(weights.y),    float(weights.z), (area > 0) != (isSecond != grid.mirrored)};
}

}  // namespace

class PointTracker::Finder {
 public:
  explicit Finder(PointTracker& tracker)
      : tracker_(tracker), projection_(tracker.frame_.setup().projection), order_(tracker.anchors_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](size_t i) { return keyOf(i); });
    for (const size_t i : order_) {
      const auto [y, x] = keyOf(i);
      window_ = window_.joinedWith({x, y, x + 1, y + 1});
    }
  }

  void find() {
    const PreparedFrame& frame = tracker_.frame_;
    frame.startSplitting(splitter_, window_, [&](const ScreenBound& bound) {
      bool mayShow = false;
      forEachAnchorIn(bound.pixels,
                      [&](const Anchor& anchor) { return !(mayShow = anchor.rank * bound.nearest <= 1.001F); });
      return !mayShow;
    });
    while (splitter_.next(batch_)) {
      dicer_.dice(*frame.instances()[batch_.instance], batch_.patches, grid_);
      if (testGrid()) tracker_.batches_.push_back(batch_);
    }
  }

 private:
  /// The row and column of a place.
  [[nodiscard]] std::pair<int, int> pixelOf(const Vec2f& place) const {
    const auto whole = [](float subpixels) { return int(std::floor(std::clamp(subpixels / kSubpixels, -1e6F, 1e6F))); };
    return {whole(place.y) + projection_.centre().y, whole(place.x) + projection_.centre().x};
  }
  [[nodiscard]] std::pair<int, int> keyOf(size_t anchor) const { return pixelOf(tracker_.anchors_[anchor].place); }

  /// For as long as `visit` returns true.
  template <class Visit>
  void forEachAnchorIn(const Rect& rect, Visit visit) {
    const Rect pixels = rect.clippedTo(window_);
    for (int y = pixels.y0; y < pixels.y1; ++y) {
      auto next = std::ranges::lower_bound(order_, std::pair(y, pixels.x0), {}, [&](size_t i) { return keyOf(i); });
      for (; next != order_.end() && keyOf(*next) < std::pair(y, pixels.x1); ++next) {
        if (!visit(tracker_.anchors_[*next])) return;
      }
    }
  }

  [[nodiscard]] Rect pixelsUnder(const QuadCorners& corners) const {
    Rect pixels;
    for (const int corner : corners) {
      const Vec3f point = pointOf(grid_.keys[0], corner);
      if (!(point.z >= projection_.nearClip() && std::isfinite(point.x + point.y))) return grid_.bound.pixels;
      const Vec2f place = Vec2f(point.x, point.y) / point.z;
      const auto [top, left] = pixelOf(place - Vec2f(1));
      const auto [bottom, right] = pixelOf(place + Vec2f(1));
      pixels = pixels.joinedWith({left, top, right + 1, bottom + 1});
    }
    return pixels;
  }

  /// Returns whether it is now the nearest at any place.
  bool testGrid() {
    const MaterialProgram& material = tracker_.frame_.shaderOf(batch_.instance).material();
    material.evaluateOpacity(dicer_.shadingPoints(material.opacityInputs()), opacity_);
    bool isHit = false;
    grid_.forEachQuad([&](const QuadCorners& corners) {
      forEachAnchorIn(pixelsUnder(corners), [&](Anchor& anchor) {
        for (const int middle : {1, 3}) {
          const auto hit = hitTriangle(grid_, {corners[0], corners[middle], corners[2]}, middle == 3, anchor.place);
          if (hit) isHit |= offer(*hit, anchor);
        }
        return true;
      });
    });
    return isHit;
  }

  bool offer(const CentreHit& hit, Anchor& anchor) const {
    const float rank = hit.inverseDepth * (hit.back ? grid_.backBias : 1);
    const bool isClipped =
        !(hit.inverseDepth > 1 / projection_.farClip() && hit.inverseDepth <= 1 / projection_.nearClip());
    const bool isClear =
        hit.mix(opacity_) < tracker_.frame_.scene().image.passOpacity || (hit.back && !grid_.doubleSided);
    // As in a SurfaceBuffer, the earlier object wins a tie.
    const bool winsTie = anchor.batch >= 0 && anchor.batch < std::ssize(tracker_.batches_) &&
                         batch_.instance < tracker_.batches_[anchor.batch].instance;
    if (isClipped || isClear || rank < anchor.rank || (rank == anchor.rank && !winsTie)) return false;
    anchor = {anchor.place, int(tracker_.batches_.size()), rank, hit};
    return true;
  }

  PointTracker& tracker_;
  const Projection& projection_;
  std::vector<size_t> order_;  ///< Of the anchors, row by row.
  Rect window_;
  Splitter splitter_;
  Batch batch_;
  Dicer dicer_;
  Grid grid_;
  Column opacity_;
};

PointTracker::PointTracker(const PreparedFrame& frame, std::span<const Vec2f> pixels) : frame_(frame) {
  for (const Vec2f& pixel : pixels) {
    anchors_.push_back({(pixel - Vec2f(frame.setup().projection.centre())) * kSubpixels});
  }
  std::make_unique<Finder>(*this)->find();
  anchorsOn_.resize(batches_.size());
  for (size_t i = 0; i < anchors_.size(); ++i) {
    if (anchors_[i].batch >= 0) anchorsOn_[anchors_[i].batch].push_back(i);
  }
}

std::vector<TrackedPoint> PointTracker::follow(const NeighbourFrame& other) const {
  const std::vector<Landing> landings = landingsIn(other);
  const ImageSettings& image = other.prepared().scene().image;
  const Imath::Box2f picture(Vec2f(0), Vec2f(float(image.width), float(image.height)));
  std::vector<TrackedPoint> points;
  std::vector<size_t> inView;
  std::vector<Vec2f> pixelsInView;
  for (const Landing& landing : landings) {
    points.push_back(
        {landing.sighting.inFront ? other.pixelOf(landing.sighting) : Vec2f(std::numeric_limits<float>::quiet_NaN()),
         false});
    if (!landing.sighting.inFront || !picture.intersects(points.back().pixel)) continue;
    inView.push_back(points.size() - 1);
    pixelsInView.push_back(points.back().pixel);
  }
  const PointTracker nearest(other.prepared(), pixelsInView);
  auto there = nearest.anchors_.begin();
  for (const size_t i : inView) {
    points[i].isVisible = other.shows(landings[i].sighting, instanceOf(anchors_[i]), landings[i].sameSide,
                                      {there->hit.inverseDepth, nearest.instanceOf(*there)});
    ++there;
  }
  return points;
}

int PointTracker::instanceOf(const Anchor& anchor) const {
  return anchor.batch < 0 ? SurfaceBuffer::kNothing : batches_[anchor.batch].instance;
}

std::vector<PointTracker::Landing> PointTracker::landingsIn(const NeighbourFrame& other) const {
  std::vector<Landing> landings(anchors_.size());
  for (size_t i = 0; i < anchors_.size(); ++i) {
    if (anchors_[i].batch < 0) landings[i] = {other.seeBackdrop(anchors_[i].place), 1};
  }
  struct Scratch {
    Dicer dicer;
    Grid grid;
    SurfaceSampler sampler;
    Column3 positions;
    Column sameSide;
  };
  const auto scratch = std::make_unique<Scratch>();
  auto& [dicer, grid, sampler, positions, sameSide] = *scratch;
  for (size_t index = 0; index < batches_.size(); ++index) {
    if (anchorsOn_[index].empty()) continue;
    const Batch& batch = batches_[index];
    dicer.dice(*frame_.instances()[batch.instance], batch.patches, grid);
    const DicedGrid diced{batch, grid, dicer.shadingPoints({})};
    other.follow(diced, sampler, positions);
    other.findSameSide(diced, positions, sameSide);
    for (const size_t i : anchorsOn_[index]) {
      const CentreHit& hit = anchors_[i].hit;
      landings[i] = {other.see({hit.mix(positions[0]), hit.mix(positions[1]), hit.mix(positions[2])}),
                     hit.mix(sameSide)};
    }
  }
  return landings;
}

}  // namespace olema

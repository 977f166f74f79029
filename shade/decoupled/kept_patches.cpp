#include "shade/decoupled/kept_patches.h"

#include <new>

namespace olema {
namespace {

/// Calls `visit(column, stepsAcross, stepsUp)` for each value that is kept. Steps that are not read are null.
template <class Points, class Paths, class Visit>
void forEachValue(const KeptPatches::Contents& contents, Points& points, Paths& paths, Visit visit) {
  const SurfaceInputs wanted = contents.atVertices();
  const auto plain = [&](bool read, auto& columns) {
    for (size_t i = 0; read && i < columns.size(); ++i) visit(columns[i], nullptr, nullptr);
  };
  const auto stepped = [&](bool read, bool withSteps, auto& columns, auto member) {
    plain(read && !withSteps, columns);
    for (size_t i = 0; withSteps && i < columns.size(); ++i) {
      visit(columns[i], &(points.steps[0].*member)[i], &(points.steps[1].*member)[i]);
    }
  };
  using Steps = SurfaceSteps<Column>;
  const SurfaceInputs::Steps& steps = contents.inputs.steps;
  stepped(wanted.objectPosition, steps.objectPosition, points.objectPosition, &Steps::objectPosition);
  stepped(wanted.position, steps.position, points.position, &Steps::position);
  stepped(wanted.uv, steps.uv, points.uv, &Steps::uv);
  stepped(wanted.secondUv, steps.secondUv, points.secondUv, &Steps::secondUv);
  stepped(wanted.normal, steps.normal, points.normal, &Steps::normal);
  plain(wanted.color, points.color);
  plain(wanted.tangent, points.tangent);
  if (wanted.alpha) visit(points.alpha, nullptr, nullptr);
  for (size_t key = 0; contents.paths && key < paths.size(); ++key) plain(true, paths[key]);
}

}  // namespace

SurfaceInputs KeptPatches::Contents::atVertices() const {
  const SurfaceInputs::Steps& steps = inputs.steps;
  SurfaceInputs wanted = inputs | SurfaceInputs{.objectPosition = steps.objectPosition,
                                                .position = steps.position || paths,
                                                .normal = paths,
                                                .uv = steps.uv,
                                                .secondUv = steps.secondUv};
  wanted.steps = {};
  return wanted;
}

void KeptPatches::clear() {
  patches_.clear();
  values_.clear();
  pointCount_ = 0;
}

void KeptPatches::addVertices(const Contents& contents, const SurfacePoints& points, const VertexPaths& paths) {
  valuesPerVertex_ = 0;
  forEachValue(contents, points, paths, [&](const Column&, const Column*, const Column*) { ++valuesPerVertex_; });
  lastGrid_ = values_.size();
  values_.resize(lastGrid_ + size_t(points.count) * valuesPerVertex_);
  float* first = values_.data() + lastGrid_;
  forEachValue(contents, points, paths, [&](const Column& column, const Column*, const Column*) {
    for (int i = 0; i < points.count; ++i) first[i * valuesPerVertex_] = column[i];
    ++first;
  });
}

int KeptPatches::addPatch(int instance, const GridPatch& place, const Imath::V2i& cells) {
  const int points = (cells.x + 1) * (cells.y + 1);
  if (pointCount_ > std::numeric_limits<int>::max() - points) throw std::bad_alloc();
  patches_.push_back({instance, place, cells, pointCount_, lastGrid_, valuesPerVertex_});
  pointCount_ += points;
  return int(patches_.size()) - 1;
}

KeptPatches::Reader::Reader(const KeptPatches& kept, const Contents& contents, ShadingBatch& batch)
    : kept_(kept), points_(batch.points), hasNormals_(contents.atVertices().normal) {
  points_.count = 0;
  forEachValue(contents, batch.points, batch.paths, [&](Column& column, Column* across, Column* up) {
    targets_.push_back({&column, {across, up}});
  });
}

void KeptPatches::Reader::append(const Patch& patch, const Vec2f& at, float step) {
  const GridPatch& place = patch.place;
  const Vec2f quadsPerCell(float(place.columns) / float(patch.cells.x), float(place.rows) / float(patch.cells.y));
  const Vec2f inQuads = at * quadsPerCell, stepInQuads = quadsPerCell * step;
  const int column = std::clamp(int(inQuads.x), 0, place.columns - 1),
            row = std::clamp(int(inQuads.y), 0, place.rows - 1);
  const float s = inQuads.x - float(column), t = inQuads.y - float(row);
  const auto corner = [&](int across, int up) {
    return kept_.values_.data() + patch.firstValue +
           size_t(place.vertex(column + across, row + up)) * patch.valuesPerVertex;
  };
  const float *a = corner(0, 0), *b = corner(1, 0), *c = corner(1, 1), *d = corner(0, 1);
  // The triangle's edges along s and along t.
  const bool inAbc = s >= t;
  const float *left = inAbc ? a : d, *right = inAbc ? b : c, *bottom = inAbc ? b : a, *top = inAbc ? c : d;

  const int point = points_.count++;
  for (size_t i = 0; i < targets_.size(); ++i) {
    const float across = right[i] - left[i], up = top[i] - bottom[i];
    (*targets_[i].values)[point] = a[i] + across * s + up * t;
    if (targets_[i].steps[0] == nullptr) continue;
    // An edge that has collapsed says nothing of the surface, and the opposite one does.
    (*targets_[i].steps[0])[point] = (across != 0 ? across : b[i] - a[i] + c[i] - d[i]) * stepInQuads.x;
    (*targets_[i].steps[1])[point] = (up != 0 ? up : d[i] - a[i] + c[i] - b[i]) * stepInQuads.y;
  }
  if (!hasNormals_) return;
  Column3& normal = points_.normal;
  const float length = std::sqrt(Vec3f(normal[0][point], normal[1][point], normal[2][point]).length2());
  for (Column& axis : normal) axis[point] *= 1 / std::max(length, 1e-18F);
}

}  // namespace olema

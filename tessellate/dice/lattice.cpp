#include "tessellate/dice/lattice.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tessellate/dice/lattice.cpp"
#include <hwy/foreach_target.h>

#include "tessellate/points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace olema::HWY_NAMESPACE {
namespace {

/// Calls `visit(from, to, stride)` for each vector of points: its index with aprons and without, and a row's length.
template <class Visit>
HWY_INLINE void forEachInsideAprons(std::span<const Patch> patches, Visit visit) {
  int from = 0, to = 0;
  for (const Patch& patch : patches) {
    const int width = patch.quadsAlong(0) + 1, height = patch.quadsAlong(1) + 1, stride = width + 2;
    for (int row = 1; row <= height; ++row, to += width) {
      for (int i = 0; i < width; i += kLanes) visit(from + row * stride + 1 + i, to + i, stride);
    }
    from += patch.latticePoints(1);
  }
}

/// The points between a side's ends, of which `quads` - 1 lie `step` apart in the lattice.
HWY_INLINE void listSide(const Patch& patch, int name, int quads, int firstIndex, int step, int firstCorner,
                         ColumnOf<int32_t>& indices, FacePoints& points) {
  const PatchSide& side = patch.sides[name];
  const FaceLine line = patch.ownerOf(side.from, side.to);
  const int start = firstCorner + kSideEnds[name][0], end = firstCorner + kSideEnds[name][1];
  const float perQuad = float(side.last - side.first) / float(quads);
  for (int i = 1; i < quads; i += kLanes) {
    const Int place = laneIndices() + i, vertex = roundToInt(toFloat(place) * perQuad) + side.first;
    const Float fraction = toFloat(vertex) / float(side.segments);
    const int at = points.count + i - 1;
    const auto put = [&](Int between, ColumnOf<int32_t>& column) HWY_ATTR {
      store(select(vertex == side.first, column[start], select(vertex == side.last, column[end], between)),
            &column[at]);
    };
    put(line.face, points.face);
    put(roundToInt(fraction * float(line.to.x - line.from.x)) + line.from.x, points.u);
    put(roundToInt(fraction * float(line.to.y - line.from.y)) + line.from.y, points.v);
    store(place * step + firstIndex, &indices[at]);
  }
  points.count += quads - 1;
}

}  // namespace

void listLatticePoints(std::span<const Patch> patches, int apron, FacePoints& points) {
  int first = 0;
  for (const Patch& patch : patches) {
    const auto& [a, b, c, d] = patch.corners;
    const Uv origin = a;
    const Vec2f across(b - a), up(d - a), twist(c - d - b + a);
    const float perColumn = 1 / float(patch.quadsAlong(0)), perRow = 1 / float(patch.quadsAlong(1));
    const auto width = float(patch.quadsAlong(0) + 1 + 2 * apron), perWidth = 1 / width;
    const int count = patch.latticePoints(apron), face = patch.face;
    for (int i = 0; i < count; i += kLanes) {
      const Float index = toFloat(laneIndices() + i), row = floor((index + 0.5F) * perWidth);
      const Float s = (index - row * width - float(apron)) * perColumn, t = (row - float(apron)) * perRow;
      store(Int(face), &points.face[first + i]);
      store(roundToInt(fma(s, across.x, t * fma(s, twist.x, up.x))) + origin.x, &points.u[first + i]);
      store(roundToInt(fma(s, across.y, t * fma(s, twist.y, up.y))) + origin.y, &points.v[first + i]);
    }
    first += count;
  }
  points.count = first;
}

void listBorderPoints(std::span<const Patch> patches, ColumnOf<int32_t>& indices, FacePoints& points) {
  points.count = 0;
  int first = 0;
  for (const Patch& patch : patches) {
    const int columns = patch.quadsAlong(0), rows = patch.quadsAlong(1), stride = columns + 1;
    const int firstCorner = points.count;
    for (int corner = 0; corner < 4; ++corner) {
      indices[points.count] = first + unitCorner(corner).x * columns + unitCorner(corner).y * rows * stride;
      points.add(patch.ownerOf(patch.corners[corner]));
    }
    for (int name = 0; name < 4; ++name) {
      const int quads = name < kLeft ? columns : rows, start = indices[firstCorner + kSideEnds[name][0]];
      if (quads > 1) listSide(patch, name, quads, start, name < kLeft ? 1 : stride, firstCorner, indices, points);
    }
    first += stride * (rows + 1);
  }
}

void trimAprons(std::span<const Patch> patches, const Column3& from, Column3& to) {
  forEachInsideAprons(patches, [&](int i, int trimmed, int /*stride*/) HWY_ATTR { store(load(from, i), to, trimmed); });
}

void findLatticeNormals(std::span<const Patch> patches, const Column3& positions, const Column3& fallback,
                        Column3& normals) {
  forEachInsideAprons(patches, [&](int i, int trimmed, int stride) HWY_ATTR {
    const Float3 across = load(positions, i + 1) - load(positions, i - 1);
    const Float3 up = load(positions, i + stride) - load(positions, i - stride);
    const Float3 normal = cross(across, up) * (1.0F / (dot(across, across) + dot(up, up)));
    store(select(dot(normal, normal) > 1e-8F, normal, load(fallback, i)), normals, trimmed);
  });
}

/// Each step is the mean of two opposite edges, so that a triangle's tip has one too.
void findLatticeSteps(std::span<const Patch> patches, const Column& values, Column& across, Column& up) {
  int first = 0;
  for (const Patch& patch : patches) {
    const int stride = patch.quadsAlong(0) + 1, lastRow = first + patch.quadsAlong(1) * stride;
    for (int i = first; i < lastRow; i += kLanes) {
      const Float rising = load(&values[i + stride + 1]) - load(&values[i]);
      const Float falling = load(&values[i + 1]) - load(&values[i + stride]);
      store((rising + falling) * 0.5F, &across[i]);
      store((rising - falling) * 0.5F, &up[i]);
    }
    for (Column* steps : {&across, &up}) {
      for (int i = first + stride - 1; i < lastRow; i += stride) (*steps)[i] = (*steps)[i - 1];
      for (int i = lastRow; i < lastRow + stride; ++i) (*steps)[i] = (*steps)[i - stride];
    }
    first = lastRow + stride;
  }
}

void findStretches(const Column3& positions, const Column3& steps, float widthPerDistance, int count,
                   Column& stretches) {
  // Samples find a wider facet reliably, and its highlight would only be dulled.
  const float least = 0.25F * widthPerDistance;
  for (int i = 0; i < count; i += kLanes) {
    const Float3 position = load(positions, i), step = load(steps, i);
    const Float wanted = least * sqrt(dot(position, position) / dot(step, step));
    store(select(wanted > 1.0F, min(wanted, 3.0F), 1.0F), &stretches[i]);
  }
}

void stretchSteps(const Column& stretches, int count, std::span<Column> steps) {
  for (Column& column : steps) {
    for (int i = 0; i < count; i += kLanes) store(load(&column[i]) * load(&stretches[i]), &column[i]);
  }
}

}  // namespace olema::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace olema {
namespace {

/// Adds a row of quads, to the last run as far as that can take them.
void addRow(int first, int count, int stride, std::vector<QuadRun>& runs) {
  for (const int end = first + count; first < end;) {
    if (runs.empty() || runs.back().down != stride || first >= runs.back().first + kMaxLanes) {
      runs.push_back({uint16_t(first), 0, 1, uint8_t(stride + 1), uint8_t(stride)});
    }
    QuadRun& run = runs.back();
    const int taken = std::min(end, run.first + kMaxLanes) - first;
    run.lanes |= ((1 << taken) - 1) << (first - run.first);
    first += taken;
  }
}

}  // namespace

HWY_EXPORT(listLatticePoints);
HWY_EXPORT(listBorderPoints);
HWY_EXPORT(findLatticeSteps);
HWY_EXPORT(findStretches);
HWY_EXPORT(stretchSteps);
HWY_EXPORT(trimAprons);
HWY_EXPORT(findLatticeNormals);

void listLatticePoints(std::span<const Patch> patches, int apron, FacePoints& points) {
  HWY_DYNAMIC_DISPATCH(listLatticePoints)(patches, apron, points);
}

void listBorderPoints(std::span<const Patch> patches, ColumnOf<int32_t>& indices, FacePoints& points) {
  HWY_DYNAMIC_DISPATCH(listBorderPoints)(patches, indices, points);
}

void snapBorderPoints(std::span<const Patch> patches, FacePoints& points) {
  int first = 0;
  for (const Patch& patch : patches) {
    const int columns = patch.quadsAlong(0), rows = patch.quadsAlong(1), stride = columns + 1;
    for (int name = 0; name < 4; ++name) {
      const PatchSide& side = patch.sides[name];
      const int quads = name < kLeft ? columns : rows;
      // A pole is one point in space, but its uvs may differ.
      if (side.span() == quads || side.state == PatchSide::State::kCollapsed) continue;
      const Uv corner = unitCorner(kSideEnds[name][0]);
      const int start = first + corner.x * columns + corner.y * rows * stride, step = name < kLeft ? 1 : stride;
      const float perQuad = float(side.last - side.first) / float(quads);
      for (int i = 1; i < quads; ++i) {
        const Uv vertex = side.vertex(side.first + int(std::lrint(float(i) * perQuad)));
        points.u[start + i * step] = vertex.x;
        points.v[start + i * step] = vertex.y;
      }
    }
    first += stride * (rows + 1);
  }
}

void findLatticeSteps(std::span<const Patch> patches, const Column& values, Column& across, Column& up) {
  HWY_DYNAMIC_DISPATCH(findLatticeSteps)(patches, values, across, up);
}

void findStretches(const Column3& positions, const Column3& steps, float widthPerDistance, int count,
                   Column& stretches) {
  HWY_DYNAMIC_DISPATCH(findStretches)(positions, steps, widthPerDistance, count, stretches);
}

void stretchSteps(const Column& stretches, int count, std::span<Column> steps) {
  HWY_DYNAMIC_DISPATCH(stretchSteps)(stretches, count, steps);
}

SingleQuads::SingleQuads(std::span<const Patch> patches) {
  for (const Patch& patch : patches) {
    count_ = patch.isSingleQuad() ? count_ + 1 : 0;
    firstVertex_ += patch.latticePoints(0);
  }
  firstVertex_ -= 4 * count_;
}

void SingleQuads::findSteps(const Column& values, Column& across, Column& up) const {
  for (int done = 0; done < count_; done += kMaxLanes) {
    const int size = std::min(count_ - done, kMaxLanes), first = firstVertex_ + 4 * done;
    for (int a = first; a < first + size; ++a) {
      const float rising = values[a + 3 * size] - values[a], falling = values[a + size] - values[a + 2 * size];
      for (int corner = a; corner < first + 4 * size; corner += size) {
        across[corner] = (rising + falling) / 2;
        up[corner] = (rising - falling) / 2;
      }
    }
  }
}

void listQuads(std::span<const Patch> patches, const SingleQuads& singles, bool asTriangles, Grid& grid) {
  grid.runs.clear();
  grid.vertexCount = grid.quadCount = 0;
  for (const Patch& patch : patches.first(patches.size() - singles.count())) {
    const int columns = patch.quadsAlong(0), rows = patch.quadsAlong(1);
    for (int row = 0; row < rows; ++row) {
      addRow(grid.vertexCount + row * (columns + 1), columns, columns + 1, grid.runs);
    }
    grid.vertexCount += patch.latticePoints(0);
    grid.quadCount += columns * rows;
  }
  for (int left = singles.count(); left > 0; left -= kMaxLanes) {
    const int size = std::min(left, kMaxLanes);
    grid.runs.push_back(
        {uint16_t(grid.vertexCount), uint16_t((1 << size) - 1), uint8_t(size), uint8_t(3 * size), uint8_t(2 * size)});
    grid.vertexCount += 4 * size;
    grid.quadCount += size;
  }
  if (!asTriangles) return;
  for (size_t i = 0, count = grid.runs.size(); i < count; ++i) {
    grid.runs.push_back(grid.runs[i]);
    grid.runs[i].down = grid.runs.back().across = 0;
  }
  grid.quadCount *= 2;
}

void trimAprons(std::span<const Patch> patches, const Column3& from, Column3& to) {
  HWY_DYNAMIC_DISPATCH(trimAprons)(patches, from, to);
}

void findLatticeNormals(std::span<const Patch> patches, const Column3& positions, const Column3& fallback,
                        Column3& normals) {
  HWY_DYNAMIC_DISPATCH(findLatticeNormals)(patches, positions, fallback, normals);
}

}  // namespace olema
#endif

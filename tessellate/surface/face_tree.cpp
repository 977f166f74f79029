#include "tessellate/surface/face_tree.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace olema {
namespace {

// A key has a face's Morton code above its index.
constexpr int kAxisBits = 10, kCodeShift = 32;

/// Puts two zeros after each of ten bits.
uint32_t spreadBits(uint32_t bits) {
  bits = (bits | bits << 16) & 0x030000FF;
  bits = (bits | bits << 8) & 0x0300F00F;
  bits = (bits | bits << 4) & 0x030C30C3;
  return (bits | bits << 2) & 0x09249249;
}

std::vector<uint64_t> mortonKeys(const Mesh& mesh, const std::vector<Face>& faces, const ParallelFor& parallelFor) {
  Box3f all;
  for (const Vec3f& position : mesh.rest.positions) all.extendBy(position);
  const Vec3d low(all.min), size = Vec3d(all.max) - low;
  const double scale = ((1 << kAxisBits) - 1) / std::max({size.x, size.y, size.z, 1e-300});

  std::vector<uint64_t> keys(faces.size());
  parallelFor(int(faces.size()), [&](int begin, int end) {
    for (int face = begin; face < end; ++face) {
      const std::span<const int> vertices = mesh.faceVertices(faces[face].polygon);
      const Vec3d one(mesh.rest.positions[vertices[0]]), opposite(mesh.rest.positions[vertices[vertices.size() / 2]]);
      const Imath::V3i cell(((one + opposite) * 0.5 - low) * scale);
      const uint64_t code = spreadBits(cell.x) << 2 | spreadBits(cell.y) << 1 | spreadBits(cell.z);
      keys[face] = code << kCodeShift | face;
    }
  });
  return keys;
}

/// Stable, which keeps a polygon's parts in order.
void sortByCode(std::vector<uint64_t>& keys) {
  std::vector<uint64_t> sorted(keys.size());
  for (int shift = kCodeShift; shift < kCodeShift + 3 * kAxisBits; shift += kAxisBits) {
    const auto digit = [&](uint64_t key) { return key >> shift & ((1 << kAxisBits) - 1); };
    std::array<int, 1 << kAxisBits> next{};
    for (const uint64_t key : keys) ++next[digit(key)];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0);
    for (const uint64_t key : keys) sorted[next[digit(key)]++] = key;
    keys.swap(sorted);
  }
}

}  // namespace

FaceTree::FaceTree(const Mesh& mesh, std::vector<Face>& faces, const ParallelFor& parallelFor) {
  std::vector<uint64_t> keys = mortonKeys(mesh, faces, parallelFor);
  sortByCode(keys);
  if (!mesh.faceSubsets.empty()) {
    std::ranges::stable_sort(keys, {}, [&](uint64_t key) { return mesh.subsetOf(faces[uint32_t(key)].polygon); });
  }
  const std::vector<Face> unsorted = std::exchange(faces, std::vector<Face>(faces.size()));
  parallelFor(int(faces.size()), [&](int begin, int end) {
    for (int face = begin; face < end; ++face) faces[face] = unsorted[uint32_t(keys[face])];
  });

  faceBlocks_.reserve(faces.size());
  nodes_.push_back({0, int(faces.size())});
  if (!faces.empty()) separate(0, keys, [&](int face) { return mesh.subsetOf(faces[face].polygon); });
}

std::optional<int> FaceTree::rootOf(std::optional<int> subset) const {
  const auto found = subset ? subsetRoots_.find(*subset) : subsetRoots_.begin();
  if (found == subsetRoots_.end()) return std::nullopt;
  return subset ? found->second : 0;
}

int FaceTree::split(int index, int middle) {
  const int children = nodes_[index].children = int(nodes_.size());
  nodes_.push_back({nodes_[index].begin, middle});
  nodes_.push_back({middle, nodes_[index].end});
  return children;
}

void FaceTree::separate(int index, const std::vector<uint64_t>& keys, const std::function<int(int)>& subsetOf) {
  const int begin = nodes_[index].begin, first = subsetOf(begin), last = subsetOf(nodes_[index].end - 1);
  if (first == last) {
    subsetRoots_[first] = index;
    return divide(index, keys, false);
  }
  int middle = begin;
  while (subsetOf(middle) <= std::midpoint(first, last)) ++middle;
  const int children = split(index, middle);
  separate(children, keys, subsetOf);
  separate(children + 1, keys, subsetOf);
}

void FaceTree::divide(int index, const std::vector<uint64_t>& keys, bool inBlock) {
  const int begin = nodes_[index].begin, end = nodes_[index].end;
  if (!inBlock && end - begin <= kBlockFaces) {
    faceBlocks_.resize(end, blockCount());
    blockNodes_.push_back(index);
    inBlock = true;
  }
  if (end - begin <= kLeafFaces) return;

  int middle = (begin + end) / 2;
  if (const uint64_t bit = std::bit_floor(keys[begin] ^ keys[end - 1]); bit >> kCodeShift != 0) {
    const auto isBelow = [&](uint64_t key) { return (key & bit) == 0; };
    middle = int(std::partition_point(keys.begin() + begin, keys.begin() + end, isBelow) - keys.begin());
  }
  const int children = split(index, middle);
  divide(children, keys, inBlock);
  divide(children + 1, keys, inBlock);
}

std::vector<Box3f> FaceTree::fitBoxes(const std::function<Box3f(const Node&)>& leafBox,
                                      const ParallelFor& parallelFor) const {
  std::vector<Box3f> boxes(nodes_.size());
  parallelFor(int(nodes_.size()), [&](int begin, int end) {
    for (int i = begin; i < end; ++i) {
      if (nodes_[i].isLeaf()) boxes[i] = leafBox(nodes_[i]);
    }
  });
  for (int i = int(nodes_.size()) - 1; i >= 0; --i) {
    if (nodes_[i].isLeaf()) continue;
    boxes[i] = boxes[nodes_[i].children];
    boxes[i].extendBy(boxes[nodes_[i].children + 1]);
  }
  return boxes;
}

}  // namespace olema

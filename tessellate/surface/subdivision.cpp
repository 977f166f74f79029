#include "tessellate/surface/subdivision.h"

#include "tessellate/surface/curved_surface.h"
#include "tessellate/surface/refined_block.h"

namespace olema {
namespace {

class SubdivisionTopology : public Topology {
 public:
  SubdivisionTopology(const Mesh& mesh, Cage cage, bool loop, const ParallelFor& parallelFor)
      : Topology(mesh, cage.faces(), parallelFor), cage_(std::move(cage)), loop_(loop), refined_(tree().blockCount()) {}

  [[nodiscard]] std::unique_ptr<const Surface> surface(const Pose& pose,
                                                       const ParallelFor& parallelFor) const override {
    const std::vector<Box3f> rings = cage_.ringBoxes(pose);
    const auto leafBox = [&](const FaceTree::Node& leaf) {
      Box3f box;
      for (int i = leaf.begin; i < leaf.end; ++i) {
        if (i > leaf.begin && face(i).polygon == face(i - 1).polygon) continue;
        for (const int vertex : mesh().faceVertices(face(i).polygon)) box.extendBy(rings[vertex]);
      }
      // End caps and fitted bicubics are not quite convex combinations of the cage.
      const Vec3f margin = box.isEmpty() ? Vec3f(0) : box.size() / 64;
      return Box3f(box.min - margin, box.max + margin);
    };
    const auto makeBlock = [this, &pose](int block, int detail) {
      const auto refine = [&] { return std::make_unique<RefinedBlock>(*this, cage_, loop_, block, detail); };
      // The rest pose's bicubics are kept, so only a mesh that deforms has a use for its tables again.
      if (&pose == &mesh().rest) return refine()->bicubics(pose);
      return refined_[block][detail].get(refine)->bicubics(pose);
    };
    // The polygons round a vertex are two edges across.
    std::vector<float> edgeLengths(rings.size());
    std::ranges::transform(rings, edgeLengths.begin(), [](const Box3f& ring) { return ring.size().length() / 2; });
    return std::make_unique<CurvedSurface>(*this, tree().fitBoxes(leafBox, parallelFor), std::move(edgeLengths),
                                           makeBlock);
  }

  [[nodiscard]] const Surface* limitUvs(int set) const override {
    if (mesh().uvs.empty()) return nullptr;
    if (mesh().secondUvs.empty()) set = 0;
    const auto makeBlock = [this, uvs = set == 0 ? &mesh().uvs : &mesh().secondUvs](int block, int detail) {
      return RefinedBlock(*this, cage_, loop_, block, detail, uvs).bicubicsOfUvs();
    };
    const auto make = [&] {
      return std::make_unique<CurvedSurface>(*this, std::vector<Box3f>(), std::vector<float>(), makeBlock);
    };
    return limitUvs_[set].get(make).get();
  }

 private:
  std::array<Lazy<std::unique_ptr<CurvedSurface>>, 2> limitUvs_;
  Cage cage_;
  bool loop_;
  std::vector<std::array<Lazy<std::unique_ptr<RefinedBlock>>, kMaxDetail + 1>> refined_;
};

}  // namespace

std::unique_ptr<const Topology> makeSubdivisionTopology(const Object& object, const ParallelFor& parallelFor) {
  const Mesh& mesh = *object.mesh;
  return std::make_unique<SubdivisionTopology>(mesh, Cage(mesh, object.boundaryRule()),
                                               object.subdivision == Subdivision::kLoop, parallelFor);
}

}  // namespace olema

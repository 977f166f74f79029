#include "app/render/casters.h"

#include <bit>

#include "tessellate/split/extent.h"

namespace olema {
namespace {

Box3f worldBoxOf(const Instance& instance) {
  const Box3f own = Extent(instance, 0).displacedBox();
  Box3f box = instance.toWorld()(own);
  for (const Mat4d& placing : instance.placings()) box.extendBy(Affine(placing)(own));
  return box;
}

}  // namespace

std::vector<CasterGroup> CasterGroup::sort(std::vector<Caster> casters) {
  constexpr float kSlowShare = 0.25F;
  float fastest = 0;
  for (Caster& caster : casters) {
    caster.box = worldBoxOf(*caster.instance);
    caster.travel = caster.instance->travel();
    fastest = std::max(fastest, caster.travel);
  }
  std::array<std::vector<Caster>, 3> bySpeed;
  for (const Caster& caster : casters) {
    bySpeed[caster.travel == 0 ? 0 : caster.travel < fastest * kSlowShare ? 1 : 2].push_back(caster);
  }
  std::vector<CasterGroup> groups;
  for (std::vector<Caster>& alike : bySpeed) {
    if (!alike.empty()) groups.push_back(CasterGroup(std::move(alike)));
  }
  return groups;
}

CasterGroup::CasterGroup(std::vector<Caster> casters)
    : casters_(std::move(casters)), boxes_(2 * std::bit_ceil(casters_.size())) {
  build(1, 0, casters_.size());
}

void CasterGroup::build(size_t node, size_t begin, size_t end) {
  Box3f centres;
  for (size_t i = begin; i < end; ++i) {
    boxes_[node].extendBy(casters_[i].box);
    centres.extendBy(casters_[i].box.center());
  }
  if (end - begin == 1) return;
  const size_t middle = (begin + end) / 2;
  const auto at = [&](size_t i) { return casters_.begin() + ptrdiff_t(i); };
  std::ranges::nth_element(at(begin), at(middle), at(end), {}, [axis = int(centres.majorAxis())](const Caster& caster) {
    return caster.box.center()[axis];
  });
  build(2 * node, begin, middle);
  build(2 * node + 1, middle, end);
}

void CasterGroup::descend(size_t node, size_t begin, size_t end, const std::function<bool(const Box3f&)>& test,
                          const std::function<void(const Caster&)>& visit) const {
  if (!test(boxes_[node])) return;
  if (end - begin == 1) return visit(casters_[begin]);
  descend(2 * node, begin, (begin + end) / 2, test, visit);
  descend(2 * node + 1, (begin + end) / 2, end, test, visit);
}

}  // namespace olema

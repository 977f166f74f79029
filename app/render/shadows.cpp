#include "app/render/shadows.h"

#include <list>
#include <map>
#include <mutex>

#include "app/render/shadow_tile.h"

namespace olema {
namespace {

/// In units of the view's map.
float travelOf(const CasterGroup& group, const ShadowView& view) {
  float farthest = 0;
  for (const Caster& caster : group.casters()) {
    const float distance = (caster.box.center() - Vec3f(view.position)).length();
    farthest =
        std::max(farthest, view.isLocal ? caster.travel / std::max({distance, caster.travel, 1e-30F}) : caster.travel);
  }
  return farthest;
}

}  // namespace

class Shadows::TileCache {
 public:
  using Key = std::pair<const ShadowMap*, ShadowMap::Key>;

  explicit TileCache(size_t mostBytes) : mostBytes_(mostBytes) {}

  template <class Draw>
  std::shared_ptr<const ShadowTile> get(const Key& key, Draw draw) {
    const std::shared_ptr<Entry> entry = find(key);
    std::call_once(entry->drawn, [&] {
      entry->tile = draw();
      charge(*entry);
    });
    return {entry, &entry->tile};
  }

 private:
  struct Entry {
    Key key;
    std::once_flag drawn;
    ShadowTile tile;
    size_t bytes = 0;  ///< Once it is drawn.
  };
  using Entries = std::list<std::shared_ptr<Entry>>;

  std::shared_ptr<Entry> find(const Key& key) {
    const std::lock_guard lock(mutex_);
    const auto [found, isNew] = places_.try_emplace(key);
    if (isNew) {
      found->second = byUse_.insert(byUse_.end(), std::make_shared<Entry>());
      byUse_.back()->key = key;
    }
    byUse_.splice(byUse_.end(), byUse_, found->second);
    return byUse_.back();
  }

  void charge(Entry& entry) {
    const std::lock_guard lock(mutex_);
    bytes_ += entry.bytes = entry.tile.bytes();
    while (bytes_ > mostBytes_) {
      const auto oldest = std::ranges::find_if(byUse_, [](const auto& each) { return each->bytes > 0; });
      bytes_ -= (*oldest)->bytes;
      places_.erase((*oldest)->key);
      byUse_.erase(oldest);
    }
  }

  size_t mostBytes_, bytes_ = 0;
  std::mutex mutex_;
  Entries byUse_;
  std::map<Key, Entries::iterator> places_;
};

class Shadows::Map final : public ShadowMap {
 public:
  Map(const CasterGroup& group, const ShadowView& view, TileCache& cache)
      : ShadowMap(group.box(), travelOf(group, view)), group_(group), view_(view), cache_(cache) {}

  [[nodiscard]] std::shared_ptr<const ShadowTile> tile(const Key& key) const override {
    return cache_.get({this, key}, [&] { return drawShadowTile(group_, view_, key, momentsAt(key.level)); });
  }

 private:
  const CasterGroup& group_;
  ShadowView view_;
  TileCache& cache_;
};

Shadows::Shadows(const std::vector<ShadowView>& views, std::vector<Caster> casters, size_t mostBytes)
    : groups_(CasterGroup::sort(std::move(casters))), cache_(std::make_unique<TileCache>(mostBytes)) {
  for (const ShadowView& view : views) {
    Shadow& shadow = shadows_.emplace_back(Shadow{view, {}});
    for (const CasterGroup& group : groups_) shadow.maps.push_back(std::make_unique<Map>(group, view, *cache_));
  }
}

Shadows::~Shadows() = default;

}  // namespace olema

#include "app/model/asset_cache.h"

#include <set>

namespace olema {
namespace {

/// With its topology, its bounds and its hierarchy for rays.
size_t bytesOfMeshes(const Model& model) {
  constexpr size_t kBytesACorner = 80;
  std::set<const Mesh*> meshes;
  size_t corners = 0;
  try {
    for (const Object& surface : model.bareSurfaces(1)) {
      if (surface.mesh && meshes.insert(surface.mesh.get()).second) corners += surface.mesh->cornerVertices.size();
    }
  } catch (const InputError&) {
    // A sequence need not have a first frame, and holds only the few that are in use.
    return 0;
  }
  return corners * kBytesACorner;
}

template <class Pixel>
Hash hashOfPixels(const std::vector<Pixel>& pixels) {
  return Hash::of({reinterpret_cast<const char*>(pixels.data()), pixels.size() * sizeof(Pixel)});
}

}  // namespace

struct AssetCache::Entry {
  explicit Entry(std::string name) : key(std::move(name)) {}

  /// An estimate. A texture has its mip maps, and a sky is held in several forms.
  [[nodiscard]] size_t bytes() const {
    constexpr size_t kOverhead = 64 << 10;
    const size_t ofPicture = picture ? picture->decodedBytes() * (picture->isPrepared() ? 2 : 4) : 0;
    return kOverhead + ownBytes + images.decodedBytes() * 4 / 3 + ofPicture;
  }

  std::string key;
  std::shared_ptr<ReadLog> log = std::make_shared<ReadLog>();
  ImageTable images;
  std::unique_ptr<const Model> model;
  std::unique_ptr<const ImageFile> picture;
  size_t ownBytes = 0;
  uint64_t lastUse = 0;
};

std::shared_ptr<const Model> AssetCache::model(const InputPath& path, const std::string& variety, const Load& load) {
  const std::string key = "model " + variety + " " + path.absolute().string();
  std::shared_ptr<Entry> entry = find(key);
  if (!entry) {
    entry = std::make_shared<Entry>(key);
    entry->model = load(path.loggedTo(entry->log), entry->images);
    entry->ownBytes = bytesOfMeshes(*entry->model);
    keep(entry);
  }
  return {entry, entry->model.get()};
}

std::shared_ptr<const ImageFile> AssetCache::picture(const InputPath& path) {
  const std::string key = "picture " + path.absolute().string();
  std::shared_ptr<Entry> entry = find(key);
  if (!entry) {
    entry = std::make_shared<Entry>(key);
    entry->picture = std::make_unique<ImageFile>(path.loggedTo(entry->log));
    keep(entry);
  }
  return {entry, entry->picture.get()};
}

std::shared_ptr<const ImageFile> AssetCache::picture(const InputPath& name,
                                                     const std::shared_ptr<const Image>& pixels) {
  const Hash layout{uint64_t(pixels->width), uint64_t(pixels->linear)};
  const Hash hash = Hash::of(std::array{layout, hashOfPixels(pixels->bytes), hashOfPixels(pixels->floats)});
  const std::string key = "pixels " + hash.hexadecimal();
  std::shared_ptr<Entry> entry = find(key);
  if (!entry) {
    entry = std::make_shared<Entry>(key);
    entry->picture = std::make_unique<ImageFile>(name, pixels, hash);
    entry->ownBytes = pixels->bytes.size() * sizeof(uint32_t) + pixels->floats.size() * sizeof(Rgba);
    keep(entry);
  }
  return {entry, entry->picture.get()};
}

std::shared_ptr<AssetCache::Entry> AssetCache::find(const std::string& key) {
  const std::scoped_lock lock(mutex_);
  const auto found = entries_.find(key);
  if (found == entries_.end() || !found->second->log->isCurrent()) return nullptr;
  found->second->lastUse = ++uses_;
  return found->second;
}

void AssetCache::keep(const std::shared_ptr<Entry>& entry) {
  const std::scoped_lock lock(mutex_);
  entry->lastUse = ++uses_;
  entries_[entry->key] = entry;
}

void AssetCache::trim() {
  const std::scoped_lock lock(mutex_);
  std::vector<std::shared_ptr<Entry>> latestFirst;
  latestFirst.reserve(entries_.size());
  for (const auto& [key, entry] : entries_) latestFirst.push_back(entry);
  std::ranges::sort(latestFirst, std::greater(), [](const auto& entry) { return entry->lastUse; });
  size_t bytes = 0;
  for (const auto& entry : latestFirst) {
    if ((bytes += entry->bytes()) > budget_) entries_.erase(entry->key);
  }
}

}  // namespace olema

#include "app/model/obj/obj_sequence.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <optional>

#include "app/file/numbered_name.h"
#include "app/model/local_origin.h"
#include "app/model/obj/obj_reader.h"
#include "app/model/obj/obj_surfaces.h"

namespace olema {
namespace {

/// One file. Its mesh may be an earlier file's, if the two differ only in their pose.
struct Key {
  double frame;
  std::shared_ptr<const Mesh> mesh;
  std::shared_ptr<const Pose> pose;
  std::shared_ptr<const ObjSurfaces> surfaces;
  Vec3d origin;  ///< Of its pose.
  bool isCage;
};

/// Exporters list equal normals once, so their count and order change from file to file. The corners' do not.
void giveEachCornerItsNormal(Mesh& mesh) {
  std::vector<Vec3f> normals;
  normals.reserve(mesh.cornerNormals.size());
  for (int& index : mesh.cornerNormals) {
    normals.push_back(mesh.rest.normals[index]);
    index = int(normals.size()) - 1;
  }
  mesh.rest.normals = std::move(normals);
}

bool haveSameFaces(const Mesh& a, const Mesh& b) {
  return &a == &b || (a.rest.positions.size() == b.rest.positions.size() && a.faceStarts == b.faceStarts &&
                      a.cornerVertices == b.cornerVertices && a.cornerNormals.size() == b.cornerNormals.size());
}

template <class Value>
bool haveSameBytes(const std::vector<Value>& a, const std::vector<Value>& b) {
  return std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
}

bool differOnlyInPose(const Mesh& a, const Mesh& b) {
  return haveSameFaces(a, b) && a.cornerUvs == b.cornerUvs && a.uvs == b.uvs && a.colors == b.colors &&
         a.faceSubsets == b.faceSubsets && haveSameBytes(a.tags.creases, b.tags.creases) &&
         haveSameBytes(a.tags.corners, b.tags.corners) && a.tags.holes == b.tags.holes &&
         a.tags.boundary == b.tags.boundary && a.tags.chaikinCreases == b.tags.chaikinCreases;
}

std::vector<Vec3f> blend(std::vector<Vec3f> from, const std::vector<Vec3f>& to, float fraction) {
  for (size_t i = 0; i < from.size(); ++i) from[i] += (to[i] - from[i]) * fraction;
  return from;
}

std::shared_ptr<const Pose> poseAt(const std::vector<Key>& keys, double moment) {
  const auto next = std::ranges::upper_bound(keys, moment, {}, &Key::frame);
  if (next == keys.begin()) return next->pose;
  const Key& last = *std::prev(next);
  if (next == keys.end() || moment == last.frame) return last.pose;
  const auto fraction = float((moment - last.frame) / (next->frame - last.frame));
  return std::make_shared<Pose>(Pose{blend(last.pose->positions, next->pose->positions, fraction),
                                     blend(last.pose->normals, next->pose->normals, fraction)});
}

class ObjSequence : public Model {
 public:
  ObjSequence(const InputPath& pattern, SourceLocation askedAt, std::shared_ptr<MtlLibraries> libraries, Warn warn)
      : pattern_(pattern),
        name_(NumberedName::parse(pattern.fileName()).value()),
        askedAt_(std::move(askedAt)),
        libraries_(std::move(libraries)),
        warn_(std::move(warn)) {
    findFiles();
  }

  void addObjects(const Exposure& exposure, Object instance, std::vector<Object>& objects) const override {
    std::vector<Key> keys = load(framesFor(exposure));
    const Key own = *std::ranges::find(keys, ownFrame(exposure), &Key::frame);
    const auto odd = std::ranges::find_if(keys, [&](const Key& key) { return !haveSameFaces(*key.mesh, *own.mesh); });
    if (odd != keys.end()) {
      warnOfTopology(own.frame, odd->frame);
      keys = {own};
    }
    // A simulation may have nothing to show in some frames.
    if (own.mesh->faceCount() == 0) return;

    for (Key& key : keys) {
      if (key.origin == own.origin) continue;
      key.pose =
          std::make_shared<Pose>(Pose{measuredFrom(own.origin - key.origin, key.pose->positions), key.pose->normals});
    }
    instance.origin = own.origin;

    Changes changes(exposure);
    if (keys.size() > 1) {
      changes.addKeys(framesFor(exposure), [&](size_t key) {
        const Pose &from = *keys[key].pose, &to = *keys[key + 1].pose;
        return from.positions != to.positions || from.normals != to.normals;
      });
    }
    // The mesh's rest pose is that of whichever file came first, so every frame needs a pose of its own.
    instance.pose = changes.motion([keys, frame = exposure.frame](double time) { return poseAt(keys, frame + time); });
    own.surfaces->addObjects(std::move(instance), objects);
  }

  [[nodiscard]] bool isCage(const Exposure& exposure) const override {
    const std::vector<Key> keys = load(framesFor(exposure));
    return std::ranges::find(keys, ownFrame(exposure), &Key::frame)->isCage;
  }

  [[nodiscard]] std::vector<std::filesystem::path> files(const Exposure& exposure) const override {
    std::vector<std::filesystem::path> paths;
    for (const double frame : framesFor(exposure)) paths.push_back(pathOf(frame).absolute());
    return paths;
  }

  [[nodiscard]] Hash hash(const Exposure& exposure) const override {
    const std::scoped_lock lock(mutex_);
    std::vector<Hash> parts;
    for (const double frame : framesFor(exposure)) {
      if (!hashes_.contains(frame)) hashes_[frame] = Hash::of(FileBytes(pathOf(frame), askedAt_).bytes());
      parts.insert(parts.end(), {Hash::of(std::to_string(frame)), hashes_[frame]});
    }
    return Hash::of(parts);
  }

  [[nodiscard]] Assets materialAssets(const Exposure& exposure) const override {
    {
      const std::scoped_lock lock(mutex_);
      const auto kept = std::ranges::find(recent_, ownFrame(exposure), &Key::frame);
      if (kept != recent_.end()) return kept->surfaces->assets();
    }
    // Most sequences name no MTL file, which is much quicker to see than to parse them.
    std::string converted;
    const FileBytes file(pathOf(ownFrame(exposure)), askedAt_);
    if (asUtf8(file.bytes(), converted).find("mtllib") == std::string_view::npos) return {};
    const std::vector<Key> keys = load(framesFor(exposure));
    return std::ranges::find(keys, ownFrame(exposure), &Key::frame)->surfaces->assets();
  }

 private:
  /// Exporters differ in how they pad numbers, so any padding will do, though the pattern's own is preferred.
  void findFiles() {
    std::error_code ignored;
    const std::filesystem::path folder = std::filesystem::absolute(pattern_.readable()).parent_path();
    for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
      const std::string name = entry.path().filename().string();
      const std::optional<int> frame = name_.frameOf(name);
      if (!frame) continue;
      std::string& chosen = names_[*frame];
      if (name == name_.nameOf(*frame) || (chosen != name_.nameOf(*frame) && name > chosen)) chosen = name;
    }
    if (names_.empty()) {
      throw InputError(askedAt_, fmt::format("no file matches {}, as {} would", pattern_.name(), name_.nameOf(1)));
    }
    for (const auto& [frame, name] : names_) frames_.push_back(frame);
  }

  [[nodiscard]] InputPath pathOf(double frame) const { return pattern_.neighbour(names_.at(frame)); }

  /// That of the file whose faces and materials are shown.
  [[nodiscard]] double ownFrame(const Exposure& exposure) const {
    return frames_[keyAtOrBefore(frames_, exposure.frame)];
  }

  /// The keys within an exposure, and the nearest on each side.
  [[nodiscard]] std::span<const double> framesFor(const Exposure& exposure) const {
    const auto last = std::min(std::ranges::lower_bound(frames_, exposure.latest()), std::prev(frames_.end()));
    return {frames_.begin() + ptrdiff_t(keyAtOrBefore(frames_, exposure.earliest())), std::next(last)};
  }

  std::vector<Key> load(std::span<const double> frames) const {
    // Enough for the neighbouring frames, which may be rendered at the same time.
    constexpr size_t kSpareKeys = 4;
    const std::scoped_lock lock(mutex_);
    std::vector<Key> keys;
    for (const double frame : frames) {
      const auto kept = std::ranges::find(recent_, frame, &Key::frame);
      keys.push_back(kept != recent_.end() ? *kept : read(frame));
      if (kept != recent_.end()) recent_.erase(kept);
      recent_.push_back(keys.back());
    }
    while (recent_.size() > frames.size() + kSpareKeys) recent_.pop_front();
    return keys;
  }

  Key read(double frame) const {
    const InputPath path = pathOf(frame);
    const FileBytes file(path, askedAt_);
    hashes_[frame] = Hash::of(file.bytes());
    ObjFile obj = parseObj(file.bytes(), path.name());
    const auto mesh = std::make_shared<Mesh>(std::move(obj.mesh));
    giveEachCornerItsNormal(*mesh);
    const auto twin = std::ranges::find_if(recent_, [&](const Key& key) { return differOnlyInPose(*key.mesh, *mesh); });
    Key key{frame, mesh, {mesh, &mesh->rest}, nullptr, obj.origin, obj.isCage};
    if (twin != recent_.end()) {
      key = {frame, twin->mesh, std::make_shared<Pose>(std::move(mesh->rest)), twin->surfaces, obj.origin, obj.isCage};
    }
    if (!key.surfaces || key.surfaces->names() != obj.names) {
      key.surfaces = std::make_shared<ObjSurfaces>(key.mesh, std::move(obj.names), path, libraries_);
    }
    return key;
  }

  void warnOfTopology(double frame, double other) const {
    std::call_once(warned_, [&] {
      warn_(askedAt_, fmt::format("{} and {} have different topology; such frames have no deformation blur",
                                  names_.at(frame), names_.at(other)));
    });
  }

  InputPath pattern_;
  NumberedName name_;
  SourceLocation askedAt_;
  std::shared_ptr<MtlLibraries> libraries_;
  Warn warn_;
  std::map<double, std::string> names_;  ///< Of each frame's file.
  std::vector<double> frames_;           ///< Those that have a file, rising.

  mutable std::once_flag warned_;
  mutable std::mutex mutex_;        ///< Guards the members below.
  mutable std::deque<Key> recent_;  ///< The least recently used first.
  mutable std::map<double, Hash> hashes_;
};

}  // namespace

std::unique_ptr<Model> openObjSequence(const InputPath& pattern, const SourceLocation& askedAt,
                                       std::shared_ptr<MtlLibraries> libraries, Warn warn) {
  return std::make_unique<ObjSequence>(pattern, askedAt, std::move(libraries), std::move(warn));
}

}  // namespace olema

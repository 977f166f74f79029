// Keeps models and pictures from one scene to the next.
#pragma once

#include <map>

#include "app/image/read/image_file.h"
#include "app/model/model.h"

namespace olema {

/// An asset is made anew once any file that it was read from has changed. What a renderer has made of an asset lives as
/// long as that does. Thread-safe.
class AssetCache {
 public:
  explicit AssetCache(size_t budgetBytes) : budget_(budgetBytes) {}

  /// `load` is given the path to read it by, and a table for its pictures. `variety` tells apart those of one file.
  using Load = std::function<std::unique_ptr<Model>(const InputPath&, ImageTable&)>;
  std::shared_ptr<const Model> model(const InputPath& path, const std::string& variety, const Load& load);
  std::shared_ptr<const ImageFile> picture(const InputPath& path);
  /// One that a program gives. It is known by its content.
  std::shared_ptr<const ImageFile> picture(const InputPath& name, const std::shared_ptr<const Image>& pixels);

  /// Forgets those that were used longest ago, until the rest fit the budget. A scene still holds those that it uses.
  void trim();

 private:
  struct Entry;

  std::shared_ptr<Entry> find(const std::string& key);
  void keep(const std::shared_ptr<Entry>& entry);

  size_t budget_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Entry>> entries_;
  uint64_t uses_ = 0;
};

}  // namespace olema

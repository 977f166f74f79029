// The models of a scene, each loaded once however many objects name it.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "app/io/field.h"
#include "app/io/input_file.h"
#include "app/io/model.h"

namespace olema {

/// Collects what the objects ask for, so that all the files can then be read at once.
class ModelTable {
 public:
  using Warn = std::function<void(const std::string&)>;

  ModelTable(InputPath scenePath, Warn warn) : scenePath_(std::move(scenePath)), warn_(std::move(warn)) {}

  /// The index of the model that an object's `mesh` names or spells out.
  int add(Field mesh);
  /// In parallel, while the fields still exist. Of several mistakes, the first in the scene is thrown.
  void load();

  [[nodiscard]] const std::vector<std::unique_ptr<Model>>& models() const { return models_; }
  /// The values that name a file.
  [[nodiscard]] const std::vector<const YamlNode*>& fileNames() const { return fileNames_; }

 private:
  [[nodiscard]] std::unique_ptr<Model> loadOne(Field mesh) const;

  InputPath scenePath_;
  Warn warn_;
  std::vector<Field> requests_;
  std::vector<const YamlNode*> fileNames_;
  std::unordered_map<const YamlNode*, int> byNode_;
  std::unordered_map<std::string, int> byName_, byPath_;
  std::vector<std::unique_ptr<Model>> models_;
};

}  // namespace olema

#include "app/io/model_table.h"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <exception>

#include "app/io/inline_mesh.h"
#include "app/io/obj_model.h"
#include "app/io/obj_sequence.h"

namespace olema {

int ModelTable::add(Field mesh) {
  const int next = int(requests_.size());
  int index = next;
  if (mesh.isMap()) {
    index = byNode_.try_emplace(mesh.node(), next).first->second;
  } else {
    if (!mesh.isScalar() || mesh.text().empty()) mesh.failExpecting("a file's name, or {vertices, faces}");
    fileNames_.push_back(mesh.node());
    // Two names may mean one file, but working that out for each of thousands of instances would be slow.
    const auto [named, isNew] = byName_.try_emplace(mesh.text(), next);
    if (isNew) named->second = byPath_.try_emplace(scenePath_.neighbour(mesh.text()).name(), next).first->second;
    index = named->second;
  }
  if (index == next) requests_.push_back(mesh);
  return index;
}

void ModelTable::load() {
  models_.resize(requests_.size());
  std::vector<std::exception_ptr> failures(requests_.size());
  tbb::parallel_for(size_t(0), requests_.size(), [&](size_t i) {
    try {
      models_[i] = loadOne(requests_[i]);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

std::unique_ptr<Model> ModelTable::loadOne(Field mesh) const {
  if (mesh.isMap()) return readInlineMesh(mesh);
  const InputPath path = scenePath_.neighbour(mesh.text());
  const SourceLocation askedAt = mesh.node()->location();
  if (path.extension() != ".obj") mesh.failExpecting("a file that ends in .obj");
  std::error_code ignored;
  if (isNumbered(path.fileName()) && !std::filesystem::exists(path.readable(), ignored)) {
    return openObjSequence(path, askedAt, warn_);
  }
  return loadObjModel(path, askedAt);
}

}  // namespace olema

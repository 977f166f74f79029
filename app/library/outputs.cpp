#include "app/library/outputs.h"

namespace olema {
namespace {

struct SeveralWriters : FrameWriter {
  void write(const RegionPixels& region) override {
    for (const auto& writer : writers) writer->write(region);
  }
  void finish() override {
    for (const auto& writer : writers) writer->finish();
  }

  std::vector<std::unique_ptr<FrameWriter>> writers;
};

}  // namespace

Outputs::Outputs(const SceneFile& scene, std::span<const OutputName> names) {
  const ImageSettings& image = scene.imageSettings();
  const auto exr = std::ranges::find(names, OutputName::Format::kExr, &OutputName::format);
  if (exr == names.end()) names.front().checkHolds(image);
  for (const OutputName& name : names) {
    if (name.isMovie()) {
      movies_.push_back(std::make_unique<Movie>(name.path(), image, scene.framesPerSecond()));
    } else {
      images_.emplace_back(scene, name);
    }
  }
}

std::unique_ptr<FrameWriter> Outputs::makeWriter(const Scene& frame) {
  auto all = std::make_unique<SeveralWriters>();
  for (const FrameFiles& files : images_) all->writers.push_back(files.makeWriter(frame));
  for (const auto& movie : movies_) all->writers.push_back(movie->makeFrameWriter());
  return all;
}

void Outputs::finish() {
  for (const auto& movie : movies_) movie->finish();
}

}  // namespace olema

// The cost of reading a large OBJ file, and a scene of many objects.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cmath>

#include "app/model/obj/obj_reader.h"
#include "app/scene/yaml/yaml_tree.h"

namespace olema {
namespace {

/// Half a million triangles.
void readObj(benchmark::State& state) {
  constexpr int kSide = 500;
  std::string text;
  for (int i = 0; i < kSide * kSide; ++i) text += fmt::format("v {:f} {:f} {:f}\n", std::sin(i), std::cos(i), i * 1e-6);
  for (int i = 1; i < kSide * kSide - kSide; ++i) {
    text += fmt::format("f {0} {1} {2}\nf {2} {1} {3}\n", i, i + 1, i + kSide, i + kSide + 1);
  }
  while (state.KeepRunning()) benchmark::DoNotOptimize(parseObj(text, ""));
  state.SetBytesProcessed(state.iterations() * std::ssize(text));
}
BENCHMARK(readObj)->UseRealTime()->Unit(benchmark::kMillisecond);

void readCrowd(benchmark::State& state) {
  std::string text = "objects:\n";
  for (int i = 0; i < 3000; ++i) {
    text += fmt::format(
        "- mesh: rook.obj\n  material: {{base_color: [0.8, 0.6, 0.4], specular: 0}}\n  rotate: [-65, 35, 0]\n"
        "  translate: [{}, {}, {}]\n",
        std::sin(i), std::cos(i), i * 0.01);
  }
  while (state.KeepRunning()) YamlTree().parse(text, "", true);
  state.SetBytesProcessed(state.iterations() * std::ssize(text));
}
BENCHMARK(readCrowd)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace olema

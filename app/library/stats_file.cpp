#include "app/library/stats_file.h"

#include <nlohmann/json.hpp>

#include "app/library/memory_use.h"
#include "core/simd/simd_target.h"

namespace olema {

StatsFile::StatsFile(const std::filesystem::path& path) : file_(path) { file_.write("{\"frames\": [\n"); }

void StatsFile::add(const FrameReport& report) {
  nlohmann::ordered_json seconds{{"total", report.totalSeconds}, {"load", report.loadSeconds}};
  for (const auto& [stage, time] : report.stats.stageSeconds) seconds[stage] = time;
  const Counters& counters = report.stats.counters;
  const nlohmann::ordered_json frame{{"frame", report.frame},
                                     {"rasterizer", report.rasterizer},
                                     {"simd", currentSimdTarget()},
                                     {"threads", report.threads},
                                     {"seconds", seconds},
                                     {"grids", counters.grids},
                                     {"micropolygons", counters.micropolygons},
                                     {"shading_samples", counters.shadingSamples},
                                     {"rays", counters.rays},
                                     {"sample_tests", counters.sampleTests},
                                     {"sample_hits", counters.sampleHits},
                                     {"important_pixels", counters.importantPixels},
                                     {"peak_memory_bytes", peakMemoryBytes()}};
  file_.write((empty_ ? "" : ",\n") + frame.dump(2));
  empty_ = false;
}

void StatsFile::finish() {
  file_.write("\n]}\n");
  file_.commit();
}

}  // namespace olema

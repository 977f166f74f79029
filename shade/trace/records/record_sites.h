// What is known of each record while its light is being solved.
#pragma once

#include "shade/trace/records/record_neighbours.h"

namespace olema {

/// Where a probe ray met a surface.
struct ProbeHit : MeshPoint {
  static constexpr int kNoProbe = -1;
  int probe = kNoProbe;  ///< Its index in the DepthMap; none for a point that only blur reveals.
};

/// Where a record's rays start, and what they find that only later rays need.
struct RecordSite {
  enum class Reflected : uint8_t { kOneThing, kSeveralThings, kMovingThings };

  /// A shadow's edge that is too sharp for a record.
  struct ShadowEdge {
    float sharpness = 0;  ///< From 0 to 1.
    float contrast = 0;   ///< The lamp's fraction of the light.
    bool moves = false;
  };

  Hit hit;
  bool back;
  Vec3f toEye;
  Imath::V2i cell;
  uint32_t sequenceIndex;  ///< Neighbours continue one low-discrepancy sequence, so their errors cancel when filtered.
  std::span<const ProbeHit> members{};  ///< A point for each pixel that shows its surface.
  float pixels = 0;                     ///< How much of those pixels shows it, through what lies in front.
  PointMaterial material{};

  bool isFuzz = false;       ///< It stands for many strands or points, and faces the eye.
  float cameraBlur = 0;      ///< How far the lens and the shutter smear the surface, in pixels.
  float leastImageBlur = 0;  ///< The same for a virtual image, which may lie at any depth behind it.
  std::array<bool, kLobes.size()> hasVirtualImage{};
  float turnPerPixel = 0;          ///< How fast the normal changes on the screen.
  float anglePerPixel = 0;         ///< How much of what it reflects one pixel spans, as seen from the surface.
  bool mayNeedEmitterRays = true;  ///< Until those round it have found that emitters give little.
  bool needsMoments = false;       ///< What it shows changes much as the camera, or something that it follows, goes by.
  Reflected reflected = Reflected::kOneThing;
  std::array<ShadowEdge, kMaxShadowChannels> shadowEdges{};

  /// How far the camera is sure to smear what a lobe shows.
  [[nodiscard]] float blurOf(Lobe lobe) const { return hasVirtualImage[size_t(lobe)] ? leastImageBlur : cameraBlur; }
  /// The width in pixels that a roughness blurs the reflection to.
  [[nodiscard]] float reflectionBlur(float roughness) const {
    return kLobeWidthPerAlpha * roughness * roughness / anglePerPixel;
  }
  /// How far that is finer than records are, from 0 to 1, and so left to pixels.
  [[nodiscard]] float reflectionSharpness(float cellSize, float roughness) const {
    constexpr float kSharpCells = 1.5F, kSoftCells = 3;
    // The mottle of records would be wider than the lens's blur, in a bright, flat mirror.
    const float clear = hasVirtualImage[size_t(Lobe::kBase)]
                            ? fade(0.1F, 0.2F, brightness(material.specularAlbedo(toEye.dot(hit.faceNormal))))
                            : 0;
    const float cells = (reflectionBlur(roughness) + blurOf(Lobe::kBase) * (1 - clear)) / cellSize;
    return (1 - fade(kMirrorRoughness, kGlossRoughness, roughness)) * (1 - fade(kSharpCells, kSoftCells, cells));
  }
};

struct RecordSites {
  std::vector<RecordSite> sites;               ///< One for each record.
  std::vector<std::vector<ProbeHit>> members;  ///< What they refer to.
  RecordNeighbours neighbours;
};

}  // namespace olema

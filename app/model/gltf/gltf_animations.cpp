#include "app/model/gltf/gltf_animations.h"

#include <fmt/core.h>

#include <cmath>
#include <optional>

#include "app/file/text.h"

namespace olema {
namespace {

/// Seconds are floats, so a key that was on a frame comes back a little beside it, where a step would be missed.
double frameOf(float seconds, double framesPerSecond) {
  const double elapsed = seconds * framesPerSecond, nearest = std::round(elapsed);
  return 1 + (std::abs(elapsed - nearest) <= 1e-6 * std::abs(nearest) ? nearest : elapsed);
}

/// A cubic spline lists an in-tangent, a value and an out-tangent for each key.
void separateTangents(GltfChannel& channel, double framesPerSecond) {
  const std::vector<float> all = std::move(channel.values);
  channel.values.clear();
  for (size_t key = 0; key < all.size(); key += 3 * channel.width) {
    for (size_t i = key; i < key + channel.width; ++i) {
      channel.inTangents.push_back(float(all[i] / framesPerSecond));
      channel.values.push_back(all[i + channel.width]);
      channel.outTangents.push_back(float(all[i + 2 * channel.width] / framesPerSecond));
    }
  }
}

template <class Enum>
std::optional<Enum> findName(std::initializer_list<std::string_view> names, const std::string& name) {
  const auto* found = std::ranges::find(names, name);
  return found == names.end() ? std::nullopt : std::optional(Enum(found - names.begin()));
}

void readSampler(const GltfDocument& document, const tinygltf::AnimationSampler& sampler, const std::string& key,
                 double framesPerSecond, GltfChannel& channel) {
  using Interpolation = GltfChannel::Interpolation;
  const auto interpolation = findName<Interpolation>({"LINEAR", "STEP", "CUBICSPLINE"}, sampler.interpolation);
  if (!interpolation) {
    document.fail(key + ".interpolation",
                  "expected LINEAR, STEP or CUBICSPLINE, not " + inQuotes(sampler.interpolation));
  }
  channel.interpolation = *interpolation;

  for (const float seconds : document.read<float>(sampler.input, 1, key + ".input")) {
    channel.frames.push_back(frameOf(seconds, framesPerSecond));
  }
  if (channel.frames.empty() || !std::ranges::is_sorted(channel.frames)) {
    document.fail(key + ".input", "expected rising times");
  }

  const bool isWeights = channel.property == GltfChannel::Property::kWeights;
  const bool isCubic = channel.interpolation == Interpolation::kCubicSpline;
  channel.values = document.read<float>(sampler.output, isWeights ? 1 : channel.width, key + ".output");
  const size_t wanted = channel.frames.size() * channel.width * (isCubic ? 3 : 1);
  if (channel.values.size() != wanted) {
    document.fail(key + ".output", fmt::format("its {} keys need {} numbers, not {}", channel.frames.size(), wanted,
                                               channel.values.size()));
  }
  if (isCubic) separateTangents(channel, framesPerSecond);
}

}  // namespace

std::vector<GltfAnimation> readGltfAnimations(const GltfDocument& document, const std::vector<GltfNode>& nodes,
                                              double framesPerSecond) {
  using Property = GltfChannel::Property;
  std::vector<GltfAnimation> animations;
  for (const tinygltf::Animation& from : document.json().animations) {
    const std::string key = gltfKey("animations", animations.size());
    GltfAnimation animation{from.name.empty() ? std::to_string(animations.size()) : from.name, {}};
    for (size_t i = 0; i < from.channels.size(); ++i) {
      const tinygltf::AnimationChannel& link = from.channels[i];
      const std::string channelKey = key + gltfKey(".channels", i);
      // Other properties belong to extensions.
      const auto property = findName<Property>({"translation", "rotation", "scale", "weights"}, link.target_path);
      if (!property) continue;
      const GltfNode& node = document.item(nodes, link.target_node, channelKey + ".target.node");
      GltfChannel channel;
      channel.node = link.target_node;
      channel.property = *property;
      channel.width = std::array<size_t, 4>{3, 4, 3, node.weights.size()}[size_t(*property)];
      if (channel.width == 0) continue;
      readSampler(document, document.item(from.samplers, link.sampler, channelKey + ".sampler"),
                  key + gltfKey(".samplers", link.sampler), framesPerSecond, channel);
      animation.channels.push_back(std::move(channel));
    }
    animations.push_back(std::move(animation));
  }
  return animations;
}

}  // namespace olema

#include "core/scene/passes.h"
#include "core/scene/scene.h"

#include <bit>
#include <map>

namespace olema {
namespace {

/// Appleby's MurmurHash3, the 32-bit one, with a seed of 0.
uint32_t murmurHash3(std::string_view bytes) {
  uint32_t hash = 0;
  for (size_t start = 0; start < bytes.size(); start += 4) {
    const std::string_view block = bytes.substr(start, 4);
    uint32_t word = 0;
    for (size_t i = 0; i < block.size(); ++i) word |= uint32_t(uint8_t(block[i])) << 8 * i;
    hash ^= std::rotl(word * 0xcc9e2d51U, 15) * 0x1b873593U;
    if (block.size() == 4) hash = std::rotl(hash, 13) * 5 + 0xe6546b64U;
  }
  hash ^= uint32_t(bytes.size());
  hash = (hash ^ hash >> 16) * 0x85ebca6bU;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35U;
  return hash ^ hash >> 16;
}

}  // namespace

std::vector<std::string> matteNames(const std::vector<Object>& objects) {
  std::map<std::string, int> uses;
  for (const Object& object : objects) uses[object.name] = 0;
  std::vector<std::string> names;
  for (size_t i = 0; i < objects.size(); ++i) {
    if (i > 0 && objects[i].continues(objects[i - 1])) {
      names.push_back(names.back());
      continue;
    }
    std::string name = objects[i].name;
    int& count = uses[name];
    if (++count > 1) {
      while (uses.contains(name = objects[i].name + "#" + std::to_string(count))) ++count;
    }
    names.push_back(std::move(name));
  }
  return names;
}

float cryptomatteId(std::string_view name) {
  constexpr int kMantissaBits = 23;
  const uint32_t hash = murmurHash3(name), exponent = hash >> kMantissaBits & 255;
  return std::bit_cast<float>(exponent == 0 || exponent == 255 ? hash ^ 1U << kMantissaBits : hash);
}

}  // namespace olema

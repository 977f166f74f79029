// The fuzzers' checks on their seeds, and on a fixed series of small changes to them.
#include <gtest/gtest.h>

#include <iomanip>

#include "core/random.h"
#include "tests/fuzz/targets.h"
#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

const std::filesystem::path kFolder = OLEMA_SOURCE_DIR "/tests/fuzz";

class Parsers : public testing::TestWithParam<FuzzTarget> {
 protected:
  Parsers() {
    const std::string name(GetParam().name);
    const std::filesystem::path folder = kFolder / "seeds" / name;
    for (const std::string& seed : namesIn(folder)) seeds.push_back(contentsOf(folder / seed));
    std::ifstream dictionary(kFolder / "dictionaries" / (name + ".dict"));
    for (std::string word; dictionary >> std::quoted(word);) words_.push_back(word);
  }

  /// Replaces a few bytes, perhaps none, by a word of the dictionary, a piece of a seed, any byte, or nothing.
  void mutate(std::string& text) {
    const std::string& other = oneOf(seeds);
    const std::vector<std::string> choices{oneOf(words_), other.substr(below(other.size()), below(40)),
                                           std::string(1, char(below(256))), std::to_string(below(10)), ""};
    const size_t start = below(text.size() + 1), length = below(4);
    text.replace(start, length, oneOf(choices));
  }

  size_t below(size_t count) { return random_.below(int(count)); }
  const std::string& oneOf(const std::vector<std::string>& texts) { return texts.at(below(texts.size())); }

  std::vector<std::string> seeds;

 private:
  std::vector<std::string> words_;
  Random random_{1};
};

TEST_P(Parsers, AcceptTheirSeeds) {
  ASSERT_FALSE(seeds.empty());
  for (const std::string& seed : seeds) EXPECT_NO_THROW(GetParam().check(seed)) << seed;
}

TEST_P(Parsers, RefuseAChangedSeedOrReadItSoundly) {
  constexpr int kInputs = 1000;
  int accepted = 0;
  for (int i = 0; i < kInputs; ++i) {
    std::string input = oneOf(seeds);
    for (int changes = 0; changes <= i % 3; ++changes) mutate(input);
    ASSERT_NO_THROW(accepted += int(isAccepted(GetParam(), input))) << testing::PrintToString(input);
  }
  EXPECT_GT(accepted, kInputs / 100);
  EXPECT_LT(accepted, kInputs);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Parsers, testing::ValuesIn(fuzzTargets().begin(), fuzzTargets().end()),
                         [](const auto& target) { return std::string(target.param.name); });

}  // namespace
}  // namespace olema

// A file under its final name is always whole.
#include "app/file/atomic_file.h"

#include <gmock/gmock.h>

#include "tests/support/scratch_folder.h"

namespace olema {
namespace {

using testing::ElementsAre;

TEST(AtomicFile, ReplacesAnOldFileOnlyWhenCommitted) {
  const ScratchFolder folder;
  putFile("file", "old");
  for (const bool commit : {false, true}) {
    {
      AtomicFile file("file");
      file.write("new");
      EXPECT_EQ(contentsOf("file"), "old");
      if (commit) file.commit();
    }
    EXPECT_EQ(contentsOf("file"), commit ? "new" : "old");
    EXPECT_THAT(namesIn("."), ElementsAre("file"));
  }
}

TEST(AtomicFile, TwoWritersOfOneNameDoNotMix) {
  const ScratchFolder folder;
  AtomicFile first("new/folder/file"), second("new/folder/file");
  first.write("the first");
  second.write("2nd");
  first.commit();
  EXPECT_EQ(contentsOf("new/folder/file"), "the first");
  second.commit();
  EXPECT_EQ(contentsOf("new/folder/file"), "2nd");
}

TEST(AtomicFile, APathThatCannotBeAFileIsRefusedByName) {
  const ScratchFolder folder;
  putFile("plain", "");
  std::filesystem::create_directory("folder");
  for (const char* path : {"folder", "plain/file"}) {
    EXPECT_THAT([&] { const AtomicFile file(path); },
                testing::ThrowsMessage<std::system_error>(testing::HasSubstr(path)));
  }
  EXPECT_THAT(namesIn("."), ElementsAre("folder", "plain"));
}

}  // namespace
}  // namespace olema

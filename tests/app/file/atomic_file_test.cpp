// A file under its final name is always whole.
#include "app/file/atomic_file.h"

#include <gmock/gmock.h>
#include <sys/stat.h>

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

void replaceWith(const std::filesystem::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

TEST(AtomicFile, KeepsTheOldFilesModeAndIsPrivateUntilThen) {
  using std::filesystem::perms;
  const ScratchFolder folder;
  putFile("file", "old");
  for (const perms mode : {perms(0600), perms(0664), perms(0440)}) {
    std::filesystem::permissions("file", mode);
    AtomicFile file("file");
    EXPECT_EQ(std::filesystem::status(file.temporaryPath()).permissions(), perms(0600));
    file.commit();
    EXPECT_EQ(std::filesystem::status("file").permissions(), mode);
  }
}

TEST(AtomicFile, WritesThroughLinksEvenToAFileThatIsNotThereYet) {
  const ScratchFolder folder;
  std::filesystem::create_directory("far");
  std::filesystem::create_symlink("target", "far/second");
  std::filesystem::create_symlink("far/second", "first");
  for (const char* bytes : {"made", "replaced"}) {
    replaceWith("first", bytes);
    EXPECT_EQ(contentsOf("far/target"), bytes);
  }
  EXPECT_TRUE(std::filesystem::is_symlink("first") && std::filesystem::is_symlink("far/second"));
}

TEST(AtomicFile, APathThatCannotBeAFileIsRefusedByName) {
  const ScratchFolder folder;
  putFile("plain", "");
  std::filesystem::create_directory("folder");
  std::filesystem::create_symlink("loop", "loop");
  ASSERT_EQ(mkfifo("pipe", 0600), 0);
  for (const char* path : {"folder", "plain/file", "loop", "pipe"}) {
    EXPECT_THAT([&] { const AtomicFile file(path); },
                testing::ThrowsMessage<std::system_error>(testing::HasSubstr(path)));
  }
  EXPECT_THAT(namesIn("."), ElementsAre("folder", "loop", "pipe", "plain"));
}

}  // namespace
}  // namespace olema

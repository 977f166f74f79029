#include "app/file/input_file.h"

#include <unistd.h>

#include "tests/support/scene_test.h"

namespace olema {
namespace {

using InputFile = SceneTest;

TEST_F(InputFile, OneOverTheLimitIsRefusedUnread) {
  putFile("a.obj", "");
  std::filesystem::resize_file("a.obj", kMostFileBytes + 1);
  EXPECT_EQ(errorIn("objects: [{mesh: a.obj}]"),
            "scene.yaml:1:18: objects.0.mesh: cannot read a.obj: it is larger than the limit of 4000 MB");
}

TEST_F(InputFile, BytesOutliveTheTruncationOfTheirFile) {
  const std::string text(1 << 20, 'x');
  putFile("a.obj", text);
  const FileBytes file({"a.obj", ""}, {});
  putFile("a.obj", "");
  EXPECT_TRUE(file.bytes() == text);
}

TEST_F(InputFile, TwoDotsAfterALinkedFolderLeadWhereTheSystemTakesThem) {
  std::filesystem::create_directories("library/scenes");
  std::filesystem::create_directory_symlink("library/scenes", "linked");
  putFile("a.png", "beside the link");
  putFile("library/a.png", "beside its target");
  for (const char* name : {"../a.png", "./../scenes/../a.png", "../../library/a.png"}) {
    const InputPath path = InputPath("linked/scene.yaml", "").neighbour(name);
    EXPECT_EQ(FileBytes(path, {}).bytes(), "beside its target") << name;
    EXPECT_EQ(contentsOf(path.absolute()), "beside its target") << name;
  }
  EXPECT_EQ(InputPath("library/scenes/scene.yaml", "").neighbour("../a.png").name(), "library/a.png");
}

TEST_F(InputFile, APipeIsNotReadPastTheLimit) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  const std::string text(1000, 'x');
  ASSERT_EQ(write(ends[1], text.data(), text.size()), text.size());
  const InputPath path("/dev/fd/" + std::to_string(ends[0]), "");
  EXPECT_THAT(errorFrom([&] { FileBytes(path, {}, 100); }), HasSubstr("larger than the limit"));
  for (const int end : ends) close(end);
}

}  // namespace
}  // namespace olema

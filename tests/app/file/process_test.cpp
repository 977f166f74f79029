// Running other programs.
#include "app/file/process.h"

#include <gtest/gtest.h>

#include <csignal>
#include <system_error>

namespace olema {
namespace {

TEST(Process, ArgumentsStayText) {
  EXPECT_EQ(Process({"printf", "%s|", "a b", "$(x) 'y'", "*"}).wait().output, "a b|$(x) 'y'|*|");
}

TEST(Process, MoreThanAPipeHoldsGoesThroughWithoutDeadlock) {
  const std::string text(1 << 20, 'x');
  Process cat({"cat"});
  ASSERT_TRUE(cat.write(text));
  EXPECT_TRUE(cat.wait().output == text);
}

TEST(Process, TellsHowTheProgramEnded) {
  const ProcessResult result = Process({"sh", "-c", "echo trouble >&2; exit 3"}).wait();
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.errors, "trouble\n");

  Process sleeper({"sleep", "60"});
  sleeper.signal(SIGTERM);
  EXPECT_EQ(sleeper.wait().status, 128 + SIGTERM);
}

TEST(Process, AMissingProgramIsAnError) { EXPECT_THROW(Process({"/no/such/program"}), std::system_error); }

}  // namespace
}  // namespace olema

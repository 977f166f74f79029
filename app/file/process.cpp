#include "app/file/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <system_error>

namespace olema {
namespace {

std::string readFromStart(const Descriptor& file) {
  std::string text;
  std::array<char, 4096> block{};
  ssize_t count = 0;
  while ((count = pread(file.number(), block.data(), block.size(), off_t(text.size()))) > 0) {
    text.append(block.data(), count);
  }
  return text;
}

std::vector<char*> environmentWithout(std::string_view prefix) {
  std::vector<char*> kept;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (prefix.empty() || !std::string_view(*variable).starts_with(prefix)) kept.push_back(*variable);
  }
  kept.push_back(nullptr);
  return kept;
}

/// Returns an error number. The program gets the signals that this one blocks or ignores back as usual.
int spawn(pid_t& id, const std::vector<char*>& words, const std::vector<char*>& environment,
          const std::array<int, 3>& standardStreams) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int stream = 0; stream < 3; ++stream) {
    posix_spawn_file_actions_adddup2(&actions, standardStreams[stream], stream);
  }

  sigset_t none, every;
  sigemptyset(&none);
  sigfillset(&every);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &every);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

  const int error = posix_spawnp(&id, words[0], &actions, &attributes, words.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

Process::Process(const std::vector<std::string>& command, std::string_view withheld)
    : killing_([&] { start(command, withheld); }, [this] { kill(); }) {}

Process::~Process() { kill(); }

void Process::start(std::vector<std::string> command, std::string_view withheld) {
  const std::string failure = "cannot run " + command.front();
  // Files in memory never fill up, as pipes would while we are busy writing to the program.
  output_ = Descriptor(memfd_create("output", MFD_CLOEXEC));
  errors_ = Descriptor(memfd_create("errors", MFD_CLOEXEC));
  // Unlike a pipe, a socket can be written to without the risk of SIGPIPE.
  std::array<int, 2> ends{};
  if (!output_.isOpen() || !errors_.isOpen() || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), failure);
  }
  const Descriptor readingEnd(ends[0]);
  input_ = Descriptor(ends[1]);

  std::vector<char*> words(command.size() + 1);
  for (size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  pid_t id = 0;
  if (const int error =
          spawn(id, words, environmentWithout(withheld), {readingEnd.number(), output_.number(), errors_.number()})) {
    throw std::system_error(error, std::generic_category(), failure);
  }
  id_ = id;
}

bool Process::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = TEMP_FAILURE_RETRY(send(input_.number(), bytes.data(), bytes.size(), MSG_NOSIGNAL));
    if (sent < 0) return false;
    bytes.remove_prefix(sent);
  }
  return true;
}

void Process::signal(int number) const {
  if (const pid_t id = id_) ::kill(id, number);
}

ProcessResult Process::wait() {
  input_.close();
  return {reap(), readFromStart(output_), readFromStart(errors_)};
}

void Process::kill() {
  signal(SIGKILL);
  reap();
}

int Process::reap() {
  int status = 0;
  if (const pid_t id = id_) TEMP_FAILURE_RETRY(waitpid(id, &status, 0));
  id_ = 0;
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace olema

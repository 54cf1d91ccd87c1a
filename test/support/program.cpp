#include "test/support/program.hpp"

#include <csignal>
#include <stdexcept>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace edsger::test {

std::string edsger_binary() {
  return EDSGER_BINARY;
}

Program::Program(std::vector<std::string> arguments)
    : Program(edsger_binary(), std::move(arguments)) {}

Program::Program(const std::string& name, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), name);
  std::vector<char*> argv(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();

  const std::string out = folder_ / "out";
  const std::string err = folder_ / "err";
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, out.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, err.c_str(), O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawnp(&pid_, argv[0], &files, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::runtime_error("cannot start " + name);
}

Program::~Program() {
  if (pid_ == 0) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::string Program::wait_for(std::string_view text) const {
  for (int attempt = 0; attempt < 6000; ++attempt) {
    const std::string log = err_so_far();
    if (const std::size_t found = log.find(text); found != std::string::npos) {
      return log.substr(found + text.size());
    }
    usleep(10'000);
  }
  throw std::runtime_error("the server did not start: " + err_so_far());
}

std::uint16_t Program::port() const {
  return static_cast<std::uint16_t>(std::stoi(wait_for("http://127.0.0.1:")));
}

void Program::signal(int number) const {
  if (pid_ != 0) kill(pid_, number);
}

Outcome Program::wait() {
  int status = 0;
  waitpid(pid_, &status, 0);
  pid_ = 0;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_bytes(folder_ / "out"), err_so_far()};
}

}  // namespace edsger::test

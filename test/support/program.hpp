#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <sys/types.h>

#include "test/support/files.hpp"

namespace edsger::test {

struct Outcome {
  int status;  // the exit status, or -1 after a signal
  std::string out;
  std::string err;
};

/// The edsger binary or another program, running. It is killed if it outlives this object.
class Program {
 public:
  explicit Program(std::vector<std::string> arguments);
  Program(const std::string& name, std::vector<std::string> arguments);
  ~Program();
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  std::string err_so_far() const { return read_bytes(folder_ / "err"); }
  /// Waits for a text on standard error, and returns what follows it. Throws if it does not come.
  std::string wait_for(std::string_view text) const;
  /// Waits until `edsger serve` says on which port it listens. Throws if it does not.
  std::uint16_t port() const;
  void signal(int number) const;
  Outcome wait();

 private:
  TemporaryFolder folder_;
  pid_t pid_ = 0;
};

std::string edsger_binary();

inline Outcome run_edsger(std::vector<std::string> arguments) {
  return Program(std::move(arguments)).wait();
}

}  // namespace edsger::test

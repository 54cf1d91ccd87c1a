#pragma once

#include <utility>

#include <unistd.h>

namespace edsger::plugin {

/// Owns the descriptor of an open file.
class Descriptor {
 public:
  /// A negative number, as from a call that failed, stands for none.
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

 private:
  int number_;
};

}  // namespace edsger::plugin

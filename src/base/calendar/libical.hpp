#pragma once

#include <libical/ical.h>

#include "src/base/shared_library.hpp"

namespace edsger {

/// libical brings ICU along, so it is loaded when a calendar is first read.
inline const SharedLibrary& libical() {
  static const SharedLibrary library(EDSGER_ICAL_LIBRARY);
  return library;
}

/// One of its functions, which is looked up once.
#define EDSGER_ICAL(function)                                    \
  [] {                                                           \
    static auto* const found = EDSGER_LOAD(libical(), function); \
    return found;                                                \
  }()

}  // namespace edsger

#pragma once

#include <string>

#include <dlfcn.h>

#include "edsger/base/error.hpp"

namespace edsger {

/// A library that is loaded when it is first needed, and then stays. libcurl and PROJ bring some
/// forty others along, which a server without feeds and every other command can do without.
class SharedLibrary {
 public:
  /// Throws Error if it is not installed.
  explicit SharedLibrary(const char* file) : handle_(dlopen(file, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ == nullptr) throw Error(std::string("cannot load ") + dlerror());
  }

  template <class Function>
  Function* find(const char* name) const {
    void* address = dlsym(handle_, name);
    if (address == nullptr) throw Error(std::string("cannot load ") + name);
    return reinterpret_cast<Function*>(address);
  }

 private:
  void* handle_;
};

/// The function of that name, with the type that the library's header gives it.
#define EDSGER_LOAD(library, function) (library).find<decltype(function)>(#function)

}  // namespace edsger

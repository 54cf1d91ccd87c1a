#pragma once

#include "plugin/store/repository.hpp"

namespace edsger::plugin::store {

/// The name by which services for release 0.1 know the repository.
using Ledger = Repository;

}  // namespace edsger::plugin::store

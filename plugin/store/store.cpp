#include "plugin/store/store.hpp"

#include "edsger/base/text.hpp"

namespace edsger::plugin::store {

std::unique_ptr<Store> open_store(const std::string& location, Access access) {
  // A mistyped URL must not become the name of a file, which messages would quote.
  const std::string lower = lower_case(location);
  const auto has = [&](std::string_view text) { return lower.find(text) != std::string::npos; };
  const bool is_url = has("://") || has("redis:") || has("rediss:");
  return is_url ? open_redis_store(trim(location), access) : open_sqlite_store(location, access);
}

}  // namespace edsger::plugin::store

#include "fuzz/races.hpp"

#include "plugin/store/repository.hpp"

// For ThreadSanitizer: see scripts/races.

int main(int count, char** arguments) try {
  using namespace edsger;
  if (count != 3) throw Error("Usage: races EXAMPLE_DATASET STATE_FILE");
  plugin::Engine engine(arguments[1], "default");
  engine.repository->attach(open_store(arguments[2], plugin::store::Access::write),
                            std::chrono::days(1), engine.clock.now());
  constexpr int rounds = 500;
  const auto [reads, faults] = fuzz::read_during_writes(engine, rounds);
  fmt::print("{} rounds of reads during {} of writes, {} faults\n", reads, 2 * rounds, faults);
  return faults == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

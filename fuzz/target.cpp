#include <cstdlib>

#include "edsger/base/text.hpp"
#include "fuzz/check.hpp"

// The libFuzzer target. The variable EDSGER_FUZZ_FORMAT names the reader that gets the input.

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace edsger;
  static const auto rules = traffic::FeedRules::read(
      Value::parse_toml(read_text_file(EDSGER_SOURCE_DIR "/profiles/traffic/none.toml"), "none")
          .at("feed"));
  static const char* const format = std::getenv("EDSGER_FUZZ_FORMAT");
  static const auto settings =
      fuzz::settings_for(format != nullptr ? format : "datex", EDSGER_SOURCE_DIR "/fuzz");
  fuzz::check_publication({reinterpret_cast<const char*>(data), size}, rules, settings);
  return 0;
}

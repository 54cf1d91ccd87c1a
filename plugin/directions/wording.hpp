#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <string_view>

namespace edsger::plugin::directions {

/// The sentences of directions in one language. profiles/wording/en.toml describes the file.
class Wording {
 public:
  using Fields = std::initializer_list<std::pair<std::string_view, std::string_view>>;

  /// Takes the name of a built-in language or the path of a file. Throws Error if it is wrong.
  static Wording load(const std::string& name_or_path);
  static bool is_built_in(std::string_view name);
  static const Wording& english();

  /// A tag such as "en" or "pt-BR".
  const std::string& language() const { return language_; }
  /// Null if there is none. A key is a table and a name, as in "phrases.turn left".
  const std::string* find(std::string_view key) const;
  /// The text of a key that every wording has, with each {field} filled in.
  std::string say(std::string_view key, Fields fields = {}) const;

 private:
  std::string language_;
  std::map<std::string, std::string, std::less<>> texts_;
};

/// Adds a language to those of this process. It comes before the first request.
void offer_wording(Wording wording);
/// The one for a language tag, or else for its first part. Null if there is none.
const Wording* find_wording(std::string_view language);
/// Their tags, with commas between.
std::string offered_languages();

}  // namespace edsger::plugin::directions

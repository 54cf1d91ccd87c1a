#include "plugin/directions/wording.hpp"

#include <algorithm>
#include <array>
#include <list>

#include <fmt/core.h>

#include "edsger/base/profile_source.hpp"
#include "edsger/base/text.hpp"
#include "plugin/directions/manoeuvre.hpp"

namespace edsger::plugin::directions {
namespace {

constexpr int wording_format_version = 1;
constexpr auto built_in_wordings = std::to_array<BuiltInProfile>({
#include "wording_profiles.inc"
});

/// The newest first, so that a file may replace the English.
std::list<Wording>& offered_wordings() {
  static std::list<Wording> wordings{Wording::english()};
  return wordings;
}

/// Calls `text(piece)` and `field(name)` for the parts of "Turn onto {road}".
void for_each_piece(std::string_view pattern, auto&& text, auto&& field) {
  for (std::size_t open = 0, close = 0;
       (close = pattern.find('}', open = pattern.find('{'))) != std::string_view::npos;) {
    text(pattern.substr(0, open));
    field(pattern.substr(open + 1, close - open - 1));
    pattern.remove_prefix(close + 1);
  }
  text(pattern);
}

/// A translation may give any type of manoeuvre a phrase of its own for any direction.
const std::string* english_for(const std::string& key) {
  const Wording& english = Wording::english();
  if (const std::string* text = english.find(key)) return text;
  for (const std::string_view modifier : modifier_names) {
    if (!key.starts_with("phrases.") || !key.ends_with(fmt::format(" {}", modifier))) continue;
    if (const std::string* text = english.find(key.substr(0, key.size() - modifier.size() - 1)))
      return text;
  }
  return nullptr;
}

void check_translation(const std::string& key, const Value& text) {
  const std::string* original = english_for(key);
  if (original == nullptr) text.fail("unknown key");
  for_each_piece(
      text.string(), [](std::string_view) {},
      [&](std::string_view field) {
        const bool always_known =
            key.starts_with("phrases.") && (field == "direction" || field == "side");
        if (!always_known && original->find(fmt::format("{{{}}}", field)) == std::string::npos) {
          text.fail(fmt::format("unknown field {{{}}}; the English is \"{}\"", field, *original));
        }
      });
}

}  // namespace

bool Wording::is_built_in(std::string_view name) {
  return std::ranges::count(built_in_wordings, name, &BuiltInProfile::name) > 0;
}

Wording Wording::load(const std::string& name_or_path) {
  const Value file = read_profile(name_or_path, built_in_wordings, wording_format_version);
  file.allow_only({"format_version", "based_on", "language", "phrases", "roads", "directions",
                   "compass", "ordinals", "speech", "distances"});
  Wording wording;
  wording.language_ = file.at("language").string();
  for (const Value& table : file.members()) {
    if (!table.is_table()) continue;
    for (const Value& text : table.members()) {
      const std::string key = table.key() + "." + text.key();
      if (name_or_path != "en") check_translation(key, text);
      wording.texts_[key] = text.string();
    }
  }
  if (name_or_path == "en") return wording;
  for (const auto& [key, text] : english().texts_) {
    if (!wording.texts_.contains(key))
      file.fail(fmt::format("'{}' is missing; the English is \"{}\"", key, text));
  }
  return wording;
}

const Wording& Wording::english() {
  static const Wording wording = load("en");
  return wording;
}

const std::string* Wording::find(std::string_view key) const {
  const auto found = texts_.find(key);
  return found == texts_.end() ? nullptr : &found->second;
}

std::string Wording::say(std::string_view key, Fields fields) const {
  std::string said;
  for_each_piece(
      *find(key), [&](std::string_view text) { said += text; },
      [&](std::string_view name) {
        const auto* field =
            std::ranges::find(fields, name, [](const auto& each) { return each.first; });
        if (field != fields.end()) said += field->second;
      });
  return said;
}

void offer_wording(Wording wording) {
  offered_wordings().push_front(std::move(wording));
}

std::string offered_languages() {
  std::string tags;
  for (const Wording& wording : offered_wordings())
    tags.append(tags.empty() ? "" : ", ").append(wording.language());
  return tags;
}

const Wording* find_wording(std::string_view language) {
  const std::list<Wording>& wordings = offered_wordings();
  const auto first_part = [](std::string_view tag) {
    return lower_case(tag.substr(0, tag.find_first_of("-_")));
  };
  auto found = std::ranges::find(wordings, lower_case(language),
                                 [](auto& each) { return lower_case(each.language()); });
  if (found == wordings.end())
    found = std::ranges::find(wordings, first_part(language),
                              [&](auto& each) { return first_part(each.language()); });
  return found != wordings.end() ? &*found : nullptr;
}

}  // namespace edsger::plugin::directions

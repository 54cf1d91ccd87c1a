#pragma once

#include "plugin/feeds/vocabulary.hpp"
#include "plugin/feeds/xml.hpp"

namespace edsger::plugin::feeds::datex {

/// How the doubt about an element that is not understood begins.
inline constexpr std::string_view an_element = "the element";

/// The children of a DATEX II element, with those of its extensions among them. A reader takes the
/// ones that it understands and then has the rest reported, so none is passed over in silence.
class Parts {
 public:
  Parts(Element element, Record& record);

  /// The first of that name that is left.
  Element take(std::string_view name);
  std::vector<Element> take_all(std::string_view name);
  /// The value of the first of that name. Empty also if the vocabulary lacks it.
  template <class Meaning>
  std::optional<Meaning> take(std::string_view name, const Vocabulary<Meaning>& vocabulary);
  /// The values of all of that name that the vocabulary has.
  template <class Meaning>
  std::vector<Meaning> take_all(std::string_view name, const Vocabulary<Meaning>& vocabulary);
  std::optional<double> take_number(std::string_view name, double highest);

  /// Tells the record of those that are left, unless they are known not to narrow it.
  void report_the_rest();

 private:
  void add_children(Element element, int depth);

  Record& record_;
  std::vector<std::pair<std::string_view, Element>> left_;
};

/// An element's text. Version 3 puts the values that it has gained since its release in an
/// attribute.
std::string_view value_of(Element element);

template <class Meaning>
std::optional<Meaning> Parts::take(std::string_view name, const Vocabulary<Meaning>& vocabulary) {
  return vocabulary.read(name, value_of(take(name)), record_);
}

template <class Meaning>
std::vector<Meaning> Parts::take_all(std::string_view name, const Vocabulary<Meaning>& vocabulary) {
  std::vector<Meaning> meanings;
  for (const Element element : take_all(name)) {
    if (const auto meaning = vocabulary.read(name, value_of(element), record_)) {
      meanings.push_back(*meaning);
    }
  }
  return meanings;
}

}  // namespace edsger::plugin::feeds::datex

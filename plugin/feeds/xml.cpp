#include "plugin/feeds/xml.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"

namespace edsger::plugin::feeds {
namespace {

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);  // npos counts as -1
}

bool is_element(pugi::xml_node node, std::string_view name) {
  return node.type() == pugi::node_element && (name.empty() || without_prefix(node.name()) == name);
}

/// The node that follows all that is inside `node`, if that is still inside `top`.
pugi::xml_node after(pugi::xml_node node, pugi::xml_node top) {
  while (node != top && node.next_sibling().empty()) node = node.parent();
  return node == top ? pugi::xml_node() : node.next_sibling();
}

/// About how much memory pugixml's tree of a text takes, judged by its punctuation.
std::size_t tree_bytes(std::string_view text) {
  constexpr std::size_t node = 64;
  constexpr std::size_t attribute = 40;
  std::size_t bytes = attribute * static_cast<std::size_t>(std::ranges::count(text, '='));
  for (std::size_t at = text.find('<'); at != std::string_view::npos;) {
    const std::size_t next = text.find('<', at + 1);
    const std::string_view piece = text.substr(at, next - at);  // a tag and the text after it
    const std::size_t end = std::min(piece.find('>'), piece.size() - 1);
    const bool closes = piece.starts_with("</");
    // The first text of an element needs no node of its own.
    const bool opens =
        !closes && end > 0 && piece[end - 1] != '/' && piece[1] != '!' && piece[1] != '?';
    if (!closes) bytes += node;
    if (!opens && !trim(piece.substr(end + 1)).empty()) bytes += node;
    at = next;
  }
  return bytes;
}

}  // namespace

std::string_view Element::name() const {
  return without_prefix(node_.name());
}

std::string_view Element::text() const {
  return trim(node_.child_value());
}

std::string_view Element::attribute(std::string_view name) const {
  for (const pugi::xml_attribute attribute : node_.attributes()) {
    if (without_prefix(attribute.name()) == name) return trim(attribute.value());
  }
  return {};
}

std::string_view Element::type() const {
  return without_prefix(attribute("type"));
}

Element Element::operator[](std::string_view name) const {
  return Element(node_.find_child([name](pugi::xml_node node) { return is_element(node, name); }));
}

std::vector<Element> Element::children(std::string_view name) const {
  std::vector<Element> found;
  for (const pugi::xml_node node : node_.children()) {
    if (is_element(node, name)) found.emplace_back(node);
  }
  return found;
}

Element Element::find(std::string_view name) const {
  return Element(node_.find_node([name](pugi::xml_node node) { return is_element(node, name); }));
}

std::vector<Element> Element::find_all(std::string_view name) const {
  std::vector<Element> found;
  for (pugi::xml_node node = node_.first_child(); !node.empty();) {
    const bool wanted = is_element(node, name);
    if (wanted) found.emplace_back(node);
    node = wanted || node.first_child().empty() ? after(node, node_) : node.first_child();
  }
  return found;
}

XmlDocument::XmlDocument(std::string_view text) {
  // The trees of real publications take up to twice their text, as the Dutch speeds do.
  const std::size_t most_bytes = (10 << 20) + text.size() * 9 / 4;
  if (tree_bytes(text) > most_bytes) {
    throw Error(fmt::format(
        "the XML has too many tags and attributes for its size: their limit is {} bytes of memory",
        most_bytes));
  }
  // As a fragment, whatever stands beside the root is kept, and can be refused.
  constexpr unsigned options =
      pugi::parse_default | pugi::parse_doctype | pugi::parse_fragment | pugi::parse_embed_pcdata;
  const pugi::xml_parse_result result =
      document_.load_buffer(text.data(), text.size(), options, pugi::encoding_utf8);
  if (!result) {
    const std::string_view before = text.substr(0, static_cast<std::size_t>(result.offset));
    throw Error(fmt::format("line {}: the XML is malformed or cut short: {}",
                            1 + std::ranges::count(before, '\n'), result.description()));
  }
  int roots = 0;
  for (const pugi::xml_node node : document_.children()) {
    if (node.type() != pugi::node_doctype) {
      ++roots;
    } else if (std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      throw Error("the XML declares entities, which are never expanded");
    }
  }
  if (roots != 1 || !root()) throw Error("the XML is malformed: it needs exactly one root element");
}

}  // namespace edsger::plugin::feeds

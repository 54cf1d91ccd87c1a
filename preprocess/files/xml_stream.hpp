#pragma once

#include <functional>
#include <span>

#include "preprocess/files/input_stream.hpp"

namespace edsger::preprocess {

/// Is told of the elements of an XML file as they stream by. Names come without their prefix.
class XmlHandler {
 public:
  struct Attribute {
    std::string_view name;
    std::string_view value;
  };

  virtual ~XmlHandler() = default;

  /// `path` leads from the root to the element.
  virtual void open(std::span<const std::string> path, std::span<const Attribute> attributes) = 0;
  /// `text` is the start of what follows its last child, without the blanks around it.
  virtual void close(std::span<const std::string> path, std::string_view text,
                     std::size_t line) = 0;
  /// After the root has closed.
  virtual void finish() {}
};

/// Reads the whole file, with the handler that `choose` gives for the name of its root. Only text
/// in ASCII is sure to be right, since any code page is read as Latin-1. Throws Error if it is no
/// XML.
void read_xml(InputStream& file,
              const std::function<std::unique_ptr<XmlHandler>(std::string_view)>& choose);

}  // namespace edsger::preprocess

#include "preprocess/files/xml_stream.hpp"

#include <numeric>
#include <vector>

#include <expat.h>
#include <fmt/core.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "src/base/encoding.hpp"

namespace edsger::preprocess {
namespace {

/// Whether the text is UTF-8 by now, and its declaration may say otherwise. .NET writes "utf-16" in
/// that of any string.
bool is_mislabelled(const InputStream& file) {
  return file.was_utf16() || declared_encoding(trim(file.buffer())).starts_with("utf-16");
}

class XmlStream {
 public:
  using Choose = std::function<std::unique_ptr<XmlHandler>(std::string_view)>;

  XmlStream(InputStream& file, const Choose& choose)
      : file_(file),
        choose_(choose),
        parser_(XML_ParserCreate(is_mislabelled(file) ? "UTF-8" : nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guarded(self, [&](XmlStream& stream) { stream.open(name, attributes); });
        },
        [](void* self, const char* /*name*/) {
          guarded(self, [](XmlStream& stream) { stream.close(); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      guarded(self, [&](XmlStream& stream) { stream.add_text({text, text + size}); });
    });
    // Expat has read the declaration as ASCII, so the code page has the same marks and digits.
    XML_SetUnknownEncodingHandler(
        parser_.get(),
        [](void* /*data*/, const char* /*name*/, XML_Encoding* encoding) -> int {
          *encoding = {};
          std::iota(std::begin(encoding->map), std::end(encoding->map), 0);
          return XML_STATUS_OK;
        },
        nullptr);
  }

  void read() {
    file_.consume(file_.buffer().find('<'));
    for (bool more = true; more;) {
      more = file_.read_more();
      const std::string_view text = file_.buffer();
      const XML_Status status =
          XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), more ? 0 : 1);
      if (failure_) std::rethrow_exception(failure_);
      if (status != XML_STATUS_OK) {
        throw Error(fmt::format("{}:{}: not valid XML: {}", file_.path(), line(),
                                XML_ErrorString(XML_GetErrorCode(parser_.get()))));
      }
      file_.consume(text.size());
    }
    handler_->finish();
  }

 private:
  /// An exception must not pass through Expat, which is C.
  template <class Handle>
  static void guarded(void* self, Handle&& handle) {
    XmlStream& stream = *static_cast<XmlStream*>(self);
    try {
      if (!stream.failure_) handle(stream);
    } catch (...) {
      stream.failure_ = std::current_exception();
    }
  }

  static std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
  }
  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

  void open(std::string_view name, const char** attributes) {
    constexpr std::size_t deepest = 1000;
    if (path_.size() == deepest)
      throw Error(
          fmt::format("{}:{}: the XML is nested more than {} deep", file_.path(), line(), deepest));
    path_.emplace_back(local_name(name));
    if (!handler_) handler_ = choose_(path_.front());
    attributes_.clear();
    for (; *attributes != nullptr; attributes += 2)
      attributes_.push_back({local_name(attributes[0]), trim(attributes[1])});
    text_.clear();
    handler_->open(path_, attributes_);
  }

  void add_text(std::string_view text) {
    constexpr std::size_t longest = 1000;
    if (text_.size() < longest && !(text_.empty() && trim(text).empty())) text_ += text;
  }

  void close() {
    handler_->close(path_, trim(text_), line());
    path_.pop_back();
    text_.clear();
  }

  InputStream& file_;
  const Choose& choose_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::unique_ptr<XmlHandler> handler_;
  std::exception_ptr failure_;
  std::vector<std::string> path_;
  std::vector<XmlHandler::Attribute> attributes_;
  std::string text_;
};

}  // namespace

void read_xml(InputStream& file,
              const std::function<std::unique_ptr<XmlHandler>(std::string_view)>& choose) {
  XmlStream(file, choose).read();
}

}  // namespace edsger::preprocess

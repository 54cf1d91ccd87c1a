#include <expat.h>
#include <fmt/format.h>

#include "edsger/base/error.hpp"
#include "edsger/base/text.hpp"
#include "preprocess/traces/fix_intake.hpp"

// GPX 1.0 and 1.1. A track is a vehicle's recording, with its stops. Waypoints and routes are
// plans, and are passed over.

namespace edsger::preprocess {
namespace {

class GpxReader {
 public:
  GpxReader(InputStream& file, FixIntake& intake)
      : file_(file),
        intake_(intake),
        parser_(XML_ParserCreate(file.was_utf16() ? "UTF-8" : nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    layout_.utc = true;  // as the schema says
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guarded(self, [&](GpxReader& reader) { reader.open(local_name(name), attributes); });
        },
        [](void* self, const char* name) {
          guarded(self, [&](GpxReader& reader) { reader.close(local_name(name)); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      guarded(self, [&](GpxReader& reader) { reader.add_text({text, text + size}); });
    });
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
  }

 private:
  /// An exception must not pass through Expat, which is C.
  template <class Handle>
  static void guarded(void* self, Handle&& handle) {
    GpxReader& reader = *static_cast<GpxReader*>(self);
    try {
      if (!reader.failure_) handle(reader);
    } catch (...) {
      reader.failure_ = std::current_exception();
    }
  }

  static std::string_view local_name(std::string_view name) {
    return name.substr(name.find(':') + 1);
  }
  std::size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

  void open(std::string_view name, const char** attributes) {
    if (++depth_ == 1 && name != "gpx") {
      throw Error(fmt::format("{}: this XML is <{}>; traces come as CSV, GPX or GeoJSON",
                              file_.path(), name));
    }
    in_time_ = name == "time" && point_depth_ > 0 && depth_ == point_depth_ + 1;
    if (name == "trk") track_ = std::to_string(++track_count_);
    if (name != "trkpt") return;
    point_depth_ = depth_;
    lon_ = lat_ = time_ = "";
    for (; *attributes != nullptr; attributes += 2) {
      if (local_name(attributes[0]) == "lon") lon_ = trim(attributes[1]);
      if (local_name(attributes[0]) == "lat") lat_ = trim(attributes[1]);
    }
  }

  void add_text(std::string_view text) {
    constexpr std::size_t longest_time = 1000;
    if (in_time_ && time_.size() < longest_time) time_ += text;
  }

  void close(std::string_view name) {
    --depth_;
    in_time_ = false;
    if (name != "trkpt") return;
    point_depth_ = 0;
    TraceRecord record{&layout_, line()};
    record.cells[TraceColumn::vehicle] = track_;
    record.cells[TraceColumn::time] = trim(time_);
    record.cells[TraceColumn::lon] = lon_;
    record.cells[TraceColumn::lat] = lat_;
    intake_.add(record);
  }

  InputStream& file_;
  FixIntake& intake_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  TraceLayout layout_{std::vector<std::string>{"vehicle", "time", "lon", "lat"}, {}};
  std::exception_ptr failure_;
  std::size_t depth_ = 0;
  std::size_t point_depth_ = 0;  // 0 outside a track point
  bool in_time_ = false;
  std::size_t track_count_ = 0;
  std::string track_, lon_, lat_, time_;
};

}  // namespace

void read_gpx_traces(InputStream& file, FixIntake& intake) {
  GpxReader(file, intake).read();
}

}  // namespace edsger::preprocess

#include "plugin/feeds/fields.hpp"
#include "plugin/speeds/readers.hpp"

// A jam is a line in driving order. Its `speed` is in m/s, and is that at the feed's time; its own
// `pubMillis` says when it first appeared.

namespace edsger::plugin::speeds {

std::shared_ptr<const Batch> read_waze_jams(feeds::Node root) {
  Batch batch;
  root["jams"].for_each_child([&](feeds::Node jam) {
    add_or_skip(batch, [&](std::string& id) {
      id = read_site_id("jam:" + read_site_id(jam.text_of(jam["uuid"] ? "uuid" : "id")));
      if (jam["blockingAlertUuid"] || jam["delay"].number(-1, infinity) == -1)
        throw Error("the road is blocked, which is for an alert to say");
      const std::optional<double> in_kmh = jam["speedKMH"].number(0, 250);
      const std::optional<double> in_metres = jam["speed"].number(0, 250);
      if (!in_kmh && !in_metres) throw Error("it has no speed");
      traffic::Site site{id};
      jam["line"].for_each_child([&](feeds::Node point) {
        site.line.push_back(
            feeds::to_coordinate(point.json()->at("x").number(), point.json()->at("y").number()));
      });
      if (site.line.size() < 2) throw Error("its line needs two points");
      batch.sites.push_back(std::move(site));
      batch.records.push_back({id, {}, {{{in_kmh ? kmh(*in_kmh) : Speed(*in_metres)}}}});
    });
  });
  return batch.size() > 0 ? std::make_shared<const Batch>(std::move(batch)) : nullptr;
}

}  // namespace edsger::plugin::speeds

#pragma once

#include "edsger/graph/segment_index.hpp"
#include "edsger/traffic/live_state.hpp"
#include "plugin/feeds/publication.hpp"
#include "plugin/speeds/known_sites.hpp"
#include "plugin/speeds/taken_reading.hpp"
#include "plugin/store/outcome.hpp"
#include "plugin/store/store.hpp"

namespace edsger::plugin::speeds {

/// Those that a profile was fitted on. Never null.
Sites sites_of(const traffic::Profile& profile);

/// The measured speeds of all sources, on the roads of one model. One thread at a time may use it.
class LiveSpeeds {
 public:
  using Measurements = std::shared_ptr<const std::vector<traffic::Measurement>>;

  /// The model and the index must outlive it. It knows the sites of the profile, and those that
  /// are `listed`, which may be null.
  LiveSpeeds(const traffic::Model& model, const graph::SegmentIndex& segments,
             Sites listed = nullptr);

  const Sites& listed() const { return listed_; }
  /// Comes before the first publication.
  void list(Sites sites) { listed_ = std::move(sites); }
  /// The sites of each traffic profile that it knows of.
  std::span<const Sites> fitted() const { return fitted_; }
  /// Makes the sites of other datasets' profiles known. Where ids agree, its own profile's hold. It
  /// comes before the first publication too.
  void add_fitted(std::span<const Sites> lists);
  /// All that it holds, as the change that brings another one to the same.
  store::Change held() const;
  /// It matches the sites to the map, if no write has yet.
  KnownSites known_sites();

  /// What a source holds after a publication, whose records it adds to the outcome. A record counts
  /// if it fits any of the `maps`, which hold the same. Nothing is live until apply() gets that
  /// back. The readings of sites that count are added to `applied`, unless that is null.
  static std::shared_ptr<const SourceSpeeds> take(std::span<LiveSpeeds* const> maps,
                                                  const std::string& source,
                                                  const feeds::Publication& publication,
                                                  Instant now, store::Outcome& outcome,
                                                  std::vector<TakenReading>* applied = nullptr);
  /// Takes over the speeds of the sources that a change puts or erases. Returns all measurements,
  /// or null if they are as before.
  Measurements apply(const store::Change& change);

 private:
  using Held = std::shared_ptr<const SourceSpeeds>;

  /// With `speeds` in place of what that source holds.
  void index_sites(const std::string& source = {}, const SourceSpeeds* speeds = nullptr);
  /// Empty unless it has a length of road on this map.
  std::optional<graph::Stretch> find(const SegmentSpeed& segment) const;
  /// Adds the measurements of a segment. Returns false if it does not fit this map.
  bool place(const SegmentSpeed& segment, std::vector<traffic::Measurement>& placed) const;
  /// Of a segment that fits none of the maps.
  static std::string misfit_of(const SegmentSpeed& segment, std::span<LiveSpeeds* const> maps);

  const traffic::Model& model_;
  const graph::SegmentIndex& segments_;
  std::vector<Sites> fitted_;  // its own are the last
  Sites listed_;
  SiteIndex sites_;
  std::map<std::string, Held> held_;
  /// Of what is held, and of the last that was taken.
  std::map<Held, Measurements> placed_segments_;
};

}  // namespace edsger::plugin::speeds

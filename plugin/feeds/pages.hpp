#pragma once

#include <functional>

#include "plugin/feeds/download.hpp"

namespace edsger::plugin::feeds {

inline constexpr std::size_t max_pages = 200;

/// A feed as it was last fetched. Most have one page.
class Pages {
 public:
  /// One conditional GET.
  using Fetch = std::function<Download(const std::string& url, const Validators& known)>;
  using Read = std::function<Publication(const Download&)>;

  /// Fetches the page at a URL and all that follow it, and reads those that have changed. Throws
  /// Error if the first fails. If another does, the publication is partial and has a `fault`.
  /// `max_bytes` holds for all together.
  Pages fetched_again(const std::string& url, std::size_t max_bytes, const Fetch& fetch,
                      const Read& read) const;

  /// Of all pages together. It is the same object for as long as none of them changes, and null
  /// before the first fetch.
  const std::shared_ptr<const Publication>& publication() const { return whole_; }

 private:
  struct Page {
    std::string url;
    Validators validators;
    std::size_t hash = 0;
    std::shared_ptr<const Publication> content;
  };

  Page fetch_page(const std::string& url, const Fetch& fetch, const Read& read) const;
  void add(Page page, std::size_t max_bytes);
  Publication joined(const std::string& fault) const;

  std::vector<Page> pages_;
  std::shared_ptr<const Publication> whole_;
};

}  // namespace edsger::plugin::feeds

#include "plugin/feeds/pages.hpp"

#include <fmt/core.h>

namespace edsger::plugin::feeds {

Pages Pages::fetched_again(const std::string& url, std::size_t max_bytes, const Fetch& fetch,
                           const Read& read) const {
  Pages next;
  next.pages_.push_back(fetch_page(url, fetch, read));
  std::string fault;
  try {
    while (!next.pages_.back().content->paging.next.empty()) {
      const Page& last = next.pages_.back();
      if (next.pages_.size() == max_pages)
        throw Error(fmt::format("more than the limit of {} pages", max_pages));
      const std::string link =
          follow_link(last.url, last.content->paging.base, last.content->paging.next);
      if (std::ranges::count(next.pages_, link, &Page::url) > 0)
        throw Error("its link leads back to an earlier page");
      next.add(fetch_page(link, fetch, read), max_bytes);
    }
  } catch (const Error& error) {
    fault = fmt::format("page {}: {}", next.pages_.size() + 1, error.what());
  }
  if (std::ranges::equal(pages_, next.pages_, {}, &Page::content, &Page::content) &&
      whole_->fault == fault) {
    next.whole_ = whole_;
  } else if (next.pages_.size() == 1 && fault.empty()) {
    next.whole_ = next.pages_.front().content;
  } else {
    next.whole_ = std::make_shared<const Publication>(next.joined(fault));
  }
  return next;
}

Pages::Page Pages::fetch_page(const std::string& url, const Fetch& fetch, const Read& read) const {
  const auto found = std::ranges::find(pages_, url, &Page::url);
  Page page = found != pages_.end() ? *found : Page{url};
  Download answer = fetch(url, page.validators);
  if (answer.status == 304 && page.content) return page;
  if (answer.status != 200) throw Error(fmt::format("the server answered {}", answer.status));
  const std::hash<std::string> hash_of;
  const std::size_t hash = hash_of(answer.body) ^ (hash_of(answer.charset) << 1);
  if (!page.content || hash != page.hash)
    page.content = std::make_shared<const Publication>(read(answer));
  page.hash = hash;
  page.validators = std::move(answer.validators);
  return page;
}

void Pages::add(Page page, std::size_t max_bytes) {
  if (page.content->format != pages_.front().content->format)
    throw Error("it is in another format than the first page");
  std::size_t bytes = page.content->bytes;
  std::size_t records = page.content->records.size();
  for (const Page& earlier : pages_) {
    if (earlier.hash == page.hash) throw Error("it is the same as an earlier page");
    bytes += earlier.content->bytes;
    records += earlier.content->records.size();
  }
  if (bytes > max_bytes) throw Error(too_large(max_bytes));
  if (records > max_records)
    throw Error(fmt::format("more than the limit of {} records", max_records));
  pages_.push_back(std::move(page));
}

Publication Pages::joined(const std::string& fault) const {
  Publication whole = *pages_.front().content;
  for (const Page& page : std::span(pages_).subspan(1)) {
    const Publication& part = *page.content;
    whole.records.insert(whole.records.end(), part.records.begin(), part.records.end());
    for (const std::string& note : part.notes) {
      if (std::ranges::count(whole.notes, note) == 0) whole.notes.push_back(note);
    }
  }
  whole.fault = fault;
  if (!fault.empty()) {
    whole.scope = Publication::Scope::records;
    whole.partial = fmt::format(
        "it is partial: only its first {} could be read, so what it leaves out has not ended",
        pages_.size() == 1 ? "page" : fmt::format("{} pages", pages_.size()));
  } else if (!whole.paging.follows_others) {
    whole.scope = whole.paging.scope_of_all;
    whole.partial.clear();
  }
  return whole;
}

}  // namespace edsger::plugin::feeds

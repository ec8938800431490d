#pragma once

#include "engine/tasks.hpp"

namespace htseries::engine::hypergraphs {

/// What is summed, along z.
struct Scheme {
  int order = 0;
  /// The highest power of the field.
  int field = 0;
  /// Whether M commutes with H.
  bool conserved = false;
  /// The kinds of pairs; if there are none, ln Z is summed.
  std::vector<Channel::Kind> pairs{};
  /// The most sites of a cluster.
  int split = 1;

  /// Whether graphs are weighed in the field itself, rather than with two marks.
  [[nodiscard]] bool in_field() const { return field > 2; }
  /// The most insertions of S^z.
  [[nodiscard]] int marks() const { return pairs.empty() ? field : 2; }
  /// How two marks are inserted. The response to a conserved field is its variance.
  [[nodiscard]] std::vector<Channel::Kind> insertions() const {
    if (field != 2) return pairs;
    return {conserved ? Channel::Kind::equal_time : Channel::Kind::response};
  }
};

/// Counts work, in nanoseconds of a core of 2.6 GHz, and polls as it goes. Plans rest on it, and so on no clock.
class Meter {
 public:
  /// `poll` must last as long as the work.
  void listen(const Poll& poll) { poll_ = &poll; }

  void add(std::int64_t nanoseconds) {
    if ((done_ += nanoseconds) < next_poll_) return;
    next_poll_ = done_ + 2'000'000;
    (*poll_)();
  }
  [[nodiscard]] double seconds() const { return 1e-9 * static_cast<double>(done_); }

 private:
  const Poll* poll_ = nullptr;
  std::int64_t done_ = 0;
  std::int64_t next_poll_ = 2'000'000;
};

}  // namespace htseries::engine::hypergraphs

#pragma once

#include "parallel/communicator.hpp"

namespace htseries::parallel {

/// Carries records of words to their owners in rounds of bounded size. Ranks append to outbox() and call sent() at
/// their own pace, and all call finish(). Between those calls no other collective may run.
class Exchange {
 public:
  /// Gets the whole records that came in one round, one after the other.
  using Receiver = std::function<void(std::span<const Word>)>;

  Exchange(const Communicator& world, Receiver receiver);

  WordWriter& outbox(int rank) { return outboxes_[rank]; }

  /// Call it after each record. It starts a round if that rank's outbox is full.
  void sent(int rank) {
    if (outboxes_[rank].words().size() >= capacity_) round(true);
  }

  /// Joins rounds until every rank has sent everything.
  void finish();

 private:
  /// Returns whether any rank has more to send.
  bool round(bool more);

  const Communicator& world_;
  Receiver receiver_;
  std::size_t capacity_;
  std::vector<WordWriter> outboxes_;
};

}  // namespace htseries::parallel

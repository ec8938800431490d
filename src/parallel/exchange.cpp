#include "parallel/exchange.hpp"

#include <algorithm>

namespace htseries::parallel {
namespace {

// Each outbox gets an equal part of 8 MB, which also bounds what a rank can receive in a round.
constexpr std::size_t words_per_round = 1 << 20;
constexpr std::size_t least_capacity = 1 << 10;

}  // namespace

Exchange::Exchange(const Communicator& world, Receiver receiver)
    : world_(world),
      receiver_(std::move(receiver)),
      capacity_(std::max(words_per_round / world.size(), least_capacity)),
      outboxes_(world.size()) {}

bool Exchange::round(bool more) {
  std::vector<Words> outgoing(world_.size());
  for (int rank = 0; rank < world_.size(); ++rank) {
    if (rank != world_.rank()) outgoing[rank].swap(outboxes_[rank].words());
  }
  receiver_(world_.all_to_all(outgoing));
  receiver_(outboxes_[world_.rank()].words());
  for (int rank = 0; rank < world_.size(); ++rank) {
    if (rank != world_.rank()) outgoing[rank].swap(outboxes_[rank].words());
    outboxes_[rank].words().clear();
  }
  return world_.any(more);
}

void Exchange::finish() {
  while (round(false)) {
  }
}

}  // namespace htseries::parallel

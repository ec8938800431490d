#include "parallel/work_queue.hpp"

#include <thread>
#include <utility>

#include "parallel/message.hpp"
#include "support/deadline.hpp"

namespace htseries::parallel {
namespace {

using Kind = Message::Kind;

// A worker sends `ready`, then the outcome of each unit: `result`, or `stop` if it gave up. Rank 0 answers each with a
// `unit`, or with `finish`. Besides, it sends each worker exactly one notice: early to stop them, or else at the end.

Message attempt(Word unit, const Work& work, const Poll& poll, std::exception_ptr& error) {
  try {
    poll();
    return {.kind = Kind::result, .number = unit, .words = work.compute(unit, poll)};
  } catch (const support::Stopped&) {
    return {.kind = Kind::stop};
  } catch (const std::exception&) {
    error = std::current_exception();
    return {.kind = Kind::stop};
  }
}

class Root {
 public:
  Root(const Communicator& world, const std::vector<Word>& units, const Work& work, std::exception_ptr& error)
      : world_(world), units_(units), work_(work), error_(error), busy_workers_(world.size() - 1) {}

  bool run() {
    const Poll poll = [this] {
      serve();
      if (stopping_) throw support::Stopped();
    };
    while (!stopping_ && next_ < units_.size()) accept(attempt(units_[next_++], work_, poll, error_));
    const support::Stopwatch watch;
    for (serve(); busy_workers_ > 0; serve()) std::this_thread::sleep_for(std::chrono::microseconds(100));
    Communicator::count_waited(watch.seconds());
    stop();
    return collected_ == units_.size();
  }

 private:
  void stop() {
    if (std::exchange(stopping_, true)) return;
    for (int rank = 1; rank < world_.size(); ++rank) send({.kind = Kind::stop}, rank, Channel::notice);
  }

  void accept(Message outcome) {
    if (outcome.kind == Kind::stop) stop();
    if (outcome.kind != Kind::result) return;
    try {
      work_.collect(outcome.number, std::move(outcome.words));
      ++collected_;
    } catch (const std::exception&) {
      error_ = std::current_exception();
      stop();
    }
  }

  void serve() {
    if (work_.should_stop()) stop();
    while (const auto rank = busy_workers_ > 0 ? waiting_sender(Channel::queue) : std::nullopt) {
      Message outcome = receive(*rank, Channel::queue);
      if (outcome.kind == Kind::stop) stop();
      const bool more = !stopping_ && next_ < units_.size();
      send(more ? Message{.kind = Kind::unit, .number = units_[next_++]} : Message{.kind = Kind::finish}, *rank,
           Channel::queue);
      if (!more) --busy_workers_;
      accept(std::move(outcome));
    }
  }

  const Communicator& world_;
  const std::vector<Word>& units_;
  const Work& work_;
  std::exception_ptr& error_;
  int busy_workers_;
  std::size_t next_ = 0;
  std::size_t collected_ = 0;
  bool stopping_ = false;
};

void run_worker(const Work& work, std::exception_ptr& error) {
  const Poll poll = [&] {
    if (work.should_stop() || waiting_sender(Channel::notice)) throw support::Stopped();
  };
  send({.kind = Kind::ready}, 0, Channel::queue);
  for (auto order = receive(0, Channel::queue); order.kind == Kind::unit; order = receive(0, Channel::queue)) {
    send(attempt(order.number, work, poll, error), 0, Channel::queue);
  }
  receive(0, Channel::notice);
}

}  // namespace

bool run_queue(const Communicator& world, const std::vector<Word>& units, const Work& work) {
  std::exception_ptr error;
  bool complete = true;
  if (world.is_root()) {
    complete = Root(world, units, work, error).run();
  } else {
    run_worker(work, error);
  }
  world.together([&] {
    if (error) std::rethrow_exception(error);
  });
  return !world.any(!complete);
}

}  // namespace htseries::parallel

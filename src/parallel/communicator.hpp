#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "support/words.hpp"

namespace htseries::parallel {

/// An error that every rank throws together, so that they can end in order and only rank 0 reports it.
class SharedError : public std::runtime_error {
 public:
  SharedError(support::Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] support::Status status() const { return status_; }

 private:
  support::Status status_;
};

/// The message for the exception being handled, and its exit status.
SharedError current_error();

/// All ranks of the job, or this process alone. Every call but the getters is collective, and splits its data into
/// pieces whose counts fit MPI's int.
class Communicator {
 public:
  /// This process alone. It needs no MPI.
  Communicator() = default;

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  [[nodiscard]] int ranks_on_node() const { return ranks_on_node_; }

  [[nodiscard]] bool any(bool mine) const { return max(mine ? 1 : 0) > 0; }
  [[nodiscard]] double max(double mine) const;
  [[nodiscard]] double sum(double mine) const;

  /// Gives every rank rank 0's words.
  void broadcast(Words& words) const;
  void broadcast(std::string& text) const;

  /// Every rank's words, on rank 0. The others get nothing.
  [[nodiscard]] std::vector<Words> gather(const Words& mine) const;

  /// Sends outgoing[r] to rank r, and returns what the ranks sent here. A rank may send or get 2^31 - 1 words at most.
  [[nodiscard]] Words all_to_all(const std::vector<Words>& outgoing) const;

  /// Runs `work`, which must not communicate. If it throws on any rank, all throw the first such rank's SharedError.
  void together(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const {
    together([&] {
      if (is_root()) work();
    });
  }

  /// What this process has sent to other ranks.
  static double bytes_sent();
  static void count_sent(std::size_t bytes);

  /// The time that this process has spent waiting for other ranks.
  static double seconds_waited();
  static void count_waited(double seconds);

 private:
  friend class Session;
  void broadcast_from(int root, Words& words) const;

  int rank_ = 0;
  int size_ = 1;
  int ranks_on_node_ = 1;
};

/// Starts MPI if a launcher started this process, and ends it again.
class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  [[nodiscard]] const Communicator& world() const { return world_; }

  /// Ends all ranks at once, after a failure that the others cannot learn of.
  [[noreturn]] void abort(support::Status status) const;

  /// The rank that a launcher gave this process, or 0. It is known before MPI starts.
  static int launcher_rank();
  static std::string library_version();

 private:
  Communicator world_;
  bool started_ = false;
};

}  // namespace htseries::parallel

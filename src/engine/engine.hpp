#pragma once

#include "engine/checkpoint_log.hpp"
#include "limit/cumulants.hpp"
#include "parallel/communicator.hpp"
#include "support/deadline.hpp"

// The engines' contract. Each has two functions:
//
//   Cumulants expand(const Model&, const Orders&, Run&);
//     The exact cumulants per site, on rank 0. Collective. It goes on from what it finds in the log, and throws
//     Stopped on every rank once it has saved its work after the deadline.
//
//   Estimate estimate(const Model&, const Orders&, const Resources&);
//     What that will cost on this machine, extrapolated from a short trial at lower order.

namespace htseries::engine {

struct Resources {
  int ranks = 1;
  int threads = 1;

  /// Keeps the hashed engine's amplitudes in FLINT's polynomials, even where they would fit machine words.
  bool flint_amplitudes = false;
};

struct Estimate {
  double core_seconds = 0;
  double bytes_per_rank = 0;
  double disk_bytes = 0;

  /// The part of bytes_per_rank that one piece of the work needs by itself.
  double bytes_per_unit = 0;

  /// The most ranks that the work can keep busy.
  double useful_ranks = 1;

  /// The size of the work in the engine's own terms.
  std::string size{};

  /// Why the engine cannot do this at all; empty if it can.
  std::string obstacle{};
};

/// Part `index` of `count` of a run's units, for one task of a job array.
struct Shard {
  int index = 0;
  int count = 1;
};

struct Run {
  const parallel::Communicator& world;
  CheckpointLog& log;
  support::Progress& progress;
  support::Deadline deadline{};
  Resources resources{};
  double checkpoint_seconds = 60;

  /// Starts every key, so that the parts of a run can share one log.
  std::string scope{};

  void report(double fraction, const std::string& stage) const {
    if (!world.is_root()) return;
    progress.update(fraction, stage);
    log.report(progress);
  }
};

/// Says when the next checkpoint is due: after the run's interval, but so late that saving takes at most 2% of the
/// time, unless the user asked for less than a second.
class CheckpointTimer {
 public:
  explicit CheckpointTimer(double interval) : interval_(interval) {}

  [[nodiscard]] bool due() const { return watch_.seconds() >= std::max(interval_, interval_ < 1 ? 0 : 50 * cost_); }

  template <class Save>
  void save(const Save& write) {
    watch_.restart();
    write();
    cost_ = watch_.seconds();
    watch_.restart();
  }

 private:
  double interval_;
  double cost_ = 0;
  support::Stopwatch watch_;
};

}  // namespace htseries::engine

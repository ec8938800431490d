#pragma once

#include <cmath>

#include "engine/hashed/application.hpp"
#include "engine/hashed/overlap.hpp"
#include "engine/table_log.hpp"

namespace htseries::engine::hashed {

/// How many buckets to do between two looks at the clock, for a state of this many terms.
inline int stripe_width(double terms, int ranks) {
  constexpr double terms_per_rank = 1e4;
  const double each = bucket_count * terms_per_rank / std::max(terms, 1.0);
  return static_cast<int>(std::min<double>(bucket_count, std::max(8.0, std::floor(each)) * ranks));
}

/// What one level took.
struct LevelCost {
  double terms = 0;
  double seconds = 0;
  double term_bytes = 0;
};

/// Called after each level. The expansion ends early if it returns false.
using LevelObserver = std::function<bool(const LevelCost&)>;

/// Applies H and takes the overlaps, level after level, with checkpoints. Every call is collective.
template <class Term>
class Expansion {
 public:
  Expansion(const ClusterTables& cluster, Run& run)
      : cluster_(cluster),
        run_(run),
        world_(run.world),
        amplitudes_(cluster.variables(), cluster.orders.beta),
        orbits_(cluster.permutations, cluster.letters),
        application_(cluster, amplitudes_, orbits_),
        states_(run),
        timer_(run.checkpoint_seconds),
        moments_(cluster.orders, Polynomial(cluster.variables())) {}

  /// The cluster's moments, on rank 0.
  limit::Moments moments(const LevelObserver& observer) {
    const auto [first_level, cursor] = load_moments();
    for (int level = first_level; level <= cluster_.levels(); ++level) {
      const support::CoreStopwatch watch;
      if (level == first_level && level > 0) obtain(level - 1);
      advance(level);
      measure(level, level == first_level ? cursor : 0);
      constexpr double flint_bytes = 250;  // a polynomial's handle and its two arrays
      const double bytes = sizeof(Term) + (std::is_trivially_copyable_v<Term> ? 0 : flint_bytes);
      if (!observer({current_.count(world_), watch.seconds(), bytes})) break;
    }
    return moments_;
  }

 private:
  /// The regrouped terms are three times the state, so they are made in this many passes.
  static constexpr int passes = 4;

  /// Makes current_ H^level |S> without the level below at hand.
  void obtain(int level) {
    if (level > 0 && states_.load(level, current_) == bucket_count) return current_.settle();
    if (level > 0) obtain(level - 1);
    advance(level);
  }

  /// From H^(level - 1) |S> in current_ to that in previous_, and H^level |S> in current_.
  void advance(int level) {
    previous_ = std::exchange(current_, {});
    if (level == 0) {
      const Term singlets{{}, 0, amplitudes_.make(1)};
      if (singlets.bucket() % world_.size() == world_.rank()) current_[singlets.bucket()].add(singlets);
      return;
    }
    const int width =
        stripe_width(previous_.count(world_) * static_cast<double>(cluster_.terms.size()) / 8, world_.size());
    for (int cursor = states_.load(level, current_); cursor < bucket_count;) {
      Router<Term> router(world_, current_);
      for (const int end = std::min(cursor + width, bucket_count); cursor < end; ++cursor) {
        application_.apply(previous_[cursor].terms(), router);
      }
      router.finish();
      report(level, "applying H", 0.2 * cursor / bucket_count);
      checkpoint(cursor == bucket_count, [&] { states_.save(level, cursor, current_); });
    }
    current_.settle();
    states_.forget(level - 2);
  }

  void measure(int level, int cursor) {
    Overlap<Term> overlap(cluster_, amplitudes_, orbits_, level);
    const double terms = current_.count(world_);
    const int width = stripe_width(terms, world_.size());
    while (cursor < bucket_count) {
      const int last = std::min(cursor + std::max(width, bucket_count / passes), bucket_count);
      ShardedTable<Term> groups;
      for (int from = 0; from < bucket_count; from += 8 * width) {
        Router<Term> router(world_, groups);
        for (int bucket = from; bucket < std::min(from + 8 * width, bucket_count); ++bucket) {
          overlap.regroup(previous_[bucket].terms(), false, cursor, last, router);
          overlap.regroup(current_[bucket].terms(), true, cursor, last, router);
        }
        router.finish();
        checkpoint(false, [&] { save_moments(overlap, level, cursor); });
      }
      // Groups differ much in size, so the ranks meet by the clock, not after a fixed number of buckets.
      while (cursor < last) {
        cursor = add_groups(overlap, groups, cursor, last);
        report(level, "taking moments", 0.2 + 0.8 * cursor / bucket_count);
        checkpoint(cursor == bucket_count, [&] { save_moments(overlap, level, cursor); });
      }
    }
  }

  /// Each rank works for a while, and then catches up with the one that came farthest. Returns that bucket.
  int add_groups(Overlap<Term>& overlap, ShardedTable<Term>& groups, int bucket, int last) {
    const auto add = [&] {
      groups[bucket].merge();
      overlap.add_groups(groups[bucket].terms());
      groups[bucket++] = {};
    };
    const support::Stopwatch watch;
    const double seconds = std::min(run_.checkpoint_seconds, 2.0);
    do {
      add();
    } while (bucket < last && (watch.seconds() < seconds || bucket % 256 != 0) && !run_.deadline.reached());
    const auto farthest = static_cast<int>(world_.max(bucket));
    while (bucket < farthest) add();  // NOLINT(bugprone-infinite-loop): add() moves on
    return farthest;
  }

  template <class Save>
  void checkpoint(bool needed, const Save& save) {
    const bool stop = world_.any(run_.deadline.reached());
    if (stop || world_.any(needed || timer_.due())) timer_.save(save);
    if (stop) throw Stopped();
  }

  /// Rank 0 adds up what the ranks have, and saves it with the place reached.
  void save_moments(Overlap<Term>& overlap, int level, int cursor) {
    limit::Moments mine(cluster_.orders, Polynomial(cluster_.variables()));
    overlap.flush(mine);
    WordWriter message;
    limit::save(mine, message);
    const auto shares = world_.gather(message.words());
    world_.on_root([&] {
      for (const Words& share : shares) {
        WordReader in(share);
        limit::add_multiple(moments_, 1, limit::load_table(in));
      }
      WordWriter out;
      out.put(level * bucket_count + cursor);
      limit::save(moments_, out);
      run_.log.write(fmt::format("{}moments-{:08}", run_.scope, out.words()[0]), out.words());
      const auto keys = run_.log.keys(run_.scope + "moments-");
      for (std::size_t i = 0; i + 2 < keys.size(); ++i) run_.log.erase(keys[i]);  // one stays as a spare
    });
  }

  /// Returns the level and the bucket at which to go on.
  std::pair<int, int> load_moments() {
    int place = 0;
    world_.on_root([&] {
      for (const auto& key : run_.log.keys(run_.scope + "moments-")) {
        const auto words = run_.log.read(key);
        if (!words) {
          run_.log.erase(key);
          continue;
        }
        WordReader in(*words);
        place = in.get_int();
        moments_ = limit::load_table(in);
      }
    });
    place = static_cast<int>(world_.max(place));
    return {place / bucket_count, place % bucket_count};
  }

  /// A level costs about ten times the one below. Many levels are in reach only where a molecule's state stops growing.
  void report(int level, const char* doing, double fraction) {
    const double growth = std::pow(10.0, std::min(1.0, 40.0 / (1 + cluster_.levels() * cluster_.levels())));
    run_.report(std::pow(growth, level - cluster_.levels()) * std::lerp(1 / growth, 1.0, fraction),
                fmt::format("H^{} of H^{}, {}", level, cluster_.levels(), doing));
  }

  const ClusterTables& cluster_;
  Run& run_;
  const parallel::Communicator& world_;
  typename Term::Amplitudes amplitudes_;
  Orbits orbits_;
  Application<Term> application_;
  TableLog<Term> states_;
  CheckpointTimer timer_;
  ShardedTable<Term> previous_;
  ShardedTable<Term> current_;
  limit::Moments moments_;
};

constexpr int max_key_words = 16;

/// With the amplitudes that suit the cluster.
limit::Moments moments_of(const ClusterTables& cluster, Run& run, const LevelObserver& observer);

// Both choose the narrowest key that holds the cluster.
limit::Moments packed_moments(const ClusterTables& cluster, int key_bits, Run& run, const LevelObserver& observer);
limit::Moments flint_moments(const ClusterTables& cluster, int key_bits, Run& run, const LevelObserver& observer);

}  // namespace htseries::engine::hashed

#include "engine/hashed/cluster_sums.hpp"
#include "engine/hashed/expansion.hpp"
#include "engine/hashed/hashed.hpp"
#include "engine/hashed/ring_task.hpp"
#include "engine/trial.hpp"
#include "model/axes.hpp"

namespace htseries::engine::hashed {
namespace {

double count_sites(const SpinModel& model, const limit::Ring& ring) {
  return model.sites() * std::pow(ring.length, model.dimension);
}

/// The terms at a level. The ratio of two levels falls a little faster than 1 / level, as each new bond finds
/// less room; and there are only so many strings and monomials.
double extrapolate_terms(const ClusterTables& cluster, const std::vector<LevelCost>& trial, int wanted) {
  const int last = static_cast<int>(trial.size()) - 1;
  double terms = trial[last].terms;
  if (last >= wanted || terms == 0) return terms;
  double strings = 1.0 / static_cast<double>(8 * cluster.permutations.size() * cluster.symmetries.all.size());
  for (const int kind : cluster.species) strings *= cluster.alphabets[kind].size();
  const double ratio = terms / trial[last - 1].terms;
  for (int level = last + 1; level <= wanted; ++level) {
    const double monomials = algebra::binomial(level + cluster.variables() - 1, level).to_double();
    terms = std::max(terms, std::min(terms * ratio * std::pow(1.0 * last / level, 1.1), strings * monomials));
  }
  return terms;
}

/// The cost of the levels beyond a trial.
class LevelForecast {
 public:
  /// `bytes` is the most that the trial has held.
  LevelForecast(const ClusterTables& cluster, const std::vector<LevelCost>& trial, double bytes, bool packed)
      : cluster_(cluster), trial_(trial), last_(static_cast<int>(trial.size()) - 1) {
    // A term costs more at a higher level, where its string is longer and has more ways to be lowered, and its
    // polynomial is longer. The power of the level is measured, as far as the level before was long enough to time.
    exponent_ = 0.5 + cluster.orders.field / 4.0 + (packed ? 0 : 2);
    if (last_ > 2) {
      const double measured = std::log(term_seconds(last_) / term_seconds(last_ - 1)) / std::log(last_ / (last_ - 1.0));
      const double before = trial[last_ - 1].seconds;
      exponent_ = std::lerp(exponent_, std::clamp(measured, 0.0, 6.0), before / (before + 0.03));
    }
    // Besides the state: unmerged terms or regrouped ones. What FLINT's polynomials hold is known only by measuring.
    term_bytes_ = 3.6 * trial.back().term_bytes;
    if (!packed) term_bytes_ = std::max(term_bytes_, (bytes - 4e6) / std::max(trial.back().terms, 1.0));
  }

  [[nodiscard]] double terms(int level) const { return extrapolate_terms(cluster_, trial_, level); }

  [[nodiscard]] Cost of(int level) const {
    return {empty_seconds() + terms(level) * term_seconds(last_) * std::pow(1.0 * level / last_, exponent_),
            terms(level) * term_bytes_};
  }

  [[nodiscard]] Cost whole() const {
    Cost cost{0, terms(cluster_.levels()) * term_bytes_};
    for (int level = 0; level <= cluster_.levels(); ++level)
      cost.seconds += level <= last_ ? trial_[level].seconds : of(level).seconds;
    return cost;
  }

 private:
  /// A level passes over all buckets, however few its terms.
  [[nodiscard]] double empty_seconds() const {
    return std::ranges::min(std::span(trial_).subspan(std::min(last_, 1)), {}, &LevelCost::seconds).seconds;
  }

  [[nodiscard]] double term_seconds(int level) const {
    constexpr double least = 1e-6;
    return std::max(least, (trial_[level].seconds - empty_seconds()) / std::max(trial_[level].terms, 1.0));
  }

  const ClusterTables& cluster_;
  const std::vector<LevelCost>& trial_;
  int last_;
  double exponent_;
  double term_bytes_;
};

}  // namespace

Estimate HashedEngine::estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                                Observer& observer) const {
  const SpinModel turned = model::with_axis_along_z(model, wanted.axis);
  if (is_sum_of_clusters(turned, wanted)) return estimate_sum(turned, wanted, resources, observer);
  const RingTask task(turned, wanted.orders);
  const Orders& orders = task.orders;
  const limit::Ring& ring = task.ring;
  const double sites = count_sites(model, ring);
  if (ClusterTables::key_bits(model, orders, sites) > 64 * max_key_words) {
    return {.obstacle = fmt::format(
                "its cluster of {:.0f} sites is more than the {} bits of a key hold, and far more than memory would",
                sites, 64 * max_key_words)};
  }
  const ClusterTables cluster(model::torus(task.model, ring.length), orders);
  const bool packed = !resources.flint_amplitudes && cluster.fits_machine_words();
  Trials trials(resources, observer);
  std::vector<LevelCost> trial;
  double held = 0;
  // The first application shows no growth.
  const int least_levels = std::min(cluster.levels(), 2);
  trials.measure([&](Run& run) {
    moments_of(cluster, run, [&](const LevelCost& cost) {
      trial.push_back(cost);
      held = trials.so_far().bytes;
      const auto next = static_cast<int>(trial.size());
      if (next <= least_levels) return true;
      const LevelForecast forecast(cluster, trial, held, packed);
      return next <= cluster.levels() && trials.afford(forecast.of(next), forecast.whole());
    });
  });
  if (std::ssize(trial) <= least_levels)
    return {.obstacle = "not even two applications of H end in seconds and within `memory`"};
  const LevelForecast forecast(cluster, trial, held, packed);
  const Cost whole = forecast.whole();
  const double terms = forecast.terms(cluster.levels());
  const double bytes = terms * trial.back().term_bytes;
  // One rank must hold the largest group.
  constexpr double largest_group = 0.1;
  constexpr double program_bytes = 70e6;
  return {.core_seconds = whole.seconds,
          .bytes_per_rank = program_bytes + whole.bytes / resources.ranks + bytes * largest_group,
          .disk_bytes = 2.5 * bytes,
          .bytes_per_unit = bytes * largest_group,
          .useful_ranks = std::clamp(terms / 1e4, 1.0, 1.0 * bucket_count),
          .ranks_share_memory = true,
          .size = fmt::format("about {:.3g} terms in H^{}|S> on {:.0f} sites", terms, cluster.levels(), sites)};
}

}  // namespace htseries::engine::hashed

#include "engine/hashed/expansion.hpp"
#include "engine/hashed/hashed.hpp"
#include "limit/ring.hpp"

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

}  // namespace

Estimate HashedEngine::estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                                Observer& observer) const {
  const Orders& orders = wanted.orders;
  const limit::Ring ring = limit::choose_ring(model, orders);
  const double sites = count_sites(model, ring);
  if (ClusterTables::key_bits(model, orders, sites) > 64 * max_key_words) {
    return {.obstacle = fmt::format(
                "its cluster of {:.0f} sites is more than the {} bits of a key hold, and far more than memory would",
                sites, 64 * max_key_words)};
  }
  const ClusterTables cluster(model::torus(model, ring.length), orders);
  TrialRun run(support::Deadline::for_trial(observer, 2), resources);
  std::vector<LevelCost> trial;
  try {
    moments_of(cluster, run, [&](const LevelCost& cost) {
      trial.push_back(cost);
      return trial.size() < 3 || (cost.seconds < 0.04 && std::ssize(trial) < cluster.levels());
    });
  } catch (const Stopped&) {
    if (observer.should_stop()) throw;
    // The first application shows no growth.
    if (std::ssize(trial) <= std::min(cluster.levels(), 2))
      return {.obstacle = "not even two applications of H end in seconds"};
  }
  const LevelCost& last = trial.back();
  const double terms = extrapolate_terms(cluster, trial, cluster.levels());
  // In a molecule a string gathers many monomials, and each pair of them is multiplied.
  const auto monomials = [&](int level) {
    return algebra::binomial(level + cluster.variables() - 1, level).to_double();
  };
  const int tried = static_cast<int>(trial.size()) - 1;
  double work = 0;
  for (int level = tried; level <= cluster.levels(); ++level) {
    const double growth = std::max(extrapolate_terms(cluster, trial, level), 1.0) / std::max(last.terms, 1.0);
    work += growth * (model.dimension == 0 ? std::min(growth, monomials(level) / monomials(tried)) : 1);
  }
  const double bytes = terms * last.term_bytes;
  // A term costs more at a higher level, where its string is longer and has more ways to be lowered.
  const double longer = std::pow(std::max(1.0, cluster.levels() / std::max(1.0, static_cast<double>(trial.size()) - 1)),
                                 0.5 + orders.field / 4.0);
  // Besides the state: unmerged terms or regrouped ones, and the largest group, which one rank must hold.
  constexpr double copies = 3.6;
  constexpr double largest_group = 0.1;
  constexpr double program_bytes = 70e6;
  return {.core_seconds = last.seconds * longer * work,
          .bytes_per_rank = program_bytes + bytes * (copies / resources.ranks + largest_group),
          .disk_bytes = 2.5 * bytes,
          .bytes_per_unit = bytes * largest_group,
          .useful_ranks = std::clamp(terms / 1e4, 1.0, 1.0 * bucket_count),
          .ranks_share_memory = true,
          .size = fmt::format("about {:.3g} terms in H^{}|S> on {:.0f} sites", terms, cluster.levels(), sites)};
}

}  // namespace htseries::engine::hashed

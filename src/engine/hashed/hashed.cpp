#include "engine/hashed/hashed.hpp"

#include "engine/hashed/expansion.hpp"
#include "limit/ring.hpp"

namespace htseries::engine::hashed {
namespace {

double count_sites(const Model& model, const limit::Ring& ring) {
  return model.sites() * std::pow(ring.length, model.dimension);
}

limit::Moments moments_of(const Problem& problem, Run& run, const LevelObserver& observer) {
  const Model& molecule = problem.cluster.molecule;
  const auto bits = static_cast<int>(Problem::key_bits(molecule, problem.orders, molecule.sites()));
  require(bits <= 64 * max_key_words, "the cluster fits a key");
  const bool packed = !run.resources.flint_amplitudes && problem.fits_machine_words();
  return (packed ? packed_moments : flint_moments)(problem, bits, run, observer);
}

/// The terms at a level. The ratio of two levels falls a little faster than 1 / level, as each new bond finds
/// less room; and there are only so many strings and monomials.
double extrapolate_terms(const Problem& problem, const std::vector<LevelCost>& trial, int wanted) {
  const int last = static_cast<int>(trial.size()) - 1;
  double terms = trial[last].terms;
  if (last >= wanted || terms == 0) return terms;
  double strings = 1.0 / static_cast<double>(8 * problem.cluster.permutations.size() * problem.symmetries.all.size());
  for (const int kind : problem.species) strings *= problem.alphabets[kind].size();
  const double ratio = terms / trial[last - 1].terms;
  for (int level = last + 1; level <= wanted; ++level) {
    const double monomials = algebra::binomial(level + problem.variables() - 1, level).to_double();
    terms = std::max(terms, std::min(terms * ratio * std::pow(1.0 * last / level, 1.1), strings * monomials));
  }
  return terms;
}

}  // namespace

Cumulants expand(const Model& model, const Orders& orders, Run& run) {
  const limit::Ring ring = limit::choose_ring(model, orders);
  const Problem problem(model::torus(model, ring.length), orders);
  limit::Moments moments = moments_of(problem, run, [](const LevelCost&) { return true; });
  return run.world.is_root() ? limit::cumulants_per_site(std::move(moments), model, ring) : Cumulants();
}

Estimate estimate(const Model& model, const Orders& orders, const Resources& resources) {
  const limit::Ring ring = limit::choose_ring(model, orders);
  const double sites = count_sites(model, ring);
  if (Problem::key_bits(model, orders, sites) > 64 * max_key_words) {
    return {.obstacle = fmt::format(
                "its cluster of {:.0f} sites is more than the {} bits of a key hold, and far more than memory would",
                sites, 64 * max_key_words)};
  }
  const Problem problem(model::torus(model, ring.length), orders);
  const parallel::Communicator alone;
  NoLog log;
  support::Progress progress;
  Run run{alone, log, progress, support::Deadline::for_trial(2), resources};
  std::vector<LevelCost> trial;
  try {
    moments_of(problem, run, [&](const LevelCost& cost) {
      trial.push_back(cost);
      return trial.size() < 3 || (cost.seconds < 0.04 && std::ssize(trial) < problem.levels());
    });
  } catch (const support::Stopped&) {
    if (support::Deadline().reached()) throw;
    // The first application shows no growth.
    if (std::ssize(trial) <= std::min(problem.levels(), 2))
      return {.obstacle = "not even two applications of H end in seconds"};
  }
  const LevelCost& last = trial.back();
  const double terms = extrapolate_terms(problem, trial, problem.levels());
  // In a molecule a string gathers many monomials, and each pair of them is multiplied.
  const auto monomials = [&](int level) {
    return algebra::binomial(level + problem.variables() - 1, level).to_double();
  };
  const int tried = static_cast<int>(trial.size()) - 1;
  double work = 0;
  for (int level = tried; level <= problem.levels(); ++level) {
    const double growth = std::max(extrapolate_terms(problem, trial, level), 1.0) / std::max(last.terms, 1.0);
    work += growth * (model.dimension == 0 ? std::min(growth, monomials(level) / monomials(tried)) : 1);
  }
  const double bytes = terms * last.term_bytes;
  // A term costs more at a higher level, where its string is longer and has more ways to be lowered.
  const double longer = std::pow(std::max(1.0, problem.levels() / std::max(1.0, static_cast<double>(trial.size()) - 1)),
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
          .size = fmt::format("about {:.3g} terms in H^{}|S> on {:.0f} sites", terms, problem.levels(), sites)};
}

}  // namespace htseries::engine::hashed

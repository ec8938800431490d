#include <fmt/format.h>

#include <cmath>

#include "engine/compressed/compressed.hpp"
#include "engine/compressed/units.hpp"
#include "engine/trial.hpp"

namespace htseries::engine::compressed {
namespace {

// Exponents measured on the shipped models: the logarithm of the automaton's growth from one level to the next falls
// as a power of the level, and time and memory rise as powers of its size.
constexpr double slowing = 0.35;
constexpr double time_exponent = 2.55;
/// Single fields and walks spend more of their time on sums of rows than on products.
constexpr double lighter_time_exponent = 2.1;
constexpr double memory_exponent = 1.95;
constexpr double program_bytes = 35e6;
/// Of a large unit, from its time on one and on two threads.
constexpr double serial_share = 0.2;

/// One unit.
struct Trial {
  double seconds = 0;
  double matrix_bytes = 0;
  /// What else it holds. That matters in a large cell, whose matrices are many and small.
  double other_bytes = 0;

  /// The multiplets up to each level.
  std::vector<double> sizes;
  double exponent = time_exponent;

  /// Of a unit whose automaton is larger by this factor.
  [[nodiscard]] Cost grown(double growth) const {
    return {seconds * std::pow(growth, exponent),
            0.95 * matrix_bytes * std::pow(growth, memory_exponent) + other_bytes * growth};
  }
};

/// The first level is H itself, so its cost is known before a trial, for which a large cell may lack the memory. The
/// constants were measured on tubes of 50 to 100 sites around.
Trial first_level(const Unknowns& unknowns) {
  const SpinModel& model = *unknowns.model;
  const ModularPoint point = Units::fresh_point(model, 0);
  const auto constants = Recoupling::of(unknowns.rotations, algebra::Modulus(point.prime));
  double states = 0;
  double pairs = 0;
  for (const auto& cut : Hamiltonian(model, point.couplings, {}, *constants).states) {
    states += static_cast<double>(cut.size());
    pairs += std::pow(cut.size(), 2);
  }
  return {5e-7 * pairs, 8 * pairs, 100 * pairs, {1.0 * model.sites(), states}};
}

std::optional<Trial> try_unit(const Unknowns& unknowns, Trials& trials) {
  Trial trial;
  const auto cost = trials.measure([&](Run& run) {
    Evaluation unit(unknowns, Units::fresh_point(*unknowns.model, 0));
    while (!unit.done()) {
      unit.advance([&] {
        if (run.deadline.reached()) throw Stopped();
      });
    }
    trial.matrix_bytes = unit.peak_bytes();
    const Automaton& automaton = unit.automaton();
    for (int level = 0; level <= automaton.top_level(); ++level) {
      double& size = trial.sizes.emplace_back();
      for (int sector = 0; sector < automaton.graph.sectors(); ++sector)
        size += automaton.level_start(level + 1, sector);
    }
  });
  if (!cost) return std::nullopt;
  constexpr double code_bytes = 3e6;  // which the first use of it brings into memory
  trial.seconds = cost->seconds;
  if (unknowns.way != Unknowns::Way::field_powers) trial.exponent = lighter_time_exponent;
  trial.other_bytes = std::max(0.0, cost->bytes - trial.matrix_bytes - code_bytes);
  return trial;
}

/// The factor by which the automaton grows from the trial's last level to `levels`.
double growth_to(int levels, const std::vector<double>& sizes) {
  const int last = static_cast<int>(sizes.size()) - 1;
  const int span = std::min(last, last < 4 ? 1 : 2);  // even and odd levels grow differently
  if (span == 0) return 1;
  const double slope = std::log(sizes[last] / sizes[last - span]) / span;
  double logarithm = 0;
  for (int level = last; level < levels; ++level)
    logarithm += slope * std::pow((last - span / 2.0) / (level + 0.5), slowing);
  return std::exp(logarithm);
}

}  // namespace

Estimate CompressedEngine::estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                                    Observer& observer) const {
  const Orders& orders = wanted.orders;
  const Unknowns unknowns(model, wanted);
  const double points = Units::count_points(model, orders.beta);
  const int primes = Units::expected_primes(unknowns);
  const double units = points * primes + Units::spares;
  const int levels = unknowns.levels();
  Trials trials(resources, observer);
  Trial trial = first_level(unknowns);
  for (int order = std::min(2, orders.beta);; order = std::min(order + 2, orders.beta)) {
    const Cost unit = trial.grown(growth_to(levels, trial.sizes));
    const Unknowns fewer = unknowns.to_order(order);
    Cost next = trial.grown(growth_to(fewer.levels(), trial.sizes));
    // Small units spend their time on other things than matrices, and so grow more slowly.
    next.seconds = std::min(next.seconds, 8 * trial.seconds);
    if (!trials.afford(next, {units * unit.seconds, unit.bytes})) break;
    const auto finished = try_unit(fewer, trials);
    if (finished) trial = *finished;
    if (!finished || order == orders.beta) break;
  }
  const double growth = growth_to(levels, trial.sizes);
  const Cost unit = trial.grown(growth);
  const double result_bytes = units * (100 + 8.0 * (orders.beta + 1) * unknowns.series());
  return {.core_seconds = units * unit.seconds,
          .bytes_per_rank = program_bytes + unit.bytes + 3 * result_bytes,
          .disk_bytes = result_bytes + 0.6 * unit.bytes * std::min<double>(resources.ranks, units),
          .bytes_per_unit = unit.bytes,
          .useful_ranks = units,
          .thread_speedup = 1 / (serial_share + (1 - serial_share) / resources.threads),
          .size = fmt::format("{:.6g} points at about {} primes, each with about {:.3g} multiplets", points, primes,
                              trial.sizes.back() * growth)};
}

}  // namespace htseries::engine::compressed

#include "engine/hashed/cluster_sums.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/hashed/cluster_moments.hpp"
#include "engine/hashed/ring_task.hpp"
#include "engine/tasks.hpp"
#include "model/pairs.hpp"

namespace htseries::engine::hashed {
namespace {

/// A cluster in a field, or the pairs of one of its sites.
struct ClusterUnit {
  const SmallCluster* cluster;
  const std::vector<Copy>* copies;
  int from;
};

Words compute_unit(const ClusterUnit& unit, const Wanted& wanted, bool is_weak, ClusterMoments& moments) {
  WordWriter out;
  if (!wanted.is_of_pairs()) {
    limit::save(is_weak ? moments.in_weak_field() : moments.in_field(wanted.orders.field), out);
    return out.words();
  }
  for (const Channel::Kind kind : wanted.kinds) {
    for (const auto& series :
         kind == Channel::Kind::response ? moments.response(unit.from) : moments.equal_time(unit.from)) {
      for (const Polynomial& coefficient : series) coefficient.save(out);
    }
  }
  return out.words();
}

void add_pairs(const ClusterUnit& unit, const SpinModel& model, const Wanted& wanted, WordReader& in, Cumulants& sum) {
  const int order = wanted.orders.beta;
  for (const Channel::Kind kind : wanted.kinds) {
    for (int to = unit.from; to < unit.cluster->sites(); ++to) {
      std::map<model::Pair, std::int64_t> counts;
      for (const auto& [sites, count] : *unit.copies) {
        counts[model::pair_of(sites[unit.from], sites[to])] += count;
        if (to != unit.from) counts[model::pair_of(sites[to], sites[unit.from])] += count;
      }
      for (int n = 0; n <= order; ++n) {
        const Polynomial coefficient = Polynomial::load(in);
        if (coefficient.is_zero()) continue;
        for (const auto& [pair, count] : counts) {
          const auto entry = sum.try_emplace(Channel::of_pair(kind, pair), order + 1, Polynomial(model.variables()));
          entry.first->second[n] += coefficient * count;
        }
      }
    }
  }
}

Cumulants add_units(const std::vector<ClusterUnit>& units, const std::map<Word, Words>& results, const SpinModel& model,
                    const Wanted& wanted) {
  Cumulants pairs;
  CumulantTable table(wanted.orders, Polynomial(model.variables()));
  for (std::size_t number = 0; number < units.size(); ++number) {
    WordReader in(results.at(number));
    if (wanted.is_of_pairs()) {
      add_pairs(units[number], model, wanted, in, pairs);
      continue;
    }
    Rational count;
    for (const Copy& copy : *units[number].copies) count += copy.count;
    limit::add_multiple(table, count / model.sites(), limit::load_table(in));
  }
  std::erase_if(pairs, [](const auto& entry) { return std::ranges::all_of(entry.second, &Polynomial::is_zero); });
  return wanted.is_of_pairs() ? pairs : channels_of(table);
}

}  // namespace

bool is_sum_of_clusters(const SpinModel& model, const Wanted& wanted) {
  constexpr int most_on_ring = 16;  // a checkpoint of a ring may have this power
  return wanted.is_of_pairs() || (wanted.orders.field > most_on_ring && std::ranges::max(model.twice_spins) > 1) ||
         (model.dimension > 1 && RingTask::needs_field_term(model, wanted.orders));
}

Cumulants sum_clusters(const SpinModel& model, const Wanted& wanted, Run& run, Effort& effort) {
  const bool is_weak = RingTask::needs_field_term(model, wanted.orders);
  // Powers of M fill all sites, whereas those of H leave most of a long cluster empty.
  const ClusterSum sum = cluster_sum(model, wanted.orders.beta, wanted.is_of_pairs() ? 3 : 1, [&] {
    if (run.world.any(run.deadline.reached())) throw Stopped();
  });
  std::vector<ClusterUnit> units;
  std::vector<Word> numbers;
  for (const auto& [cluster, copies] : sum.clusters) {
    effort.list_bytes += static_cast<double>(copies.size()) * (200 + 32 * cluster.sites());
    for (int from = 0; from < (wanted.is_of_pairs() ? cluster.sites() : 1); ++from) {
      numbers.push_back(units.size());
      units.push_back({&cluster, &copies, from});
    }
  }

  OperatorAlgebra algebra(model, sum.kinds);
  // A rank keeps the powers of H for as long as its units are of one cluster.
  std::optional<ClusterMoments> moments;
  const SmallCluster* current = nullptr;
  const Poll* unit_poll = nullptr;
  const auto compute = [&](Word number, const Poll& poll) {
    const ClusterUnit& unit = units[number];
    unit_poll = &poll;
    if (std::exchange(current, unit.cluster) != unit.cluster)
      moments.emplace(*unit.cluster, wanted.orders.beta, algebra, [&] { (*unit_poll)(); });
    Words words = compute_unit(unit, wanted, is_weak, *moments);
    effort.operator_bytes = std::max(effort.operator_bytes, moments->bytes());
    effort.list_bytes += 8.0 * static_cast<double>(words.size());
    return words;
  };
  Tasks tasks(run, "small");
  effort.units = static_cast<double>(units.size());
  tasks.complete(numbers, compute, [&](std::size_t finished) {
    run.report(static_cast<double>(finished) / effort.units, fmt::format("{} small clusters", sum.clusters.size()));
  });
  constexpr double steps_per_set = 20;
  effort.steps = algebra.steps() + steps_per_set * sum.sets;

  Cumulants cumulants;
  run.world.on_root([&] { cumulants = add_units(units, tasks.results(), model, wanted); });
  return cumulants;
}

}  // namespace htseries::engine::hashed

#include "engine/open_chains/open_chains.hpp"

#include <fmt/format.h>

#include "engine/saved_cumulants.hpp"
#include "limit/linked.hpp"
#include "model/cluster.hpp"

namespace htseries::engine::open_chains {

std::optional<std::string> OpenChainEngine::obstacle(const SpinModel& model, const Wanted& wanted) const {
  if (model.dimension > 1) return "its linked clusters are those of a chain";
  if (wanted.is_of_pairs()) return "its open chains give no correlations, and need one g for all sites";
  return inner_->obstacle(model, wanted);
}

double OpenChainEngine::total_cost(const std::vector<int>& cells) const {
  double sum = 0;
  for (const int length : cells) sum += inner_->cluster_cost(length, cells.back());
  return sum;
}

Estimate OpenChainEngine::estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                                   Observer& observer) const {
  const auto cells = limit::choose_clusters(model, wanted.orders, max_bonds_).cells;
  Estimate cost = inner_->estimate(model::open_chain(model, cells.back()), wanted, resources, observer);
  cost.core_seconds *= total_cost(cells);
  cost.size = fmt::format("{} clusters of up to {} cells; the largest: {}", cells.size(), cells.back(), cost.size);
  return cost;
}

// Each finished cluster is one record, which takes the place of the inner engine's own.
Cumulants OpenChainEngine::expand(const SpinModel& model, const Wanted& wanted, Run& run) const {
  const auto clusters = limit::choose_clusters(model, wanted.orders, max_bonds_);
  std::map<int, CumulantTable> totals;
  double finished = 0;
  run.known = nullptr;  // which is not of the clusters
  const std::string scope = run.scope;
  for (const int cells : clusters.cells) {
    const double share = inner_->cluster_cost(cells, clusters.cells.back()) / total_cost(clusters.cells);
    const std::string key = fmt::format("{}total-{}", scope, cells);
    auto total = saved_cumulants(key, run);
    if (!total) {
      const SpinModel cluster = model::open_chain(model, cells);
      run.scope = fmt::format("{}cluster{}-", scope, cells);
      run.progress.set_window(finished, share);
      total = inner_->expand(cluster, wanted, run);
      for (auto& [channel, series] : *total) {
        for (Polynomial& term : series) term *= cluster.sites();
      }
      replace_work(run.scope, key, *total, run);
    }
    if (run.world.is_root()) {
      total->try_emplace(Channel::of_field(0), wanted.orders.beta + 1, Polynomial(model.variables()));
      totals[cells] = table_of(*total, wanted.orders);
    }
    finished += share;
  }
  run.scope = scope;
  run.progress.set_window(0, 1);
  Cumulants cumulants;
  run.world.on_root([&] { cumulants = channels_of(sum_weights(totals, model, clusters)); });
  if (wanted.axis != limit::SpinAxis::z) cumulants.erase(Channel::of_field(0));
  return cumulants;
}

}  // namespace htseries::engine::open_chains

#include "driver/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "driver/saved_cumulants.hpp"
#include "engine/compressed/compressed.hpp"
#include "engine/graphs/graphs.hpp"
#include "engine/hashed/hashed.hpp"
#include "limit/linked.hpp"
#include "model/cluster.hpp"
#include "support/units.hpp"

namespace htseries::driver {
namespace {

using engine::Estimate;

constexpr double longest_wall_seconds = 90 * 86400.0;

struct Engine {
  Cumulants (*expand)(const Model&, const Orders&, engine::Run&);
  Estimate (*estimate)(const Model&, const Orders&, const engine::Resources&);

  /// How it reaches the infinite lattice by itself.
  const char* limit;
};

const Engine& engine_named(const std::string& name) {
  static const std::map<std::string, Engine> engines = {
      {"compressed", {engine::compressed::expand, engine::compressed::estimate, "infinite"}},
      {"graphs", {engine::graphs::expand, engine::graphs::estimate, "linked"}},
      {"hashed", {engine::hashed::expand, engine::hashed::estimate, "ring"}}};
  return engines.at(name);
}

bool wants_clusters(const Request& request) { return request.limit == "linked" || request.max_bonds; }

bool uses_open_chains(const Plan& plan) { return plan.limit == "linked" && plan.engine != "graphs"; }

/// The engines that may serve the request, the likeliest first.
std::vector<std::string> candidates_for(const Request& request) {
  const bool needs_hashed = request.limit == "ring" || request.resources.flint_amplitudes;
  if (request.max_bonds && (request.limit == "ring" || request.engine == "graphs" || request.model.dimension != 1)) {
    throw InputError(
        "--max-bonds caps the open clusters of a chain; use it with --limit linked, on the hashed or the compressed "
        "engine");
  }
  if (needs_hashed && request.engine != "auto" && request.engine != "hashed") {
    throw InputError(
        "--limit ring and --amplitudes flint belong to the hashed engine; leave them out, or use --engine hashed");
  }
  if (request.engine != "auto") return {request.engine};
  if (needs_hashed) return {"hashed"};
  if (request.model.dimension > 1) return {"graphs"};
  if (wants_clusters(request) || request.orders.beta > engine::graphs::max_order) return {"compressed", "hashed"};
  return {"compressed", "hashed", "graphs"};
}

/// A cluster's cost about doubles with each cell for the hashed engine, and grows in proportion for the other.
std::vector<double> cluster_shares(const std::vector<int>& cells, const std::string& engine) {
  std::vector<double> shares;
  shares.reserve(cells.size());
  for (const int c : cells)
    shares.push_back(engine == "hashed" ? std::pow(2.0, c - cells.back()) : 1.0 * c / cells.back());
  return shares;
}

Plan plan_with(const Request& request, const std::string& name) {
  const Model& model = request.model;
  const Engine& engine = engine_named(name);
  Plan plan{name, model.dimension == 0 ? "finite" : wants_clusters(request) ? "linked" : engine.limit, {}};
  if (!uses_open_chains(plan)) {
    plan.estimate = engine.estimate(model, request.orders, request.resources);
  } else if (model.dimension > 1) {
    plan.estimate.obstacle = "its linked clusters are those of a chain";
  } else {
    const auto cells = limit::choose_clusters(model, request.orders, request.max_bonds).cells;
    plan.estimate = engine.estimate(model::open_chain(model, cells.back()), request.orders, request.resources);
    const auto shares = cluster_shares(cells, name);
    plan.estimate.core_seconds *= std::accumulate(shares.begin(), shares.end(), 0.0);
    plan.estimate.size =
        fmt::format("{} clusters of up to {} cells; the largest: {}", cells.size(), cells.back(), plan.estimate.size);
  }
  const Estimate& cost = plan.estimate;
  const double busy = std::min<double>(request.resources.ranks, cost.useful_ranks);
  plan.wall_seconds = cost.core_seconds / busy / (name == "compressed" ? std::sqrt(request.resources.threads) : 1);
  const auto out_of_reach = [&](const std::string& cause, const char* remedy) {
    plan.refusal = fmt::format("order {} is out of reach: the {} engine would need about {}; lower the order, {}",
                               request.orders.beta, name, cause, remedy);
  };
  if (!cost.obstacle.empty()) {
    const bool unfit = model.dimension > 1 && (name == "compressed" || uses_open_chains(plan));
    plan.refusal = fmt::format("the {} engine cannot do this: {}; {}", name, cost.obstacle,
                               unfit                      ? "choose another --engine"
                               : request.engine == "auto" ? "lower the order"
                                                          : "lower the order, or choose another --engine");
  } else if (!(cost.bytes_per_rank <= request.memory * (request.resumes ? 1.5 : 1))) {
    out_of_reach(fmt::format("{:.3g} core-hours and {} of memory for each rank, which has {}", cost.core_seconds / 3600,
                             support::format_size(cost.bytes_per_rank), support::format_size(request.memory)),
                 name == "hashed" ? "use more ranks, or raise --memory" : "or raise --memory");
  } else if (!(plan.wall_seconds <= longest_wall_seconds) && !request.resumes) {
    out_of_reach(fmt::format("{:.3g} core-hours, or {} on {} rank(s)", cost.core_seconds / 3600,
                             support::format_duration(plan.wall_seconds), request.resources.ranks),
                 "or use more ranks");
  }
  return plan;
}

/// Each finished cluster is one record, which takes the place of the engine's own.
Cumulants compute_linked(const Request& request, const Plan& plan, engine::Run& run) {
  const auto clusters = limit::choose_clusters(request.model, request.orders, request.max_bonds);
  const auto shares = cluster_shares(clusters.cells, plan.engine);
  const double whole = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::map<int, Cumulants> totals;
  double finished = 0;
  for (std::size_t i = 0; i < shares.size(); finished += shares[i++]) {
    const int cells = clusters.cells[i];
    const std::string key = fmt::format("total-{}", cells);
    auto total = saved_cumulants(key, run);
    if (!total) {
      const Model cluster = model::open_chain(request.model, cells);
      run.scope = fmt::format("cluster{}-", cells);
      run.progress.set_window(finished / whole, shares[i] / whole);
      total = engine_named(plan.engine).expand(cluster, request.orders, run);
      if (run.world.is_root()) total = scaled(std::move(*total), cluster.sites());
      replace_work(run.scope, key, *total, run);
    }
    totals[cells] = std::move(*total);
  }
  run.progress.set_window(0, 1);
  Cumulants cumulants;
  run.world.on_root([&] { cumulants = sum_weights(totals, request.model, clusters); });
  return cumulants;
}

}  // namespace

Plan make_plan(const Request& request) {
  std::optional<Plan> best;
  for (const auto& name : candidates_for(request)) {
    // Graphs win on a chain only if its bonds reach far.
    if (name == "graphs" && best && best->refusal.empty() && best->wall_seconds < 30) break;
    Plan plan = plan_with(request, name);
    if (!best || (plan.refusal.empty() && (!best->refusal.empty() || plan.wall_seconds < best->wall_seconds)))
      best = plan;
    if (best->refusal.empty() && best->wall_seconds < 1) break;  // cheaper than trying the next
  }
  return best.value();
}

Plan plan_shares(Request request, int shares) {
  if (request.engine == "auto") request.engine = "compressed";
  if (request.engine != "compressed" || wants_clusters(request) || request.model.dimension > 1) {
    throw InputError(
        "--shard and --merge serve the compressed engine on a chain or a molecule, without --limit; leave them out");
  }
  request.resources.ranks = static_cast<int>(std::min(1e9, 1.0 * request.resources.ranks * shares));
  return make_plan(request);
}

std::string nauty_version() { return "nauty " + engine::graphs::nauty_version(); }

Cumulants compute(const Request& request, const Plan& plan, engine::Run& run) {
  if (uses_open_chains(plan)) return compute_linked(request, plan, run);
  return engine_named(plan.engine).expand(request.model, request.orders, run);
}

}  // namespace htseries::driver

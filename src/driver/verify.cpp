#include "driver/verify.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/compressed/compressed.hpp"
#include "model/cluster.hpp"
#include "support/log.hpp"

namespace htseries::driver {
namespace {

using Place = std::optional<std::pair<int, int>>;

Check outcome(const std::string& what, const Place& difference) {
  if (!difference) return {what, true};
  return {fmt::format("{}: differs at beta^{} (beta h)^{} of ln Z", what, difference->first, difference->second),
          false};
}

/// Computes the highest order that the engine can afford, and adds the comparison. Returns that order, or -1.
int recompute(const Model& model, const Cumulants& cumulants, const std::string& engine, const std::string& how,
              double seconds, double memory, engine::Run& run, std::vector<Check>& checks) {
  const Orders& orders = cumulants.orders();
  Request request{model, orders, engine, "auto", {}, run.resources, memory};
  int order = -1;
  Plan plan;
  run.world.on_root([&] {
    for (int next = 0; order < orders.beta; next = std::min(next + 2, orders.beta)) {
      request.orders.beta = next;
      const Plan trial = make_plan(request);
      if (!trial.refusal.empty() || trial.estimate.core_seconds > seconds) break;
      plan = trial;
      order = next;
    }
  });
  request.orders.beta = static_cast<int>(run.world.max(order));
  if (request.orders.beta < 0) return -1;
  run.world.broadcast(plan.engine);
  run.world.broadcast(plan.limit);
  const Cumulants fresh = compute(request, plan, run);
  if (!run.world.is_root()) return request.orders.beta;
  Place difference;
  fresh.for_each_power([&](int n, int k) {
    if (!difference && fresh(n, k) != cumulants(n, k)) difference = {n, k};
  });
  checks.push_back(
      outcome(fmt::format("orders 0 to {} of {}, by the {} engine{}", order, orders.beta, engine, how), difference));
  return order;
}

/// Whether two units of the compressed engine fit in memory, and cost no more than the result did. Collective.
bool can_check_at_points(const series::Result& result, const Verification& options, engine::Run& run) {
  bool affordable = false;
  run.world.on_root([&] {
    const auto cost = engine::compressed::estimate(result.model, result.cumulants.orders(), run.resources);
    const bool in_time =
        result.provenance.engine == "compressed" ||
        2 * cost.core_seconds / cost.useful_ranks < std::max(options.whole_seconds, result.provenance.core_seconds);
    affordable = cost.obstacle.empty() && cost.bytes_per_unit <= options.memory && in_time;
  });
  return run.world.any(affordable);
}

}  // namespace

std::vector<Check> verify(const store::StoredResult& stored, const Verification& options, engine::Run& run) {
  const Model& model = stored.result.model;
  const Cumulants& cumulants = stored.result.cumulants;
  std::vector<Check> checks{{"the checksum of all coefficients", stored.intact}};
  const int order = cumulants.orders().beta;
  const char* other = stored.result.provenance.engine == "hashed" ? "graphs" : "hashed";
  int reached = recompute(model, cumulants, other, "", options.low_order_seconds, options.memory, run, checks);
  if (can_check_at_points(stored.result, options, run)) {
    checks.push_back(
        outcome(fmt::format("all orders up to {}, at two fresh primes and points (--seed {})", order, options.seed),
                engine::compressed::check_at_fresh_points(model, cumulants, options.seed, run)));
    return checks;
  }
  const bool periodic = model.dimension > 0;
  reached = std::max(reached, recompute(periodic ? model::doubled_cell(model) : model, cumulants,
                                        periodic ? "graphs" : other, periodic ? " on a doubled unit cell" : "",
                                        options.whole_seconds, options.memory, run, checks));
  run.world.on_root([&] {
    if (reached == order) return;
    const std::string gap = fmt::format("orders {} to {} were not recomputed", reached + 1, order);
    if (reached < 0 || std::isinf(options.whole_seconds) || stored.result.provenance.engine == "compressed") {
      throw InputError(gap + ", since they are out of reach here; raise --memory, or use more ranks");
    }
    support::warn(gap + "; --full does that, at about the cost of the run");
  });
  return checks;
}

}  // namespace htseries::driver

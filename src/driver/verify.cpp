#include "driver/verify.hpp"

#include <fmt/format.h>

#include "engine/compressed/compressed.hpp"
#include "model/cluster.hpp"

namespace htseries::driver {
namespace {

using Place = std::optional<std::pair<int, int>>;

Check outcome(const std::string& what, const Place& difference) {
  if (!difference) return {what, true};
  return {fmt::format("{}: differs at beta^{} (beta h)^{} of ln Z", what, difference->first, difference->second),
          false};
}

/// Computes the highest order that the engine can afford, and compares.
std::optional<Check> recompute(const Model& model, const Cumulants& cumulants, const std::string& engine,
                               const std::string& how, double seconds, double memory, engine::Run& run) {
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
  if (request.orders.beta < 0) return std::nullopt;
  run.world.broadcast(plan.engine);
  run.world.broadcast(plan.limit);
  const Cumulants fresh = compute(request, plan, run);
  if (!run.world.is_root()) return std::nullopt;
  Place difference;
  fresh.for_each_power([&](int n, int k) {
    if (!difference && fresh(n, k) != cumulants(n, k)) difference = {n, k};
  });
  return outcome(fmt::format("orders 0 to {} of {}, by the {} engine{}", order, orders.beta, engine, how), difference);
}

}  // namespace

std::vector<Check> verify(const store::StoredResult& stored, const Verification& options, engine::Run& run) {
  const Model& model = stored.result.model;
  const Cumulants& cumulants = stored.result.cumulants;
  std::vector<Check> checks{{"the checksum of all coefficients", stored.intact}};
  const auto add = [&](const std::optional<Check>& check) {
    if (check) checks.push_back(*check);
  };
  const char* other = stored.result.provenance.engine == "hashed" ? "graphs" : "hashed";
  add(recompute(model, cumulants, other, "", options.low_order_seconds, options.memory, run));
  if (model.dimension > 1) {
    add(recompute(model::doubled_cell(model), cumulants, "graphs", " on a doubled unit cell", options.whole_seconds,
                  options.memory, run));
    return checks;
  }
  run.world.on_root([&] {
    const double needed = engine::compressed::estimate(model, cumulants.orders(), run.resources).bytes_per_unit;
    if (needed > options.memory) throw InputError("a check at full order would not fit in memory; raise --memory");
  });
  add(outcome(fmt::format("all orders up to {}, at two fresh primes and points (--seed {})", cumulants.orders().beta,
                          options.seed),
              engine::compressed::check_at_fresh_points(model, cumulants, options.seed, run)));
  return checks;
}

}  // namespace htseries::driver

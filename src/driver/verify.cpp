#include "driver/verify.hpp"

#include <fmt/format.h>

#include <random>

#include "driver/claim.hpp"
#include "driver/saved_cumulants.hpp"
#include "engine/compressed/compressed.hpp"
#include "model/cluster.hpp"
#include "support/log.hpp"

namespace htseries::driver {
namespace {

using Place = std::optional<std::pair<int, int>>;

// What a check of low orders may cost, and what recomputing a lattice's series may cost without --full, in
// core-seconds.
constexpr double low_order_seconds = 3;
constexpr double lattice_seconds = 30;

Check outcome(const std::string& what, const Place& difference) {
  if (!difference) return {what, true};
  return {fmt::format("{}: differs at beta^{} (beta h)^{} of ln Z", what, difference->first, difference->second),
          false};
}

/// Computes the highest order that the engine can afford, on rank 0. Nothing if not even order 0 is in reach.
std::optional<Cumulants> compute_affordable(Request request, double seconds, engine::Run& run) {
  const int top = request.orders.beta;
  int order = -1;
  Plan plan;
  run.world.on_root([&] {
    for (int next = 0; order < top; next = std::min(next + 2, top)) {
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
  run.scope += fmt::format("order{}-", request.orders.beta);
  return compute(request, plan, run);
}

/// One way to compute a series again. Its name is that of its record.
struct Recomputation {
  std::string name;
  Model model;
  std::string engine;
  std::string how;
  double seconds;
};

/// Adds the comparison. Returns the order reached, or -1. Collective.
int recompute(const Recomputation& way, const Cumulants& cumulants, double memory, engine::Run& run,
              std::vector<Check>& checks) {
  std::optional<Cumulants> fresh = saved_cumulants(way.name, run);
  if (!fresh) {
    run.scope = way.name + "-";
    fresh = compute_affordable({way.model, cumulants.orders(), way.engine, "auto", {}, run.resources, memory},
                               way.seconds, run);
    if (fresh) replace_work(way.name + "-", way.name, *fresh, run);
  }
  const auto order = static_cast<int>(run.world.max(fresh && run.world.is_root() ? fresh->orders().beta : -1));
  if (!fresh || !run.world.is_root()) return order;
  Place difference;
  fresh->for_each_power([&](int n, int k) {
    if (!difference && (*fresh)(n, k) != cumulants(n, k)) difference = {n, k};
  });
  checks.push_back(outcome(
      fmt::format("orders 0 to {} of {}, by the {} engine{}", order, cumulants.orders().beta, way.engine, way.how),
      difference));
  return order;
}

/// Whether two units of the compressed engine fit in memory, and cost no more than the result did. Collective.
bool can_check_at_points(const series::Result& result, const Verification& options, engine::Run& run) {
  bool affordable = false;
  run.world.on_root([&] {
    const auto cost = engine::compressed::estimate(result.model, result.cumulants.orders(), run.resources);
    const bool in_time =
        options.full || result.provenance.engine == "compressed" ||
        2 * cost.core_seconds / cost.useful_ranks < std::max(lattice_seconds, result.provenance.core_seconds);
    affordable = cost.obstacle.empty() && cost.bytes_per_unit <= options.memory && in_time;
  });
  return run.world.any(affordable);
}

/// A restart must go on at the same points. Collective.
Word seed_for(const Verification& options, engine::Run& run) {
  Words seed;
  run.world.on_root([&] {
    seed = options.seed ? Words{*options.seed}
                        : run.log.read("seed").value_or(Words{2 + std::random_device()() % 999'999'998});
    run.log.write("seed", seed);
  });
  run.world.broadcast(seed);
  return seed.at(0);
}

std::vector<Check> run_checks(const store::StoredResult& stored, const Verification& options, engine::Run& run) {
  const Model& model = stored.result.model;
  const Cumulants& cumulants = stored.result.cumulants;
  std::vector<Check> checks{{"the checksum of all coefficients", stored.intact}};
  const int order = cumulants.orders().beta;
  std::vector<std::string> others{"hashed", "graphs", "compressed"};
  std::erase(others, stored.result.provenance.engine);
  const std::string other = others[0];
  int reached = -1;
  for (const auto& engine : others) {
    if (reached < std::min(order, 2))
      reached = std::max(reached, recompute({"low_" + engine, model, engine, "", low_order_seconds}, cumulants,
                                            options.memory, run, checks));
  }
  if (reached < 0 && run.world.is_root()) support::warn("no other engine can take this model");
  if (can_check_at_points(stored.result, options, run)) {
    const Word seed = seed_for(options, run);
    run.scope = fmt::format("points{}-", seed);
    checks.push_back(
        outcome(fmt::format("all orders up to {}, at two fresh primes and points (--seed {})", order, seed),
                engine::compressed::check_at_fresh_points(model, cumulants, seed, run)));
    return checks;
  }
  const bool periodic = model.dimension > 0;
  const Recomputation whole{options.full ? "full" : "high", periodic ? model::doubled_cell(model) : model,
                            periodic ? "graphs" : other, periodic ? " on a doubled unit cell" : "",
                            options.full ? std::numeric_limits<double>::infinity() : lattice_seconds};
  reached = std::max(reached, recompute(whole, cumulants, options.memory, run, checks));
  run.world.on_root([&] {
    if (reached == order) return;
    const std::string gap = fmt::format("orders {} to {} were not recomputed", reached + 1, order);
    if (reached < 0 || options.full || stored.result.provenance.engine == "compressed") {
      run.log.erase(whole.name);  // or more memory would not help
      throw InputError(gap + ", since they are out of reach here; raise --memory, or use more ranks");
    }
    support::warn(gap + "; --full does that, at about the cost of the run");
  });
  return checks;
}

}  // namespace

std::vector<Check> verify(const store::StoredResult& stored, const Verification& options,
                          const parallel::Communicator& world) {
  store::CheckpointDirectory directory(options.checkpoint, "", world.size() * options.resources.threads);
  engine::NoLog nowhere;
  const bool saves = !options.checkpoint.empty();
  support::Progress progress(world.is_root() ? options.pace.progress : support::ProgressStyle::none);
  engine::Run run{world,
                  saves ? static_cast<engine::CheckpointLog&>(directory) : nowhere,
                  progress,
                  deadline_for(options.pace.time_limit, options.memory),
                  options.resources,
                  saves ? options.pace.checkpoint_seconds : std::numeric_limits<double>::infinity()};
  std::vector<Check> checks;
  const auto work = [&] {
    checks = run_checks(stored, options, run);
    progress.update(1, "done");
    progress.clear();
  };
  if (!saves) {
    work_unsaved(run, work);
    return checks;
  }
  std::optional<Claim> claim;
  world.on_root([&] {
    claim.emplace(directory, store::WorkIdentity{fingerprint(stored.result.model), stored.result.cumulants.orders(),
                                                 "auto", "auto", "verification, " + nauty_version()});
  });
  work_in(directory, run, work);
  world.on_root([&] {
    for (const auto& key : directory.work_keys()) directory.erase(key);
    directory.set_status("finished", progress);
  });
  return checks;
}

}  // namespace htseries::driver

#include "driver/verify.hpp"

#include <fmt/format.h>

#include <cmath>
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

/// One way to compute a series again. Its name is that of its record.
struct Recomputation {
  std::string name;
  Model model;
  std::string engine;
  std::string how;
  double seconds;
};

/// The highest order that the engine can afford, or -1. Work that has begun keeps its order.
int choose_order(const Recomputation& way, Request request, engine::CheckpointLog& log) {
  if (const auto chosen = log.read(way.name + "-order")) return static_cast<int>(chosen->at(0));
  const int top = request.orders.beta;
  int order = -1;
  for (int next = std::isinf(way.seconds) ? top : 0; order < top; next = std::min(next + 2, top)) {
    request.orders.beta = next;
    const Plan trial = make_plan(request);
    if (!trial.refusal.empty() || trial.estimate.core_seconds > way.seconds) break;
    order = next;
  }
  if (order >= 0) log.write(way.name + "-order", {static_cast<Word>(order)});
  return order;
}

/// Reports the comparison. Returns the order reached, or -1. Collective.
int recompute(const Recomputation& way, const Cumulants& cumulants, double memory, engine::Run& run,
              const Report& report) {
  std::optional<Cumulants> fresh = saved_cumulants(way.name, run);
  if (!fresh) {
    Request request{way.model, cumulants.orders(), way.engine, "auto", {}, run.resources, memory};
    int chosen = -1;
    run.world.on_root([&] { chosen = choose_order(way, request, run.log); });
    request.orders.beta = static_cast<int>(run.world.max(chosen));
    if (request.orders.beta < 0) return -1;
    run.scope = fmt::format("{}-order{}-", way.name, request.orders.beta);
    fresh = compute(request, {way.engine, "", {}}, run);
    replace_work(way.name + "-", way.name, *fresh, run);
  }
  const auto order = static_cast<int>(run.world.max(run.world.is_root() ? fresh->orders().beta : -1));
  if (!run.world.is_root()) return order;
  Place difference;
  fresh->for_each_power([&](int n, int k) {
    if (!difference && (*fresh)(n, k) != cumulants(n, k)) difference = {n, k};
  });
  report(outcome(
      fmt::format("orders 0 to {} of {}, by the {} engine{}", order, cumulants.orders().beta, way.engine, way.how),
      difference));
  return order;
}

/// Whether two units of the compressed engine fit in memory, and cost no more than the result did. Collective.
bool can_check_at_points(const series::Result& result, const Verification& options, engine::Run& run) {
  bool affordable = false;
  run.world.on_root([&] {
    affordable = !run.log.keys("seed").empty();  // they have begun
    if (affordable) return;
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

std::string run_checks(const store::StoredResult& stored, const Verification& options, engine::Run& run,
                       const Report& report) {
  const Model& model = stored.result.model;
  const Cumulants& cumulants = stored.result.cumulants;
  report({"the checksum of all coefficients", stored.intact});
  const int order = cumulants.orders().beta;
  std::vector<std::string> others{"hashed", "graphs", "compressed"};
  std::erase(others, stored.result.provenance.engine);
  const std::string other = others[0];
  int reached = -1;
  for (const auto& engine : others) {
    if (reached < std::min(order, 2))
      reached = std::max(reached, recompute({"low_" + engine, model, engine, "", low_order_seconds}, cumulants,
                                            options.memory, run, report));
  }
  if (reached < 0 && run.world.is_root())
    support::warn("no other engine could check the low orders, with this memory and in a few seconds");
  if (can_check_at_points(stored.result, options, run)) {
    const Word seed = seed_for(options, run);
    run.scope = fmt::format("points{}-", seed);
    report(outcome(fmt::format("all orders up to {}, at two fresh primes and points (--seed {})", order, seed),
                   engine::compressed::check_at_fresh_points(model, cumulants, seed, run)));
    return "";
  }
  const bool periodic = model.dimension > 0;
  const Recomputation whole{options.full ? "full" : "high", periodic ? model::doubled_cell(model) : model,
                            periodic ? "graphs" : other, periodic ? " on a doubled unit cell" : "",
                            options.full ? std::numeric_limits<double>::infinity() : lattice_seconds};
  reached = std::max(reached, recompute(whole, cumulants, options.memory, run, report));
  if (reached == order) return "";
  const std::string gap = fmt::format("orders {} to {} were not recomputed", reached + 1, order);
  if (reached < 0 || options.full || stored.result.provenance.engine == "compressed")
    return gap + ", since they are out of reach here; raise --memory, or use more ranks";
  if (run.world.is_root()) support::warn(gap + "; --full does that, at about the cost of the run");
  return "";
}

}  // namespace

std::string verify(const store::StoredResult& stored, const Verification& options, const parallel::Communicator& world,
                   const Report& report) {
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
  std::string refusal;
  const auto work = [&] {
    refusal = run_checks(stored, options, run, [&](const Check& check) {
      progress.clear();
      if (world.is_root()) report(check);
    });
    progress.update(1, "done");
    progress.clear();
  };
  if (!saves) {
    work_unsaved(run, work);
    return refusal;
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
  return refusal;
}

}  // namespace htseries::driver

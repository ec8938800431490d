#include "driver/job.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "driver/claim.hpp"
#include "driver/saved_cumulants.hpp"
#include "engine/compressed/compressed.hpp"
#include "store/results.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/memory.hpp"
#include "support/units.hpp"

namespace htseries::driver {
namespace {

namespace fs = std::filesystem;
using store::CheckpointDirectory;
using support::format_duration;
using support::format_size;

constexpr const char* result_key = "result";

/// Whether the output holds this very result already. Throws if it holds anything else that must not be replaced.
bool output_is_current(const Request& request, const Job& job) {
  support::check_writable(job.output);
  if (job.force || !fs::exists(job.output)) return false;
  std::string found = "something else";
  try {
    const auto result = store::load_result(job.output);
    const bool same_model = fingerprint(result.model) == fingerprint(request.model);
    const bool same_way =
        (request.engine == "auto" || request.engine == result.provenance.engine) &&
        (request.limit == "auto" || request.limit == result.provenance.limit || request.model.dimension == 0);
    if (same_model && same_way && result.cumulants.orders() == request.orders) return true;
    found = fmt::format("{} model to order {} and field order {}, from the {} engine with the limit '{}'",
                        same_model ? "this" : "another", result.cumulants.orders().beta,
                        result.cumulants.orders().field, result.provenance.engine, result.provenance.limit);
  } catch (const std::runtime_error&) {
    found += ", or a damaged result";
  }
  throw InputError({job.output},
                   fmt::format("exists and holds {}; choose another --output, or replace it with --force", found));
}

store::WorkIdentity identity_of(const Request& request, const Plan& plan) {
  std::string options = request.resources.flint_amplitudes ? "FLINT amplitudes" : "";
  if (plan.engine == "graphs") options = nauty_version();
  return {fingerprint(request.model), request.orders, plan.engine, plan.limit, options};
}

void merge_into(CheckpointDirectory& log, const fs::path& directory) {
  CheckpointDirectory other(directory);
  for (const auto& key : other.keys("units-")) {
    if (const auto words = other.read(key)) log.write(key, *words);
  }
}

/// A checkpoint settles what the request leaves open, so that a restart on other ranks takes the same engine.
Plan plan_on_root(Request request, const Job& job, CheckpointDirectory& log) {
  const auto found = log.identity();
  const bool finished = !log.keys(result_key).empty();
  request.resumes = found && found->fingerprint == fingerprint(request.model) && found->orders == request.orders &&
                    !log.work_keys().empty() && !(finished && job.force);
  if (found && request.resumes && request.engine == "auto" && request.limit != "ring" &&
      !request.resources.flint_amplitudes)
    request.engine = found->engine;
  if (request.resumes && finished) request.memory = std::numeric_limits<double>::infinity();
  Plan plan =
      job.shard || !job.merge.empty() ? plan_shares(request, job.shard ? job.shard->count : 1) : make_plan(request);
  if (!plan.refusal.empty()) throw InputError(plan.refusal);
  for (const auto& directory : job.merge) {
    const auto theirs = CheckpointDirectory(directory).identity();
    if (!theirs) throw InputError({directory}, "this is not a checkpoint; name one with --merge");
    check_same_work(*theirs, identity_of(request, plan), directory);
  }
  return plan;
}

/// The cumulants are saved first, so that a failure to write the output loses nothing.
void finish(const Request& request, const Plan& plan, const Job& job, const Cumulants& cumulants,
            CheckpointDirectory& log) {
  WordWriter out;
  save(cumulants, out);
  log.write(result_key, out.words());
  for (const auto& key : log.work_keys()) {
    if (key != result_key) log.erase(key);
  }
  if (output_is_current(request, job)) return;
  const std::string date = fmt::format("{:%Y-%m-%d}", fmt::gmtime(std::time(nullptr)));
  store::write_result(job.output, {request.model,
                                   cumulants,
                                   {job.program, job.command, plan.engine, plan.limit, date, request.resources.ranks,
                                    log.core_seconds()}});
}

/// Collective.
std::string usage_of(const parallel::Communicator& world, const CheckpointDirectory& log, double seconds) {
  const double waited = parallel::Communicator::seconds_waited();
  const double memory = world.max(support::peak_memory());
  const double sent = world.sum(parallel::Communicator::bytes_sent());
  const double mean_waited = world.sum(waited) / world.size();
  const double writing = world.max(log.seconds_writing());
  return fmt::format("{} on {} rank(s), {} a rank, {} sent, waiting {:.1f}% (rank 0: {:.1f}%), checkpoints {:.1f}%",
                     format_duration(seconds), world.size(), format_size(memory), format_size(sent),
                     100 * mean_waited / seconds, 100 * waited / seconds, 100 * writing / seconds);
}

}  // namespace

void run_job(Request request, const Job& job, const parallel::Communicator& world) {
  const support::Stopwatch watch;
  const bool talks = world.is_root() && job.pace.progress != support::ProgressStyle::none;
  CheckpointDirectory log(job.checkpoint_directory(), job.shard ? fmt::format("-{}", job.shard->index) : "",
                          world.size() * request.resources.threads);
  support::Progress progress(world.is_root() ? job.pace.progress : support::ProgressStyle::none);
  bool current = false;
  world.on_root([&] { current = output_is_current(request, job); });
  if (world.any(current)) {
    if (world.is_root()) support::note(job.output.string() + " holds this result already; --force computes it again");
    return;
  }

  Plan plan;
  std::optional<Claim> claim;
  try {
    world.on_root([&] { plan = plan_on_root(request, job, log); });
  } catch (const support::Stopped&) {
    if (world.is_root()) support::note("stopped before any work; the same command starts again");
    throw;
  }
  world.on_root([&] {
    claim.emplace(log, identity_of(request, plan), job.shard, job.force);
    for (const auto& directory : job.merge) merge_into(log, directory);
    if (!talks) return;
    support::note(fmt::format("{} order {} with the {} engine: about {} in all, and {} a rank",
                              log.work_keys().empty() ? "computing" : "resuming", request.orders.beta, plan.engine,
                              format_duration(plan.wall_seconds), format_size(plan.estimate.bytes_per_rank)));
  });
  world.broadcast(plan.engine);
  world.broadcast(plan.limit);

  // The clock starts after planning, so that even a very short limit leaves time for some work.
  engine::Run run{world,
                  log,
                  progress,
                  deadline_for(job.pace.time_limit, request.memory),
                  request.resources,
                  job.pace.checkpoint_seconds};
  Cumulants cumulants;
  work_in(log, run, [&] {
    if (auto finished = saved_cumulants(result_key, run)) {
      cumulants = std::move(*finished);
    } else if (job.shard) {
      engine::compressed::compute_share(request.model, request.orders, run, *job.shard);
    } else {
      cumulants = compute(request, plan, run);
    }
  });
  world.on_root([&] {
    progress.update(1, "done");
    progress.clear();
    if (!job.shard) finish(request, plan, job, cumulants, log);
    log.set_status("finished", progress);
    if (!job.checkpoint.empty() || job.shard) return;
    log.erase_all("");
    claim.reset();
    std::error_code ignored;
    for (const auto& entry : fs::directory_iterator(log.path(), ignored)) {
      if (entry.path().filename().string().starts_with("lock")) fs::remove(entry.path(), ignored);
    }
    fs::remove(log.path(), ignored);
  });
  const std::string usage = usage_of(world, log, watch.seconds());
  if (!talks) return;
  support::note(job.shard
                    ? fmt::format("finished this share: {}; the same command without --shard joins the shares", usage)
                    : fmt::format("wrote {}: {}", job.output.string(), usage));
}

}  // namespace htseries::driver

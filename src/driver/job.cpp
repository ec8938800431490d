#include "driver/job.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "engine/compressed/compressed.hpp"
#include "store/checkpoint_directory.hpp"
#include "store/directory_lock.hpp"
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

void check_same_work(const store::WorkIdentity& found, const store::WorkIdentity& wanted, const fs::path& directory) {
  if (found == wanted) return;
  throw InputError({directory}, fmt::format("this checkpoint is of {} ({}), not of this run ({}); choose another "
                                            "--checkpoint, or remove it",
                                            found.fingerprint == wanted.fingerprint ? "other work" : "another model",
                                            found.text(), wanted.text()));
}

/// Rank 0's hold on the checkpoint directory.
class Claim {
 public:
  Claim(const Request& request, const Plan& plan, const Job& job, CheckpointDirectory& log) {
    std::error_code error;
    fs::create_directories(log.path(), error);
    if (error)
      throw InputError({log.path()}, fmt::format("cannot be made ({}); choose another --checkpoint", error.message()));
    lock_.emplace(log.path() / "lock", job.shard.has_value());
    if (job.shard) own_lock_.emplace(log.path() / fmt::format("lock-{}", job.shard->index));
    if (!job.shard) log.remove_unfinished_files();

    const auto wanted = identity_of(request, plan);
    const auto found = log.identity();
    if (job.force && log.statuses()[""].state == "finished") {
      for (const auto& key : log.keys("")) log.erase(key);
    } else if (found) {
      check_same_work(*found, wanted, log.path());
    } else if (!log.work_keys().empty()) {
      throw InputError({log.path()}, "this checkpoint no longer says what it belongs to; remove it to start afresh");
    }
    log.set_identity(wanted);
    for (const auto& directory : job.merge) {
      CheckpointDirectory other(directory);
      for (const auto& key : other.keys("units-")) {
        if (const auto words = other.read(key)) log.write(key, *words);
      }
    }
  }

 private:
  std::optional<store::DirectoryLock> lock_;
  std::optional<store::DirectoryLock> own_lock_;
};

/// A checkpoint settles what the request leaves open, so that a restart on other ranks takes the same engine.
Plan plan_on_root(Request& request, const Job& job, CheckpointDirectory& log) {
  if ((job.shard || !job.merge.empty()) && request.engine == "auto") request.engine = "compressed";
  const auto found = log.identity();
  if (found && request.engine == "auto" && found->fingerprint == fingerprint(request.model))
    request.engine = found->engine;
  Request whole = request;
  whole.resumes = found && found->fingerprint == fingerprint(request.model) && found->orders == request.orders &&
                  !log.work_keys().empty();
  if (whole.resumes && !job.force && !log.keys(result_key).empty())
    whole.memory = std::numeric_limits<double>::infinity();
  if (job.shard) whole.resources.ranks *= job.shard->count;
  Plan plan = make_plan(whole);
  if ((job.shard || !job.merge.empty()) &&
      (plan.engine != "compressed" || plan.limit == "linked" || request.model.dimension > 1)) {
    throw InputError(
        "--shard and --merge serve the compressed engine on a chain or a molecule, without --limit; leave them out");
  }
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
  const bool talks = world.is_root() && job.progress != support::ProgressStyle::none;
  CheckpointDirectory log(job.checkpoint_directory(), job.shard ? fmt::format("-{}", job.shard->index) : "",
                          world.size() * request.resources.threads);
  support::Progress progress(world.is_root() ? job.progress : support::ProgressStyle::none);
  bool current = false;
  world.on_root([&] { current = output_is_current(request, job); });
  if (world.any(current)) {
    if (world.is_root()) support::note(job.output.string() + " holds this result already; --force computes it again");
    return;
  }

  Plan plan;
  std::optional<Claim> claim;
  std::optional<Words> finished;
  world.on_root([&] {
    plan = plan_on_root(request, job, log);
    claim.emplace(request, plan, job, log);
    finished = log.read(result_key);
    log.set_status("running", progress);
    if (!talks) return;
    support::note(fmt::format("{} order {} with the {} engine: about {} in all, and {} a rank",
                              log.work_keys().empty() ? "computing" : "resuming", request.orders.beta, plan.engine,
                              format_duration(plan.wall_seconds), format_size(plan.estimate.bytes_per_rank)));
  });
  world.broadcast(plan.engine);
  world.broadcast(plan.limit);
  world.together([&] {
    if (log.keys("identity").empty()) {
      throw InputError({log.path()}, "not every rank sees this directory; put --checkpoint on a shared file system");
    }
  });

  // The clock starts after planning, so that even a very short limit leaves time for some work.
  engine::Run run{world, log, progress, support::Deadline(job.time_limit), request.resources, job.checkpoint_seconds};
  Cumulants cumulants;
  try {
    if (world.any(finished.has_value())) {
      WordReader in(finished ? std::span<const Word>(*finished) : std::span<const Word>());
      if (finished) cumulants = limit::load_cumulants(in);
    } else if (job.shard) {
      engine::compressed::compute_share(request.model, request.orders, run, *job.shard);
    } else {
      cumulants = compute(request, plan, run);
    }
  } catch (const support::Stopped&) {
    progress.clear();
    world.on_root([&] {
      log.set_status("stopped", progress);
      support::note(fmt::format("stopped at {:.1f}%, with a checkpoint in {}; the same command goes on from there",
                                100 * progress.fraction(), log.path().string()));
    });
    throw;
  } catch (...) {
    progress.clear();
    throw;
  }
  world.on_root([&] {
    progress.update(1, "done");
    progress.clear();
    if (!job.shard) finish(request, plan, job, cumulants, log);
    log.set_status("finished", progress);
    if (!job.checkpoint.empty() || job.shard) return;
    for (const auto& key : log.keys("")) log.erase(key);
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

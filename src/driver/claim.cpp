#include "driver/claim.hpp"

#include <fmt/format.h>

#include "support/log.hpp"
#include "support/units.hpp"

namespace htseries::driver {
namespace {

/// `on_stop` runs on rank 0, and gives what the user is told.
void work_until_stopped(engine::Run& run, const std::function<void()>& work,
                        const std::function<std::string()>& on_stop) {
  try {
    work();
  } catch (const support::Stopped&) {
    run.progress.clear();
    const double outgrown = run.world.max(run.deadline.excessive_bytes());
    run.world.on_root([&] {
      support::note(on_stop());
      if (outgrown == 0) return;
      throw Failure(fmt::format("a rank has grown to {}, well beyond its share; raise --memory, or lower the order",
                                support::format_size(outgrown)));
    });
    throw;
  } catch (...) {
    run.progress.clear();
    throw;
  }
}

}  // namespace

void check_same_work(const store::WorkIdentity& found, const store::WorkIdentity& wanted,
                     const std::filesystem::path& directory) {
  if (found == wanted) return;
  throw InputError({directory}, fmt::format("this checkpoint is of {} ({}), not of this run ({}); choose another "
                                            "--checkpoint, or remove it",
                                            found.fingerprint == wanted.fingerprint ? "other work" : "another model",
                                            found.text(), wanted.text()));
}

Claim::Claim(store::CheckpointDirectory& log, const store::WorkIdentity& wanted, std::optional<engine::Shard> shard,
             bool force) {
  std::error_code error;
  std::filesystem::create_directories(log.path(), error);
  if (error)
    throw InputError({log.path()}, fmt::format("cannot be made ({}); choose another --checkpoint", error.message()));
  lock_.emplace(log.path() / "lock", shard.has_value());
  if (shard) own_lock_.emplace(log.path() / fmt::format("lock-{}", shard->index));
  if (!shard) log.remove_unfinished_files();

  const auto found = log.identity();
  if (force && log.statuses()[""].state == "finished") {
    log.erase_all("");
  } else if (found) {
    check_same_work(*found, wanted, log.path());
  } else if (!log.work_keys().empty()) {
    throw InputError({log.path()}, "this checkpoint no longer says what it belongs to; remove it to start afresh");
  }
  log.set_identity(wanted);
}

support::Deadline deadline_for(double seconds, double memory) { return support::Deadline(seconds, 1.25 * memory); }

void work_in(store::CheckpointDirectory& log, engine::Run& run, const std::function<void()>& work) {
  run.world.on_root([&] {
    const store::JobStatus earlier = log.own_status();
    if (earlier.state != "finished") run.progress.start_from(earlier.fraction, earlier.stage);
    log.set_status("running", run.progress);
  });
  run.world.together([&] {
    if (log.keys("identity").empty()) {
      throw InputError({log.path()}, "not every rank sees this directory; put --checkpoint on a shared file system");
    }
  });
  try {
    work_until_stopped(run, work, [&] {
      log.set_status("stopped", run.progress);
      return fmt::format("stopped at {:.1f}%, with a checkpoint in {}; the same command goes on from there",
                         100 * run.progress.fraction(), log.path().string());
    });
  } catch (const parallel::SharedError&) {
    if (run.world.is_root()) log.try_set_status("stopped", run.progress);
    throw;
  }
}

void work_unsaved(engine::Run& run, const std::function<void()>& work) {
  work_until_stopped(run, work, [] { return "stopped before the end; --checkpoint DIR would keep the work"; });
}

}  // namespace htseries::driver

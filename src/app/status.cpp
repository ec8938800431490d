#include <fmt/format.h>

#include <ctime>

#include "app/command.hpp"
#include "store/checkpoint_directory.hpp"
#include "store/directory_lock.hpp"
#include "support/units.hpp"

namespace htseries::app {
namespace {

support::Status status(const Arguments& arguments) {
  store::CheckpointDirectory log(arguments.text("DIR"));
  const auto identity = log.identity();
  if (!identity) throw InputError({log.path()}, "no checkpoint is here; name the directory that a run saves to");
  fmt::print("work: {}\n", identity->text());
  double core_seconds = 0;
  for (const auto& [job, status] : log.statuses()) {
    const std::string label = job.empty() ? "" : "shard " + job.substr(1) + " ";
    const double age = std::max(0.0, static_cast<double>(std::time(nullptr)) - status.written);
    const bool killed = status.state == "running" && store::DirectoryLock::is_free(log.path() / ("lock" + job));
    fmt::print("{}state: {} (last heard {} ago)\n", label, killed ? "interrupted" : status.state,
               support::format_duration(age));
    fmt::print("{}progress: {:.1f}%, {}\n", label, 100 * status.fraction, status.stage);
    if (status.state != "finished" && status.seconds_left >= 0) {
      fmt::print("{}time left: about {}\n", label, support::format_duration(status.seconds_left));
    }
    core_seconds += status.core_seconds;
  }
  fmt::print("core-hours: {:.3g}\nrecords: {} ({})\nmark: {:016x}\n", core_seconds / 3600, log.work_keys().size(),
             support::format_size(log.bytes()), log.work_mark());
  return support::done;
}

}  // namespace

Command status_command() {
  return {"status", "Say how far a checkpointed run is", {{"DIR", "", "The run's checkpoint directory"}}, status};
}

}  // namespace htseries::app

#include "driver/verify.hpp"

#include <fmt/format.h>

#include <random>

#include "app/request.hpp"
#include "support/log.hpp"
#include "support/units.hpp"

namespace htseries::app {
namespace {

support::Status verify_on(const parallel::Communicator& world, const Arguments& arguments) {
  store::StoredResult stored;
  driver::Verification options;
  engine::Resources resources{world.size()};
  support::Deadline deadline;
  world.on_root([&] { stored = store::find_result(arguments.text("SERIES")); });
  world.together([&] {
    if (!world.is_root()) stored = store::find_result(arguments.text("SERIES"));
    options.seed = arguments.integer("--seed", 2).value_or(2 + std::random_device()() % 999'999'998);
    options.memory = memory_from(arguments, world);
    resources.threads = threads_from(arguments);
    if (arguments.has("--time-limit"))
      deadline = support::Deadline(support::parse_duration(arguments.text("--time-limit"), "--time-limit"));
  });
  options.seed = static_cast<Word>(world.max(static_cast<double>(options.seed)));
  if (arguments.has("--full")) options.whole_seconds = std::numeric_limits<double>::infinity();

  engine::NoLog log;
  support::Progress progress(world.is_root() ? progress_from(arguments) : support::ProgressStyle::none);
  engine::Run run{world, log, progress, deadline, resources, std::numeric_limits<double>::infinity()};
  std::vector<driver::Check> checks;
  try {
    checks = driver::verify(stored, options, run);
  } catch (const support::Stopped&) {
    progress.clear();
    if (world.is_root())
      support::note("stopped before the checks were done; they keep no checkpoint, so give them more time");
    throw;
  }
  progress.clear();
  world.on_root([&] {
    bool passed = true;
    for (const auto& check : checks) {
      fmt::print("{}\t{}\n", check.passed ? "ok" : "FAILED", check.description);
      passed = passed && check.passed;
    }
    if (!passed) throw Failure(arguments.text("SERIES") + ": failed verification; do not use it, and compute it again");
  });
  return support::done;
}

}  // namespace

Command verify_command() {
  return {"verify", "Check a result by calculations that did not produce it",
          Options{{"SERIES", "", "A result file, or the name of a shipped series"},
                  {"--seed", "N", "Selects the fresh primes and points (default: at random)"},
                  {"--time-limit", "SECONDS|HH:MM:SS", "Give up after this time, with status 75"},
                  {"--full", "", "Recompute a lattice's series to its full order, however long that takes"}} +
              resource_options(),
          [](const Arguments& arguments) {
            return on_all_ranks([&](const auto& world) { return verify_on(world, arguments); });
          },
          /*parallel=*/true};
}

}  // namespace htseries::app

#include "driver/verify.hpp"

#include <fmt/format.h>

#include "app/request.hpp"

namespace htseries::app {
namespace {

support::Status verify_on(const parallel::Communicator& world, const Arguments& arguments) {
  store::StoredResult stored;
  driver::Verification options;
  world.on_root([&] { stored = store::find_result(arguments.text("SERIES")); });
  world.together([&] {
    if (!world.is_root()) stored = store::find_result(arguments.text("SERIES"));
    options = {arguments.integer("--seed", 2), arguments.has("--full"),        {world.size(), threads_from(arguments)},
               memory_from(arguments, world),  arguments.text("--checkpoint"), pace_from(arguments)};
  });
  bool passed = true;
  const std::string refusal = driver::verify(stored, options, world, [&](const driver::Check& check) {
    fmt::print("{}\t{}\n", check.passed ? "ok" : "FAILED", check.description);
    std::fflush(stdout);
    passed = passed && check.passed;
  });
  world.on_root([&] {
    if (!passed) throw Failure(arguments.text("SERIES") + ": failed verification; do not use it, and compute it again");
    if (!refusal.empty()) throw InputError(refusal);
  });
  return support::done;
}

}  // namespace

Command verify_command() {
  return {"verify", "Check a result by calculations that did not produce it",
          Options{{"SERIES", "", "A result file, or the name of a shipped series"},
                  {"--seed", "N", "Selects the fresh primes and points (default: at random)"},
                  {"--checkpoint", "DIR", "Save the work here, so that the same command goes on after a stop"},
                  {"--full", "", "Recompute a lattice's series to its full order, however long that takes"}} +
              resource_options(),
          [](const Arguments& arguments) {
            return on_all_ranks([&](const auto& world) { return verify_on(world, arguments); });
          },
          /*parallel=*/true};
}

}  // namespace htseries::app

#pragma once

#include "driver/job.hpp"
#include "store/results.hpp"

namespace htseries::driver {

struct Check {
  std::string description;
  bool passed = false;
};

struct Verification {
  /// Selects the fresh primes and points. By default it is the checkpoint's, or a random one.
  std::optional<Word> seed;

  /// Recomputes a lattice's series to its top order, whatever that costs.
  bool full = false;

  engine::Resources resources;

  /// Bytes for each rank.
  double memory = 0;

  /// If empty, nothing is saved.
  std::filesystem::path checkpoint;
  Pace pace;
};

using Report = std::function<void(const Check&)>;

/// Checks a result by calculations that did not produce it. Collective; every rank needs the result, and rank 0 reports
/// each check as it ends. Returns why a check that was needed could not be made, or nothing.
std::string verify(const store::StoredResult& stored, const Verification& options, const parallel::Communicator& world,
                   const Report& report);

}  // namespace htseries::driver

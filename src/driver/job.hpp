#pragma once

#include <filesystem>

#include "driver/plan.hpp"

namespace htseries::driver {

/// When long work is saved, when it stops, and how it shows.
struct Pace {
  double checkpoint_seconds = 60;
  double time_limit = std::numeric_limits<double>::infinity();
  support::ProgressStyle progress = support::ProgressStyle::none;
};

/// Where a run keeps its files, and when it stops.
struct Job {
  std::filesystem::path output;

  /// If empty, a directory beside the output, which goes once the result is written.
  std::filesystem::path checkpoint{};
  Pace pace{};
  bool force = false;

  /// Computes this share of the units only, and writes no result.
  std::optional<engine::Shard> shard{};

  /// Other checkpoints of the same work, whose units are taken over.
  std::vector<std::filesystem::path> merge{};

  /// For the result's provenance.
  std::string program{};
  std::string command{};

  [[nodiscard]] std::filesystem::path checkpoint_directory() const {
    return checkpoint.empty() ? std::filesystem::path(output.string() + ".checkpoint") : checkpoint;
  }
};

/// Plans, computes and writes the result, going on from a checkpoint of the same work. Collective. It ends in
/// parallel::SharedError or Stopped on every rank, or else with an exception on one rank only, after which the job must
/// be aborted.
void run_job(Request request, const Job& job, const parallel::Communicator& world);

}  // namespace htseries::driver

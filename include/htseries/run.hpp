#pragma once

#include <mpi.h>

#include <cstdint>

#include "htseries/result.hpp"

#pragma GCC visibility push(default)
namespace htseries {

/// Where long work runs, and when it is saved or stopped.
struct Execution {
  /// The ranks that share the work. The library talks on a duplicate. The default is this process alone, without MPI.
  MPI_Comm communicator = MPI_COMM_NULL;
  /// For each rank.
  int threads = 1;
  /// Bytes for each rank. The default is its share of what is free.
  std::optional<double> memory{};
  /// A directory that all ranks see. The same call goes on from what it finds there.
  std::filesystem::path checkpoint{};
  /// Both are in seconds.
  double checkpoint_every = 60;
  double time_limit = std::numeric_limits<double>::infinity();
};

/// Part `index` of `count` of a run's units, for one task of a job array.
struct Shard {
  int index = 0;
  int count = 1;
};

struct RunOptions {
  /// The highest powers of beta and of the field in ln Z. The default is the model file's.
  std::optional<int> order{};
  std::optional<int> field_order{};
  /// Ends chi and the other terms of the field earlier, since they cost more. ln Z goes on to `order`.
  std::optional<int> chi_order{};
  /// Fixes the ratios of the couplings at the model's values, which leaves a series in one variable, J.
  bool at_values = false;
  /// "auto", or one of engine_names().
  std::string engine = "auto";
  /// How the infinite lattice is reached: "auto", "ring" or "linked".
  std::string limit = "auto";
  /// The most bonds in an open cluster of a chain.
  std::optional<int> max_bonds{};
  /// The most sites that the graph engine sums as clusters. The series does not depend on it; the default is the
  /// cheapest.
  std::optional<int> split{};
  /// "flint" keeps the hashed engine's amplitudes out of machine words.
  std::string amplitudes = "auto";

  /// Where to save the result, if anywhere. Without another checkpoint, one lies beside it until it is written.
  std::filesystem::path output{};
  /// Replaces an existing output.
  bool force = false;
  /// Computes this share of the units only, into the checkpoint.
  std::optional<Shard> shard{};
  /// Other checkpoints of the same work, whose units are taken over.
  std::vector<std::filesystem::path> merge{};
  /// For the result's provenance.
  std::string command{};

  Execution execution{};

  /// All orders of the field, in place of `field_order`, along each axis whose M commutes with H.
  bool all_fields = false;
  /// Adds both series of every pair of sites, to the order of chi. The default is the model file's.
  std::optional<bool> correlations{};
  /// Ends the pairs' responses earlier than their equal-time correlations, since they cost more.
  std::optional<int> response_order{};
  /// The default is the model file's, or else one of each class of axes that symmetry makes equal.
  std::vector<Axis> axes{};
};

std::vector<std::string> engine_names();

/// Computes the series, and gives it to every rank; nothing for a shard. Collective.
std::optional<Result> expand(const Model& model, const RunOptions& options, Observer& observer);

/// What a run will cost, from a short trial on this machine.
struct Plan {
  int order = 0;
  int field_order = 0;
  std::string engine;
  std::string limit;
  /// The work in the engine's own terms. It is empty, and so are the costs, if the engine cannot do it at all.
  std::string size;
  double core_seconds = 0;
  double wall_seconds = 0;
  double bytes_per_rank = 0;
  double disk_bytes = 0;
  /// Why the run is out of reach, and what to do; empty if it is not.
  std::string refusal;

  /// What to ask of a batch system, with room for the estimate's own error. A longer run is cut into days, or at its
  /// time limit, and goes on from its checkpoint.
  struct Allocation {
    int ranks = 1;
    double bytes_per_thread = 0;
    int minutes = 0;
  } allocation;
};

Plan plan(const Model& model, const RunOptions& options, int ranks, Observer& observer);

struct VerifyOptions {
  /// Selects the fresh primes and points. By default it is the checkpoint's, or a random one.
  std::optional<int> seed{};
  /// Recomputes a lattice's series to its top order, whatever that costs.
  bool full = false;
  Execution execution{};
};

/// Checks a result by calculations that did not produce it, and returns it with those checks on record. Throws Failure
/// if one fails, and InputError if one that is needed is out of reach. Collective.
Result verify(const Result& result, const VerifyOptions& options, Observer& observer);

struct CheckpointStatus {
  struct Job {
    /// Of a job array.
    std::optional<int> shard;
    /// "running", "stopped", "interrupted" or "finished".
    std::string state;
    Progress progress;
    double seconds_since_heard = 0;
  };

  std::string work;
  std::vector<Job> jobs;
  double core_seconds = 0;
  std::size_t records = 0;
  double bytes = 0;
  /// Changes whenever more work has been saved, and is 0 before that.
  std::uint64_t mark = 0;
};

CheckpointStatus status(const std::filesystem::path& checkpoint, Observer& observer);

}  // namespace htseries
#pragma GCC visibility pop

// The commands that compute: run, plan, status and verify.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/command.hpp"
#include "support/checks.hpp"
#include "support/format.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

using support::format_duration;
using support::format_size;

/// A command whose work takes long.
class LongCommand : public Command {
 public:
  using Command::Command;

 protected:
  void declare(Execution& execution) {
    options.duration("--checkpoint-every", "SECONDS", execution.checkpoint_every,
                     "The time between checkpoints (default 60)");
    options.duration("--time-limit", "SECONDS|HH:MM:SS", execution.time_limit, "Stop after this time, with status 75");
    options.size("--memory", execution.memory,
                 "Memory for each rank, such as 1.5G (default: its share of what is free)");
    options.integer("--threads", "N", execution.threads,
                    "Threads that share each unit of the compressed engine (default 1)");
    options.choice("--progress", {"auto", "bar", "lines", "none"}, progress_, "How progress shows on standard error");
    options.integer("--stop-after-polls", "N", polls_, "For tests: a stop that does not depend on the clock")
        ->group("");
  }

  void prepare(Execution& execution, Context& context) const {
    execution.communicator = context.world;
    context.console.show_progress(progress_);
    context.console.stop_after(polls_);
  }

 private:
  std::string progress_ = "auto";
  std::optional<int> polls_;
};

/// The model and the options that `run` and `plan` share.
class ModelCommand : public LongCommand {
 protected:
  ModelCommand(CLI::App& program, const std::string& name, const std::string& summary)
      : LongCommand(program, name, summary) {
    auto engines = engine_names();
    engines.insert(engines.begin(), "auto");
    options.text("MODEL", "", model_, "A model file, a result to extend, or the name of a shipped one");
    options.integer("--order", "N", run_.order, "The highest power of beta (default: the file's)");
    options.parsed(
        "--field-order", "K|all", [this](const std::string& text) { take_field_order(text); },
        "The highest power of the field in ln Z (default: the file's, or 2)");
    options.flag("--correlations", correlations_, "Add the correlation and the response of every pair of sites");
    options.flag("--no-correlations", no_correlations_, "Leave them out, whatever the model asks for");
    options.integer("--response-order", "N", run_.response_order,
                    "End the pairs' responses here, since they cost more");
    options.parsed(
        "--axes", "z,x,y", [this](const std::string& text) { take_axes(text); },
        "The axes of chi and the correlations (default: the file's, or all that symmetry leaves distinct)");
    options.integer("--chi-order", "N", run_.chi_order,
                    "End chi and the other terms of the field here, and take only ln Z to --order");
    options.flag("--at-values", run_.at_values,
                 "Fix the couplings' ratios at the file's [values], which leaves one variable");
    options.text("--output", "FILE", run_.output, "The result (default: the model's name with .h5, in this folder)");
    options.choice("--engine", engines, run_.engine, "The engine");
    options.choice("--limit", {"auto", "ring", "linked"}, run_.limit, "How the infinite lattice is reached");
    options.integer("--max-bonds", "B", run_.max_bonds, "The most bonds in an open cluster of --limit linked");
    options.integer("--split", "V", run_.split,
                    "The most sites in a cluster of the graphs engine (default: the cheapest)");
    options.choice("--amplitudes", {"auto", "flint"}, run_.amplitudes,
                   "flint keeps the hashed engine's amplitudes out of machine words");
    options.text("--checkpoint", "DIR", run_.execution.checkpoint,
                 "Where work is saved (default: the output's name with .checkpoint)");
    options.parsed(
        "--shard", "I/N", [this](const std::string& text) { take_shard(text); },
        "Compute share I of N, from 0, as one task of a job array");
    options.text("--merge", "DIR", merge_, "Take over the finished units of another checkpoint");
    options.flag("--force", run_.force, "Replace an existing result");
    declare(run_.execution);
  }

  std::string model_;
  std::vector<std::string> merge_;
  RunOptions run_;

  Model load(Context& context, MPI_Comm communicator) {
    if (correlations_ || no_correlations_) run_.correlations = !no_correlations_;
    return context.catalogue.model(model_, communicator);
  }

 private:
  void take_field_order(const std::string& text) {
    run_.all_fields = support::lower(text) == "all";
    run_.field_order = run_.all_fields ? std::nullopt : std::optional(parse_integer(text, "--field-order"));
  }

  void take_axes(const std::string& text) {
    run_.axes.clear();
    for (const auto name : support::split(text, ',')) {
      const std::string letter = support::lower(std::string(support::trim(name)));
      support::check_choice(letter, {"x", "y", "z"}, "axes");
      run_.axes.push_back(axis_named(letter));
    }
  }

  void take_shard(const std::string& text) {
    const auto parts = support::split(text, '/');
    if (parts.size() != 2) throw InputError("--shard: write the share and the number of shares, like 0/8");
    run_.shard = {parse_integer(parts[0], "--shard"), parse_integer(parts[1], "--shard")};
  }

  bool correlations_ = false;
  bool no_correlations_ = false;
};

class RunCommand : public ModelCommand {
 public:
  explicit RunCommand(CLI::App& program) : ModelCommand(program, "run", "Compute the series of a model") {}
  [[nodiscard]] bool is_parallel() const override { return true; }

  void run(Context& context) override {
    prepare(run_.execution, context);
    const Model model = load(context, context.world);
    if (run_.output.empty()) run_.output = default_output();
    run_.merge.assign(merge_.begin(), merge_.end());
    run_.command = context.command_line;
    expand(model, run_, context.console);
  }

 private:
  /// A result that is extended stays as it is.
  [[nodiscard]] std::string default_output() const {
    const std::filesystem::path given(model_);
    const bool extends = given.extension() == ".h5" && run_.order;
    return given.stem().string() + (extends ? fmt::format("_order{}", *run_.order) : "") + ".h5";
  }
};

class PlanCommand : public ModelCommand {
 public:
  explicit PlanCommand(CLI::App& program)
      : ModelCommand(program, "plan", "Predict the engine, time, memory and disk of a run") {
    options.integer("--ranks", "N", ranks_, "The number of MPI ranks to plan for (default 1)");
  }

  void run(Context& context) override {
    const Model model = load(context, MPI_COMM_NULL);
    const Plan found = plan(model, run_, ranks_, context.console);
    const auto neighbours = model.neighbours();
    const auto spins = model.spins();
    for (std::size_t site = 0; site < spins.size(); ++site) {
      fmt::print("site {} (spin {}) has {} neighbours: {}\n", site, spins[site], neighbours[site].size(),
                 fmt::join(neighbours[site], "; "));
    }
    for (std::size_t c = 0; const auto& lengths : model.lengths()) {
      if (const auto& name = model.couplings()[c++]; !lengths.empty())
        fmt::print("coupling {} has the length {}\n", name, lengths);
    }
    if (!found.size.empty()) {
      fmt::print("dimension: {}\n", model.dimension());
      fmt::print("order: {}\nfield order: {}\nengine: {}\nlimit: {}\nsize: {}\n", found.order, found.field_order,
                 found.engine, found.limit, found.size);
      fmt::print("core-hours: {:.3g}\nranks: {}\nwall time: {}\nmemory per rank: {}\ndisk: {}\n",
                 found.core_seconds / 3600, ranks_, format_duration(found.wall_seconds),
                 format_size(found.bytes_per_rank), format_size(found.disk_bytes));
    }
    if (!found.refusal.empty()) throw InputError(found.refusal);
    const auto [ranks, bytes_per_thread, minutes] = found.allocation;
    fmt::print("#SBATCH --ntasks={}\n#SBATCH --cpus-per-task={}\n", ranks, run_.execution.threads);
    fmt::print("#SBATCH --mem-per-cpu={:.0f}M\n#SBATCH --time={:02}:{:02}:00\n", bytes_per_thread / 0x1p20,
               minutes / 60, minutes % 60);
    if (run_.shard) fmt::print("#SBATCH --array=0-{}\n", run_.shard->count - 1);
  }

 private:
  int ranks_ = 1;
};

class StatusCommand : public Command {
 public:
  explicit StatusCommand(CLI::App& program) : Command(program, "status", "Say how far a checkpointed run is") {
    options.text("DIR", "", directory_, "The run's checkpoint directory");
    options.flag("--mark", mark_only_,
                 "Print only a word that changes whenever work is saved, and nothing before that");
  }

  void run(Context& context) override {
    const CheckpointStatus found = status(directory_, context.console);
    if (mark_only_) return fmt::print("{}", found.records == 0 ? "" : fmt::format("{:016x}\n", found.mark));
    fmt::print("work: {}\n", found.work);
    for (const auto& [shard, state, progress, silence] : found.jobs) {
      const std::string label = shard ? fmt::format("shard {} ", *shard) : "";
      fmt::print("{}state: {} (last heard {} ago)\n", label, state, format_duration(silence));
      fmt::print("{}progress: {:.1f}%, {}\n", label, 100 * progress.fraction, progress.stage);
      if (progress.seconds_left >= 0)
        fmt::print("{}time left: about {}\n", label, format_duration(progress.seconds_left));
    }
    fmt::print("core-hours: {:.3g}\nrecords: {} ({})\nmark: {:016x}\n", found.core_seconds / 3600, found.records,
               format_size(found.bytes), found.mark);
  }

 private:
  std::string directory_;
  bool mark_only_ = false;
};

class VerifyCommand : public LongCommand {
 public:
  explicit VerifyCommand(CLI::App& program)
      : LongCommand(program, "verify", "Check a result by calculations that did not produce it") {
    options.text("SERIES", "", series_, series_help);
    options.integer("--seed", "N", verify_.seed, "Selects the fresh primes and points (default: at random)");
    options.text("--checkpoint", "DIR", verify_.execution.checkpoint,
                 "Save the work here, so that the same command goes on after a stop");
    options.flag("--full", verify_.full, "Recompute a lattice's series to its full order, however long that takes");
    options.flag("--record", record_, "Note in the file which checks it has passed");
    declare(verify_.execution);
  }
  [[nodiscard]] bool is_parallel() const override { return true; }

  void run(Context& context) override {
    prepare(verify_.execution, context);
    const Result result = context.catalogue.load_for_verify(series_, context.world);
    if (record_ && !std::filesystem::is_regular_file(series_)) {
      InputError error({series_}, "--record needs a file; save the series with 'htseries export --format archive'");
      error.on_all_ranks = true;
      throw InputError(error);
    }
    const Result checked = verify(result, verify_, context.console);
    if (record_ && context.is_root) checked.save_checks();
  }

 private:
  std::string series_;
  VerifyOptions verify_;
  bool record_ = false;
};

}  // namespace

void add_run_commands(CLI::App& program, Commands& commands) {
  commands.push_back(std::make_unique<RunCommand>(program));
  commands.push_back(std::make_unique<PlanCommand>(program));
  commands.push_back(std::make_unique<StatusCommand>(program));
  commands.push_back(std::make_unique<VerifyCommand>(program));
}

}  // namespace htseries::app

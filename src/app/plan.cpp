#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "app/request.hpp"
#include "support/files.hpp"
#include "support/units.hpp"

namespace htseries::app {
namespace {

void print_neighbours(const Model& model) {
  for (int site = 0; site < model.sites(); ++site) {
    std::vector<std::string> neighbours;
    const auto add = [&](int other, const model::Offset& offset, const model::Bond& bond) {
      const auto cell = fmt::format(" [{}]", fmt::join(offset.begin(), offset.begin() + model.dimension, ","));
      neighbours.push_back(fmt::format("{}{} by {}{}", other, model.dimension > 0 ? cell : "",
                                       bond.factor == 1 ? "" : bond.factor.text() + " ",
                                       model.couplings[bond.coupling]));
    };
    for (const auto& bond : model.bonds) {
      if (bond.from == site) add(bond.to, bond.offset, bond);
      if (bond.to == site) add(bond.from, model::operator-(bond.offset), bond);
    }
    fmt::print("site {} (spin {}) has {} neighbours: {}\n", site, model::spin_text(model.twice_spins[site]),
               neighbours.size(), fmt::join(neighbours, "; "));
  }
}

/// With room for the estimate's own error. A longer run is cut into days, or at its time limit, and requeues itself.
void print_sbatch_lines(const driver::Request& request, const driver::Plan& plan, double time_limit) {
  const double seconds = std::min(2 * plan.wall_seconds, std::isinf(time_limit) ? 86400 - 600.0 : time_limit);
  const auto minutes = static_cast<int>(std::ceil(seconds / 60)) + 10;
  const int threads = request.resources.threads;
  fmt::print("#SBATCH --ntasks={}\n",
             std::min<long>(request.resources.ranks, std::lround(std::min(plan.estimate.useful_ranks, 1e9))));
  fmt::print("#SBATCH --cpus-per-task={}\n", threads);
  fmt::print("#SBATCH --mem-per-cpu={:.0f}M\n", 100 + 1.4 * plan.estimate.bytes_per_rank / threads / (1 << 20));
  fmt::print("#SBATCH --time={:02}:{:02}:00\n", minutes / 60, minutes % 60);
}

support::Status plan(const Arguments& arguments) {
  const std::string text = support::read_text_file(find_model(arguments.text("MODEL")), config::max_file_size);
  driver::Request request = request_from(arguments, text, parallel::Communicator());
  const double time_limit = pace_from(arguments).time_limit;
  request.resources.ranks = arguments.integer("--ranks", 1, 1'000'000).value_or(1);
  const auto shard = shard_from(arguments);
  const driver::Plan plan = shard ? driver::plan_shares(request, shard->count) : driver::make_plan(request);
  const engine::Estimate& cost = plan.estimate;
  print_neighbours(request.model);
  if (cost.obstacle.empty()) {
    fmt::print("order: {}\nfield order: {}\nengine: {}\nlimit: {}\nsize: {}\n", request.orders.beta,
               request.orders.field, plan.engine, plan.limit, cost.size);
    fmt::print("core-hours: {:.3g}\nranks: {}\nwall time: {}\nmemory per rank: {}\ndisk: {}\n",
               cost.core_seconds / 3600, request.resources.ranks, support::format_duration(plan.wall_seconds),
               support::format_size(cost.bytes_per_rank), support::format_size(cost.disk_bytes));
  }
  if (!plan.refusal.empty()) throw InputError(plan.refusal);
  print_sbatch_lines(request, plan, time_limit);
  if (shard) fmt::print("#SBATCH --array=0-{}\n", shard->count - 1);
  return support::done;
}

}  // namespace

Command plan_command() {
  return {"plan", "Predict the engine, time, memory and disk of a run",
          run_options() + Options{{"--ranks", "N", "The number of MPI ranks to plan for (default 1)"}}, plan};
}

}  // namespace htseries::app

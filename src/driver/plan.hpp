#pragma once

#include "driver/engines.hpp"
#include "driver/parts.hpp"

namespace htseries::driver {

/// What to compute, and how. What is empty is left to the plan.
struct Request {
  /// As the engines take it.
  SpinModel model;
  /// One engine does them all.
  std::vector<Part> parts;
  std::optional<std::string> engine{};
  std::optional<engine::Limit> limit{};
  std::optional<int> max_bonds{};
  engine::Resources resources{};

  /// The number of jobs, each with these resources, among which the units are shared; 0 for a run that is not shared.
  int shares = 0;
  /// Work that has begun is not refused for its length, or for the scatter of the estimates.
  bool resumes = false;
  std::shared_ptr<const engine::KnownSeries> known{};

  /// The highest of its parts.
  [[nodiscard]] int order() const;
};

/// The request on the model in its true dimension, if that is lower than the length of its offsets. A chain that is
/// asked for by a limit stays one, and pairs keep their cells.
std::optional<Request> in_lower_dimension(Request request);

/// An engine, and what it would cost.
struct Choice {
  std::shared_ptr<const engine::Engine> engine;
  engine::Estimate estimate;
  /// On the request's ranks.
  double wall_seconds = 0;
  /// Why the request is out of reach, and what to do; empty if it is not.
  std::string refusal{};
  /// Of each part, in core-seconds.
  std::vector<double> part_seconds{};
};

/// The engines that may serve the request, the likeliest first. Throws InputError if its choices are at odds.
Engines candidates_for(const Request& request);

Choice choose_engine(const Request& request, Observer& observer);

/// "ring", "linked" or "infinite"; for a molecule, "finite".
std::string limit_name(engine::Limit limit, const SpinModel& model);

/// With room for the estimate's own error.
Plan::Allocation allocation_for(const Request& request, const Choice& choice, double time_limit);

}  // namespace htseries::driver

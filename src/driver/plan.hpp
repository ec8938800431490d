#pragma once

#include "engine/engine.hpp"

namespace htseries::driver {

/// What to compute, and how. "auto" leaves a choice to the plan.
struct Request {
  Model model;
  Orders orders;
  std::string engine = "auto";
  std::string limit = "auto";
  std::optional<int> max_bonds{};
  engine::Resources resources{};

  /// Bytes for each rank.
  double memory = 0;
  /// Work that has begun is not refused for its length, or for the scatter of the estimates.
  bool resumes = false;
};

struct Plan {
  std::string engine;

  /// "ring", "linked", "infinite" or "finite".
  std::string limit;
  engine::Estimate estimate;

  /// On the request's ranks.
  double wall_seconds = 0;

  /// Why the request is out of reach, and what to do; empty if it is not.
  std::string refusal{};
};

/// Chooses the engine and predicts the cost. Throws InputError if the choices do not fit the model.
Plan make_plan(const Request& request);

/// The same for a run whose units are spread over so many jobs, each with the request's ranks.
Plan plan_shares(Request request, int shares);

/// The version of nauty, whose labels the graph engine's checkpoints hold.
std::string nauty_version();

/// The cumulants per site, on rank 0, by the plan's engine and limit. Collective.
Cumulants compute(const Request& request, const Plan& plan, engine::Run& run);

}  // namespace htseries::driver

#pragma once

#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// The processor time of both halves on this machine. The planner's counts give only ratios here: each half is run on
/// the same lattice at as large a size as trials afford, and its time is scaled by the counts of the two sizes.
double timed_seconds(const Patch& patch, const Points& points, const Scheme& scheme, const Resources& resources,
                     Observer& observer);

}  // namespace htseries::engine::graphs

#pragma once

#include "engine/graphs/points.hpp"

namespace htseries::engine::graphs {

/// Joins the terms beyond the split to the clusters' series.
void add_large_terms(const ExactSums& large, const SpinModel& model, const Patch& patch, int order, SlotSeries& series);

/// From the sums of both halves: adds the free spins, and inverts the inverse susceptibility.
CumulantTable cumulants_per_site(SlotSeries series, const SpinModel& model, const Patch& patch, const Scheme& scheme);

}  // namespace htseries::engine::graphs

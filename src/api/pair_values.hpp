#pragma once

#include "api/pairs_at_point.hpp"
#include "htseries/structure.hpp"

namespace htseries::api {

/// The temperature at which a model of three dimensions may order, with two errors; 0 if none is found.
double highest_ordered(const PairsAtPoint& pairs, Observer& observer);

/// Gives each curve the values of the sum with its weight, and its notes: from a molecule's spectrum or from the
/// series, as the options say. The curves must have their quantity and their temperatures.
void fill_pair_values(Structure& table, const PairsAtPoint& pairs, const std::vector<correlations::Weight>& weights,
                      const CurveOptions& options, Observer& observer);

}  // namespace htseries::api

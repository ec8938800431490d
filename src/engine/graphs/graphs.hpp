#pragma once

#include "engine/engine.hpp"

/// The linked-cluster expansion over the graphs of a lattice. It takes any model.
namespace htseries::engine::graphs {

/// Sums over the orderings of this many bonds of spin 1/2 still fit 128 bits.
constexpr int max_order = 24;

Cumulants expand(const Model& model, const Orders& orders, Run& run);
Estimate estimate(const Model& model, const Orders& orders, const Resources& resources);

/// Checkpoints name graphs by nauty's labels, which may change with its version.
std::string nauty_version();

}  // namespace htseries::engine::graphs

#pragma once

#include "engine/engine.hpp"

/// The linked-cluster expansion over the graphs of a lattice. It takes any model.
namespace htseries::engine::graphs {

Cumulants expand(const Model& model, const Orders& orders, Run& run);
Estimate estimate(const Model& model, const Orders& orders, const Resources& resources);

/// Checkpoints name graphs by nauty's labels, which may change with its version.
std::string nauty_version();

}  // namespace htseries::engine::graphs

#pragma once

#include "engine/engine.hpp"

/// The moment algorithm of Buehler, Elstner and Uhrig, Eur. Phys. J. B 16, 475 (2000): H^m applied to the product of
/// singlets on doubled sites, with the basis states spread over the ranks by hash. It takes any model.
namespace htseries::engine::hashed {

Cumulants expand(const Model& model, const Orders& orders, Run& run);
Estimate estimate(const Model& model, const Orders& orders, const Resources& resources);

}  // namespace htseries::engine::hashed

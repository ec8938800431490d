#pragma once

#include <string>

#include "htseries/model.hpp"

#pragma GCC visibility push(default)
namespace htseries {

/// Whether this one of the model's couplings(), in any case of letters, is a site's g, and so takes no unit of energy.
bool is_named_g(const Model& model, const std::string& name);

}  // namespace htseries
#pragma GCC visibility pop

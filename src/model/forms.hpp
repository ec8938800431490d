#pragma once

#include <optional>

#include "model/interaction.hpp"

// The operators that a model file names. Nothing is returned for an unknown name.
namespace htseries::model {

std::optional<LocalOperator> bond_form(const std::string& name, int twice_spin_from, int twice_spin_to);
std::optional<LocalOperator> onsite_form(const std::string& name, int twice_spin);

/// P + P^-1, with P the cyclic permutation of four equal spins.
LocalOperator ring_exchange(int twice_spin);

/// Whether the name is like "xy".
bool is_two_axes(const std::string& name);

}  // namespace htseries::model

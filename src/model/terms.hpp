#pragma once

#include "model/model.hpp"

// Between the entries of a model file and a model's terms.
namespace htseries::model {

/// Sets the dimension, and adds the bonds, the single-ion terms and the rings, in this order. The model must have its
/// spins. Throws InputError at the first fault.
void add_terms(const config::ModelFile& file, SpinModel& model);

/// The reverse, for one term that came from a file.
void add_entry(config::ModelFile& file, const Interaction& term, const SpinModel& model);

/// Equal for terms with the same sites, form and coupling, in whichever direction they are written.
Interaction written_key(const Interaction& term);

/// The number of the variable with this name, which is added if it is new.
int coupling_index(const std::string& name, const Location& location, std::vector<std::string>& couplings);

/// Also takes a decimal comma, unless it could separate thousands.
std::optional<Rational> parse_exact(const std::string& text);

}  // namespace htseries::model

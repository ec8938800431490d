#pragma once

#include "model/lattice.hpp"

// H whatever way it was written. Terms that are written apart may add up to a more symmetric one.
namespace htseries::model {

/// A product in H: its coupling, and its tensors other than 1 on their sites, in the order of normal_form().
using Product = std::pair<int, std::vector<std::pair<Site, Tensor>>>;
using Products = std::map<Product, ComplexRational>;

Products products_of(const SpinModel& model);

/// Whether moving the sites of `from` gives `to`.
bool maps_onto(const Products& from, const Symmetry& move, const Products& to);

struct PureTerms {
  /// Each term is traceless on each of its sites, and is the only one of its coupling on those sites. One that is a
  /// multiple of A . B is heisenberg_exchange(). There may be none.
  SpinModel model;
  /// The rest of H, a constant, per site.
  Polynomial mean;
};

PureTerms pure_terms(const SpinModel& model);

}  // namespace htseries::model

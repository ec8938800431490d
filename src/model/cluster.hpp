#pragma once

#include "model/lattice.hpp"

namespace htseries::model {

/// A finite piece of a lattice, and a group of permutations of its sites that leave it as it is.
struct Cluster {
  Model molecule;
  std::vector<std::vector<int>> permutations;
};

/// The cells with coordinates from 0 to length - 1, the first axis running fastest.
std::vector<Offset> cells_of_box(int dimension, int length);

/// `length` cells along each axis, with periodic boundaries. A molecule is its own torus.
Cluster torus(const Model& model, int length);

/// The first `cells` cells of a chain as a molecule, with the bonds that lie within them.
Model open_chain(const Model& chain, int cells);

/// The same lattice with a unit cell twice as long along the first axis.
Model doubled_cell(const Model& model);

/// Whether this is the spin-1/2 chain with one bond for each distance from 1 to `range`, and no others.
bool is_spin_half_chain(const Model& model, int range);

}  // namespace htseries::model

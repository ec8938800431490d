#include "model/cluster.hpp"

#include <algorithm>
#include <set>

namespace htseries::model {

std::vector<Offset> cells_of_box(int dimension, int length) {
  std::vector<Offset> cells(1);
  for (int axis = 0; axis < dimension; ++axis) {
    const std::size_t count = cells.size();
    for (std::size_t i = count; i < count * length; ++i) {
      cells.push_back(cells[i - count]);
      ++cells.back()[axis];
    }
  }
  return cells;
}

Cluster torus(const SpinModel& model, int length) {
  const auto cells = cells_of_box(model.dimension, length);
  const auto number = [&](int index, const Offset& cell) {
    int code = 0;
    for (int axis = model.dimension; axis-- > 0;) code = code * length + (cell[axis] % length + length) % length;
    return code * model.sites() + index;
  };

  Cluster cluster;
  cluster.molecule.couplings = model.couplings;
  for (const Offset& cell : cells) {
    auto& spins = cluster.molecule.twice_spins;
    spins.insert(spins.end(), model.twice_spins.begin(), model.twice_spins.end());
    for (Interaction term : model.interactions) {
      if (term.factor.is_zero()) continue;
      for (Site& site : term.sites) site = {number(site.index, cell + site.cell), {}};
      require(std::set(term.sites.begin(), term.sites.end()).size() == term.sites.size(),
              "a torus is longer than its terms");
      cluster.molecule.interactions.push_back(std::move(term));
    }
  }
  std::set<std::vector<int>> permutations;
  for (const Symmetry& symmetry : symmetries_of(model)) {
    for (const Offset& shift : cells) {
      std::vector<int> permutation;
      for (int site = 0; site < cluster.molecule.sites(); ++site) {
        const Site image = symmetry({site % model.sites(), cells[site / model.sites()]});
        permutation.push_back(number(image.index, image.cell + shift));
      }
      permutations.insert(std::move(permutation));
    }
  }
  cluster.permutations.assign(permutations.begin(), permutations.end());
  return cluster;
}

SpinModel open_chain(const SpinModel& chain, int cells) {
  SpinModel molecule;
  molecule.couplings = chain.couplings;
  for (int cell = 0; cell < cells; ++cell) {
    molecule.twice_spins.insert(molecule.twice_spins.end(), chain.twice_spins.begin(), chain.twice_spins.end());
    for (Interaction term : chain.interactions) {
      bool inside = true;
      for (Site& site : term.sites) {
        const int own_cell = cell + site.cell[0];
        inside = inside && own_cell >= 0 && own_cell < cells;
        site = {own_cell * chain.sites() + site.index, {}};
      }
      if (inside) molecule.interactions.push_back(std::move(term));
    }
  }
  return molecule;
}

SpinModel doubled_cell(const SpinModel& model) {
  SpinModel doubled = model;
  doubled.twice_spins.insert(doubled.twice_spins.end(), model.twice_spins.begin(), model.twice_spins.end());
  doubled.g.insert(doubled.g.end(), model.g.begin(), model.g.end());
  doubled.interactions.clear();
  doubled.geometry = {};
  for (const int half : {0, 1}) {
    for (Interaction term : model.interactions) {
      for (Site& site : term.sites) {
        const int place = half + site.cell[0];
        site.index += (place & 1) * model.sites();
        site.cell[0] = place >> 1;
      }
      doubled.interactions.push_back(std::move(term));
    }
  }
  return doubled;
}

}  // namespace htseries::model

#include "model/geometry.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace htseries::model {

bool has_geometry(const SpinModel& model) {
  return (model.dimension == 0 || !model.geometry.vectors.empty()) &&
         (model.sites() == 1 || !model.geometry.positions.empty());
}

Cartesian cartesian(const SpinModel& model, const Cartesian& in_cells) {
  Cartesian point{};
  for (std::size_t axis = 0; axis < in_cells.size(); ++axis) {
    if (axis >= model.geometry.vectors.size()) {
      point[axis] += in_cells[axis];
      continue;
    }
    for (int i = 0; const double component : model.geometry.vectors[axis]) point[i++] += in_cells[axis] * component;
  }
  return point;
}

Cartesian place_of(const SpinModel& model, const Site& site) {
  Cartesian in_cells{1.0 * site.cell[0], 1.0 * site.cell[1], 1.0 * site.cell[2]};
  if (!model.geometry.positions.empty()) {
    for (int axis = 0; const double coordinate : model.geometry.positions[site.index]) in_cells[axis++] += coordinate;
  }
  return cartesian(model, in_cells);
}

double length_of(const SpinModel& model, const Interaction& term) {
  const Cartesian a = place_of(model, term.sites[0]);
  const Cartesian b = place_of(model, term.sites[1]);
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

std::string lengths_text(const SpinModel& model, int coupling) {
  std::set<double> lengths;
  for (const Interaction& term : model.interactions) {
    if (term.coupling == coupling && term.sites.size() == 2 && has_geometry(model))
      lengths.insert(length_of(model, term));
  }
  if (lengths.empty()) return "";
  const double least = *lengths.begin();
  const double most = *lengths.rbegin();
  return most - least < 5e-4 * most ? fmt::format("{:.4g}", least) : fmt::format("{:.4g} to {:.4g}", least, most);
}

std::vector<std::pair<Site, Site>> edges_of(const Interaction& term) {
  const std::size_t count = term.sites.size();
  std::vector<std::pair<Site, Site>> edges;
  for (std::size_t i = 0; i + (count > 2 ? 0 : 1) < count; ++i)
    edges.emplace_back(term.sites[i], term.sites[(i + 1) % count]);
  return edges;
}

}  // namespace htseries::model

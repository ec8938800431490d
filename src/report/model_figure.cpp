#include "report/model_figure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <numbers>
#include <set>

#include <numeric>
#include "model/cluster.hpp"
#include "model/geometry.hpp"
#include "model/lattice.hpp"
#include "support/text.hpp"

namespace htseries::report {
namespace {

using model::Cartesian;
using model::Offset;
using model::Site;
using Place = std::complex<double>;

constexpr std::size_t most_drawn_sites = 5000;

Cartesian unit_cross(const Cartesian& a, const Cartesian& b) {
  const Cartesian c{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  const double size = std::hypot(c[0], c[1], c[2]);
  return {c[0] / size, c[1] / size, c[2] / size};
}

class Projection {
 public:
  /// A lattice of three dimensions is seen by default from a direction that is none of symmetry, with z upwards. Others
  /// have their third axis slanted.
  Projection(const SpinModel& model, const std::optional<Cartesian>& view) : model_(model) {
    if (!view && model.dimension < 3) return;
    const Cartesian towards = view ? cartesian(model, *view) : Cartesian{0.37, -1, 0.29};
    const bool from_above = std::hypot(towards[0], towards[1]) < 0.1 * std::abs(towards[2]);
    right_ = unit_cross(from_above ? Cartesian{0, 1, 0} : Cartesian{0, 0, 1}, towards);
    up_ = unit_cross(towards, right_);
    towards_ = unit_cross(right_, up_);
    if (!std::isfinite(right_[0] + up_[0])) throw InputError("`view`: this is no direction; write it like 1,1,0");
  }

  [[nodiscard]] Place of(const Cartesian& point) const {
    return {point[0] * right_[0] + point[1] * right_[1] + point[2] * right_[2],
            point[0] * up_[0] + point[1] * up_[1] + point[2] * up_[2]};
  }

  [[nodiscard]] double depth(const Cartesian& point) const {
    return std::inner_product(point.begin(), point.end(), towards_.begin(), 0.0);
  }

  Place operator()(const Site& site) const {
    const Place place = of(place_of(model_, site));
    if (!model_.geometry.positions.empty() || model_.sites() == 1) return place;
    // Without positions the sites stand on a circle, turned so that no two are in line with the lattice.
    return place + std::polar(model_.dimension == 0 ? 1 : 0.28, 2 + 2 * std::numbers::pi * site.index / model_.sites());
  }

 private:
  const SpinModel& model_;
  Cartesian right_{1, 0, 0.38};
  Cartesian up_{0, 1, 0.27};
  Cartesian towards_{};
};

void add_line(Layer& layer, Place from, Place to, double bend = 0) {
  const int pieces = bend == 0 ? 1 : 16;
  for (int i = 0; i <= pieces; ++i) {
    const double t = 1.0 * i / pieces;
    const Place place = from + (to - from) * Place(t, bend * t * (1 - t));
    layer.marks.push_back({place.real(), place.imag()});
  }
  layer.marks.push_back({0, std::nan("")});
}

std::set<int> shown_couplings(const SpinModel& model, const std::vector<std::string>& names) {
  std::set<int> shown;
  for (int c = 0; c < model.exchanges() && names.empty(); ++c) shown.insert(c);
  for (const std::string& name : names) {
    const auto is_meant = [&](const auto& other) {
      return support::lower(other) == support::lower(support::trim(name));
    };
    const auto found = std::find_if(model.couplings.begin(), model.couplings.end(), is_meant);
    if (found == model.couplings.end()) {
      throw InputError(fmt::format("`show`: no coupling {}; this model has {}", support::in_quotes(name),
                                   fmt::join(model.couplings, ", ")));
    }
    shown.insert(static_cast<int>(found - model.couplings.begin()));
  }
  return shown;
}

class ModelDrawing {
 public:
  ModelDrawing(const SpinModel& model, const PlotOptions& options, const std::string& file)
      : model_(model), place_of_(model, options.view), length_(options.cells.value_or(default_length())) {
    if (length_ < 1) throw InputError("`cells`: give 1 or more");
    if (std::pow(length_, model.dimension) * model.sites() > most_drawn_sites) {
      throw InputError(
          {file}, fmt::format("more than {} sites would be drawn; lower `cells`, or let `plan()` list the neighbours",
                              most_drawn_sites));
    }
    for (const Offset& cell : model::cells_of_box(model.dimension, length_)) {
      for (int site = 0; site < model.sites(); ++site) inside_.insert({site, cell});
    }
    if (model.dimension == 3) add_outline();
    for (const int coupling : shown_couplings(model, options.show)) add_bonds(coupling);
    add_sites();
    add_labels();
  }

  Panel panel{.x_label = "", .y_label = "", .equal_axes = true, .bare = true, .key = key_beside};

 private:
  [[nodiscard]] int default_length() const {
    if (model_.dimension == 3) return model_.sites() == 1 ? 3 : model_.sites() <= 4 ? 2 : 1;
    return std::max(model::Lattice(model_).reach(1) + 1, std::array{1, 7, 4}[model_.dimension]);
  }

  void add_outline() {
    Layer& layer = panel.layers.emplace_back(Layer{Layer::Style::dashed_line, -1, "cell", {}});
    const auto corner = [&](int bits) {
      return place_of_.of(cartesian(model_, {1.0 * (bits & 1), 1.0 * (bits >> 1 & 1), 1.0 * (bits >> 2)}));
    };
    for (int bits = 0; bits < 8; ++bits) {
      for (int axis = 0; axis < 3; ++axis) {
        if ((bits >> axis & 1) == 0) add_line(layer, corner(bits), corner(bits | 1 << axis));
        const Place place = corner(1 << axis);
        if (bits == 0 && std::abs(place) > 1e-6) panel.labels.push_back({place.real(), place.imag(), {"abc"[axis]}});
      }
    }
  }

  /// Whether a site lies on the straight bond. Then the bond bends around it.
  [[nodiscard]] bool is_blocked(const Site& from, const Site& to) const {
    const auto depth = [&](const Site& site) {
      return place_of_.depth(place_of(model_, site)) - place_of_.depth(place_of(model_, from));
    };
    const Place start = place_of_(from);
    const Place step = place_of_(to) - start;
    return std::any_of(inside_.begin(), inside_.end(), [&](const Site& site) {
      const Place along = (place_of_(site) - start) / step;
      return along.real() > 0.02 && along.real() < 0.98 && std::abs(along.imag()) < 0.01 &&
             std::abs(depth(site) - along.real() * depth(to)) < 0.02 * std::abs(step);
    });
  }

  /// Each further coupling on a pair of sites bends a little more, to alternate sides.
  void add_bond(Layer& layer, const Site& from, const Site& to) {
    auto& earlier = drawn_[std::minmax(from, to)];
    if (!earlier.insert(layer.colour).second) return;
    const auto further = static_cast<int>(earlier.size()) - 1;
    const int steps = (further + 1) / 2;
    const double aside = 0.3 * steps * ((further % 2 == 0) == (from < to) ? 1 : -1);
    for (const Site& end : {from, to}) {
      if (!inside_.contains(end)) outside_.insert(end);
    }
    add_line(layer, place_of_(from), place_of_(to), (is_blocked(from, to) ? 0.8 : 0) + aside);
  }

  /// A term on one site is a circle around it.
  void add_loops(Layer& layer, int index) {
    for (const Site& site : inside_) {
      if (site.index != index || !drawn_[{site, site}].insert(layer.colour).second) continue;
      const double radius = 0.06 + 0.04 * static_cast<double>(drawn_[{site, site}].size());
      for (int degrees = 0; degrees <= 360; degrees += 20) {
        const Place place = place_of_(site) + std::polar(radius, degrees * std::numbers::pi / 180);
        layer.marks.push_back({place.real(), place.imag()});
      }
      layer.marks.push_back({0, std::nan("")});
    }
  }

  /// A bond that fits nowhere within the cells is drawn to the site beyond them, so that none is missed.
  void add_bonds(int coupling) {
    const std::string lengths = lengths_text(model_, coupling);
    Layer layer{Layer::Style::line, coupling, model_.couplings[coupling] + (lengths.empty() ? "" : ": " + lengths), {}};
    for (const model::Interaction& term : model_.interactions) {
      if (term.coupling != coupling) continue;
      if (term.sites.size() == 1) add_loops(layer, term.sites[0].index);
      for (const auto& [start, end] : edges_of(term)) {
        const Offset offset = model::operator-(end.cell, start.cell);
        const bool leaves = std::ranges::any_of(offset, [&](int step) { return std::abs(step) >= length_; });
        for (const Site& site : inside_) {
          const Site to{end.index, model::operator+(site.cell, offset)};
          const Site from{start.index, model::operator-(site.cell, offset)};
          if (site.index == start.index && (leaves || inside_.contains(to))) add_bond(layer, site, to);
          if (site.index == end.index && leaves) add_bond(layer, from, site);
        }
      }
    }
    panel.layers.push_back(std::move(layer));
  }

  void add_sites() {
    for (const auto* sites : {&outside_, &inside_}) {
      Layer& layer = panel.layers.emplace_back(
          Layer{sites == &inside_ ? Layer::Style::points : Layer::Style::open_points, -1, "", {}});
      for (const Site& site : *sites) layer.marks.push_back({place_of_(site).real(), place_of_(site).imag()});
    }
    std::set<double> xs;
    std::set<double> ys;
    for (const Layer& layer : panel.layers) {
      for (const Mark& mark : layer.marks) {
        if (std::isnan(mark.y)) continue;
        xs.insert(mark.x);
        ys.insert(mark.y);
      }
    }
    const double margin = 0.3 + 0.05 * std::max(*xs.rbegin() - *xs.begin(), *ys.rbegin() - *ys.begin());
    panel.x_range = {*xs.begin() - margin, *xs.rbegin() + margin};
    panel.y_range = {*ys.begin() - margin, *ys.rbegin() + margin};
  }

  void add_labels() {
    Offset middle{};
    std::fill_n(middle.begin(), model_.dimension, model_.dimension == 3 ? 0 : (length_ - 1) / 2);
    const auto& spins = model_.twice_spins;
    const auto& labels = model_.geometry.labels;
    const bool mixed = std::count(spins.begin(), spins.end(), spins[0]) != model_.sites();
    const bool named = !labels.empty() && model_.sites() <= 8;
    for (int site = 0; site < model_.sites(); ++site) {
      const Place place = place_of_({site, middle});
      panel.labels.push_back({place.real(), place.imag(),
                              std::to_string(site) + (named ? " " + labels[site] : "") +
                                  (mixed ? " (" + model::spin_text(spins[site]) + ")" : "")});
    }
  }

  const SpinModel& model_;
  Projection place_of_;
  /// In cells, along each axis.
  int length_;
  std::set<Site> inside_;
  std::set<Site> outside_;
  /// The couplings on each pair.
  std::map<std::pair<Site, Site>, std::set<int>> drawn_;
};

}  // namespace

Figure model_figure(const SpinModel& model, const PlotOptions& options, const std::string& file) {
  std::string title = std::filesystem::path(file).filename();
  if (std::count(model.twice_spins.begin(), model.twice_spins.end(), model.twice_spins[0]) == model.sites())
    title += ", spin " + model::spin_text(model.twice_spins[0]);
  if (options.view) title += fmt::format(", along [{}]", fmt::join(*options.view, " "));
  return {options.title.empty() ? title : options.title, {{ModelDrawing(model, options, file).panel}}};
}

}  // namespace htseries::report

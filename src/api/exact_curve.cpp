#include "api/exact_curve.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "analysis/continuation.hpp"
#include "api/series_at_point.hpp"
#include "model/connectivity.hpp"

namespace htseries::api {

std::optional<AnyMolecule> molecule_for(const SpinModel& model, const CurveOptions& options) {
  using analysis::DenseMolecule, analysis::Molecule;
  const std::string method = analysis::Method::parse(options.method).name;
  const bool is_asked = method == "exact";
  if (!is_asked && (method != "auto" || options.from_series_alone)) return std::nullopt;
  if (true_dimension(model) > 0) {
    if (is_asked) throw InputError("`method=exact` is for molecules, and this model is infinite; leave `method` out");
    return std::nullopt;
  }
  if (auto molecule = Molecule::of(model)) {
    if (molecule->largest_block() <= (is_asked ? Molecule::limit : Molecule::usual_limit)) return std::move(*molecule);
    if (!is_asked) return std::nullopt;
    throw InputError(fmt::format(
        "`method=exact` takes up to {} multiplets of one total spin, and this molecule has {:.4g}; leave `method` out",
        Molecule::limit, molecule->largest_block()));
  }
  if (DenseMolecule::count_states(model) > DenseMolecule::limit) {
    if (!is_asked) return std::nullopt;
    throw InputError(
        fmt::format("with a g for each site or other terms than Heisenberg exchange, `method=exact` takes up to {} "
                    "states; leave `method` out",
                    DenseMolecule::limit));
  }
  DenseMolecule molecule(model, depends_on_axis(options) ? options.series.axis : Axis::z);
  if (!is_asked && molecule.largest_matrix() > DenseMolecule::usual_limit) return std::nullopt;
  return molecule;
}

void fill_exactly(Curve& table, const AnyMolecule& molecule, const std::vector<double>& values,
                  const CurveOptions& options, Observer& observer) {
  const auto poll = [&] {
    if (observer.should_stop()) throw Stopped();
  };
  std::function<Value(double temperature, double field)> at;
  std::string levels = "spectrum";
  std::string doubt = "rounding";
  double ground_energy = 0;
  if (const auto* isotropic = std::get_if<analysis::Molecule>(&molecule)) {
    analysis::Spectrum spectrum = isotropic->spectrum(values);
    levels = fmt::format("{} multiplets", spectrum.multiplets());
    ground_energy = spectrum.ground_energy();
    at = [&, own = std::move(spectrum)](double temperature, double field) {
      return own.at(table.quantity, temperature, field);
    };
  } else {
    const auto& dense = std::get<analysis::DenseMolecule>(molecule);
    analysis::DenseCurves curves(dense, values, table.quantity, 1e-6, poll);
    if (dense.is_averaged() && is_in_field(options)) doubt = "the mean over the field's directions";
    ground_energy = curves.ground_energy();
    at = [own = std::move(curves)](double temperature, double field) mutable { return own.at(temperature, field); };
  }
  table.notes = {fmt::format("method: exact, from the molecule's {} and not from the series; the error is that of {}",
                             levels, doubt),
                 fmt::format("ground-state energy: {:.12g} per site", ground_energy)};
  if (options.ground_energy && std::abs(*options.ground_energy / ground_energy - 1) > 0.01) {
    observer.warn(
        fmt::format("`ground_energy` is far from the known {:.5g} per site; check the convention", ground_energy));
  }
  const auto fields = fields_of(options);
  // A spectrum serves all temperatures of its field.
  for (std::size_t j = 0; j < fields.size(); ++j) {
    for (std::size_t i = j; i < table.values.size(); i += fields.size()) {
      poll();
      table.values[i] = at(table.temperatures[i], fields[j]);
    }
  }
}

}  // namespace htseries::api

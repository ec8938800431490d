#include "htseries/crystal.hpp"

#include <fmt/format.h>

#include <set>

#include "crystal/cif.hpp"
#include "crystal/crystal_text.hpp"
#include "crystal/orbits.hpp"
#include "crystal/tb2j.hpp"
#include "model/connectivity.hpp"
#include "support/checks.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace htseries {
namespace {

using crystal::Chosen;
using crystal::Magnet;
using crystal::name_of_orbit;

/// A CIF file may hold its reflections too.
constexpr std::size_t max_crystal_file_size = 64 << 20;
constexpr int max_orbits = 1000;

/// From 0.
std::set<std::size_t> kept_orbits(const CrystalOptions& options) {
  std::set<std::size_t> kept;
  for (const std::string& name : options.keep) {
    const std::string typed = support::lower(support::trim(name));
    const double number = support::parse_double(typed.substr(typed.starts_with('j') ? 1 : 0)).value_or(0);
    if (number < 1 || number > max_orbits || number != std::floor(number))
      throw InputError(fmt::format("`keep`: {} names no orbit; write it like J1,J4", support::in_quotes(name)));
    kept.insert(static_cast<std::size_t>(number) - 1);
  }
  return kept;
}

void check_options(const CrystalOptions& options) {
  support::check_range(options.shells, 1, max_orbits, "shells");
  support::check_positive(options.cutoff, "cutoff");
  std::set<std::string> named;
  for (const auto& [name, value] : options.couplings) {
    if (!named.insert(support::lower(name)).second || support::trim(value).empty())
      throw InputError(fmt::format("`couplings`: {} needs one value; give it once, as in `couplings=J1=170K`",
                                   support::in_quotes(name)));
  }
  if (options.cutoff > 100) throw InputError("`cutoff` is in angstrom, and at most 100; give a smaller one");
  if (!(options.precision >= 1e-6 && options.precision <= 0.3))
    throw InputError("`precision` is in angstrom; give one from 1e-6 to 0.3");
  if (!(options.tolerance >= 0 && options.tolerance < 1))
    throw InputError("`tolerance` is a fraction below 1; write 0.01 for 1%");
}

std::pair<Magnet, Chosen> choose(const std::string& file, const CrystalOptions& options, Observer& observer) {
  check_options(options);
  const auto kept = kept_orbits(options);
  const std::string text = support::read_text_file(file, max_crystal_file_size);
  const bool from_tb2j = crystal::is_tb2j(text);
  if (options.anisotropic && !from_tb2j)
    throw InputError({file}, "`anisotropic` takes the terms of TB2J's file; leave it out for a CIF file");
  const crystal::Reach reach{kept.empty() ? options.shells : static_cast<int>(*kept.rbegin()) + 1, options.cutoff};
  Magnet magnet = from_tb2j
                      ? crystal::read_tb2j(text, file, options, observer)
                      : crystal::magnet_of(crystal::read_cif(text, file, options), reach, options, file, observer);
  Chosen chosen;
  for (std::size_t i = 0; i < magnet.orbits.size(); ++i) {
    if (static_cast<int>(i) < options.shells.value_or(magnet.orbits.size()) && (kept.empty() || kept.contains(i)) &&
        magnet.orbits[i].length <= options.cutoff.value_or(magnet.orbits[i].length) + 5e-5) {
      chosen.push_back(i);
    }
  }
  for (const std::size_t index : kept) {
    if (std::count(chosen.begin(), chosen.end(), index) == 0)
      throw InputError({file},
                       fmt::format("`keep`: {} lies beyond `shells`, `cutoff` or the file's bonds; look at `list`",
                                   name_of_orbit(index)));
  }
  if (chosen.empty())
    throw InputError({file}, "no bond is as short as `cutoff`; raise it, or look at `list` without it");
  for (const std::size_t index : chosen) {
    if (!magnet.orbits[index].warning.empty()) observer.warn(name_of_orbit(index) + " " + magnet.orbits[index].warning);
  }
  return {std::move(magnet), std::move(chosen)};
}

bool has_choice(const CrystalOptions& options) { return options.shells || options.cutoff || !options.keep.empty(); }

}  // namespace

std::string orbits_of_crystal(const std::filesystem::path& path, const CrystalOptions& options, Observer& observer) {
  CrystalOptions some = options;
  if (!has_choice(some)) some.shells = 12;
  const auto [magnet, chosen] = choose(path, some, observer);
  return orbit_table(magnet, chosen, path);
}

std::string model_of_crystal(const std::filesystem::path& path, const CrystalOptions& options, Observer& observer) {
  if (!has_choice(options)) {
    orbits_of_crystal(path, options, observer);  // a fault of the file comes first
    throw InputError("choose the bonds with `shells`, `cutoff` or `keep`; `list` shows them");
  }
  const auto [magnet, chosen] = choose(path, options, observer);
  std::size_t bonds = 0;
  for (const std::size_t index : chosen) bonds += magnet.orbits[index].pairs.size();
  if (chosen.size() > algebra::max_variables || bonds > model::max_bonds) {
    throw InputError(
        {path},
        fmt::format(
            "that makes {} couplings and {} bonds, and a model has at most {} and {}; lower `shells` or `cutoff`",
            chosen.size(), bonds, algebra::max_variables, model::max_bonds));
  }
  const std::size_t next = chosen.back() + 1;
  if (options.keep.empty() && next < magnet.orbits.size() &&
      magnet.orbits[next].length - magnet.orbits[next - 1].length < 0.01) {
    observer.warn(fmt::format("{} is left out, though at {:.4f} angstrom it is about as long as {}; `list` shows both",
                              name_of_orbit(next), magnet.orbits[next].length, name_of_orbit(next - 1)));
  }
  CrystalOptions isotropic = options;
  isotropic.anisotropic = false;
  config::ModelFile written = config::parse_model_file(model_text(magnet, chosen, isotropic, path), path);
  for (auto& value : written.values) value.location = {"`couplings`"};
  const SpinModel model = model::validate(written);
  observer.note(
      fmt::format("{} site(s) and {} coupling(s), which make {}", model.sites(), model.variables(),
                  std::array{"molecules", "chains", "planes", "a lattice of three dimensions"}[true_dimension(model)]));
  return model_text(magnet, chosen, options, path);
}

}  // namespace htseries

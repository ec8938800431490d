#include "model/model.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace htseries::model {

Model parse_model(const std::string& text, const std::string& name) {
  return validate(config::parse_model_file(text, name));
}

std::string spin_text(int twice_spin) { return Rational(twice_spin, 2).text(); }

std::string to_toml(const Model& model) {
  std::vector<std::string> spins;
  for (const int twice_spin : model.twice_spins) spins.push_back('"' + spin_text(twice_spin) + '"');
  std::string text = fmt::format("[model]\nspins = [{}]\nbonds = [\n", fmt::join(spins, ", "));
  for (const Bond& bond : model.bonds) {
    text += fmt::format("  {{ from = {}, to = {}", bond.from, bond.to);
    if (model.dimension > 0) {
      text +=
          fmt::format(", offset = [{}]", fmt::join(bond.offset.begin(), bond.offset.begin() + model.dimension, ", "));
    }
    text += fmt::format(", coupling = \"{}\"", model.couplings[bond.coupling]);
    if (bond.factor != 1) text += fmt::format(", factor = \"{}\"", bond.factor.text());
    text += " },\n";
  }
  return text + "]\n";
}

Word fingerprint(const Model& model) {
  std::vector<std::string> bonds;
  for (const Bond& bond : model.bonds) {
    const auto [from, to, offset] =
        std::max(std::tuple(bond.from, bond.to, bond.offset), std::tuple(bond.to, bond.from, -bond.offset));
    bonds.push_back(fmt::format("{} {} {} {} {}", from, to, fmt::join(offset, " "), bond.coupling, bond.factor.text()));
  }
  std::sort(bonds.begin(), bonds.end());
  return support::checksum(fmt::format("{};{};{};{}", model.dimension, fmt::join(model.twice_spins, ","),
                                       fmt::join(model.couplings, ","), fmt::join(bonds, ",")));
}

Integer factor_denominator(const Model& model) {
  Integer common = 1;
  for (const Bond& bond : model.bonds) common = lcm(common, bond.factor.denominator());
  return common;
}

}  // namespace htseries::model

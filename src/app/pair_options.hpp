#pragma once

#include "app/options.hpp"

namespace htseries::app {

/// The options of eval and plot that say where the pairs are summed.
class PairOptions {
 public:
  void declare(Options& options);

  /// Whether the command is about pairs: by its quantity, or since one of these was given.
  [[nodiscard]] bool are_meant(Quantity quantity) const;
  [[nodiscard]] StructureOptions with(const CurveOptions& curve) const;

 private:
  StructureOptions where_;
  std::vector<std::string> waves_;
  std::vector<std::string> pairs_;
};

/// Such as "1/2,0.3".
WaveVector parse_wave_vector(std::string_view text, const std::string& option);

}  // namespace htseries::app

#pragma once

#include "measurement/conversion.hpp"
#include "measurement/sweeps.hpp"

namespace htseries::measurement {

/// What the user adds to a file. It wins over what the file says.
struct ReadOptions {
  Sample sample{};
  /// In mg.
  std::optional<double> mass_error{};
  /// In Oe.
  std::optional<double> field{};
  /// The temperature, the signal, and perhaps the field and the error; by name, or by number from 1.
  std::vector<std::string> columns{};
  std::string unit{};
  std::string sweep{};
  std::string sheet{};
  char decimal = 0;
  /// Taken away from chi, in cm^3/mol. A diamagnet's is negative.
  double diamagnetism = 0;
  /// The empty holder: a file, or its moment over the field in emu/Oe.
  std::string holder{};
  /// Leaves the values in the file's unit.
  bool raw = false;
  /// Refuses what no single curve against the temperature can describe.
  bool for_fit = false;
  /// The field and the unit serve only where the file has none, as for a holder's.
  bool only_missing = false;
};

/// chi in cm^3/mol or C in J/(mol K), per mole of formula units, against T in K and the field in Oe.
struct Measurement {
  std::string file;
  bool is_heat = false;
  bool from_instrument = false;
  std::vector<Point> points;
  /// Relative; 0 if it is unknown or does not matter.
  double mass_error = 0;
  /// How the file was understood, and what became of each row.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

Measurement read_measurement(const std::string& path, const ReadOptions& options);
Measurement parse_measurement(std::string bytes, const std::string& file, const ReadOptions& options);

/// The first column of a table, with the first of these columns that it has. Failing that, the second
/// serves, unless there are more with names. No unit matters.
std::vector<std::pair<double, double>> read_pairs(const std::string& path, const std::vector<std::string>& names = {});

}  // namespace htseries::measurement

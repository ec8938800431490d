#include "app/data_request.hpp"

#include "support/log.hpp"
#include "support/text.hpp"

namespace htseries::app {

Options data_options() {
  return {{"--mass", "MG", "The sample's mass (default: the header's)"},
          {"--mass-error", "MG", "Its uncertainty (default: the header's, if any)"},
          {"--molar-mass", "G_PER_MOL", "The mass of a mole of formula units (default: the header's)"},
          {"--columns", "T,VALUE", "Names, or numbers from 1; T,VALUE,FIELD,ERROR names two more"},
          {"--unit", "UNIT", "The unit of the values, such as emu/g, cm^3/mol or R"},
          {"--field", "OE", "The field, where the file does not give it"},
          {"--sweep", "LIST", "Numbers from 1, or warming, cooling, zfc, fc, all (default: all but M(H))"},
          {"--sheet", "SHEET", "The name or the number of a workbook's sheet"},
          {"--decimal", "point|comma", "The decimal mark, where the numbers do not show it"},
          {"--diamagnetism", "CM3_PER_MOL", "A constant to subtract from chi; a diamagnet's is negative"},
          {"--holder", "FILE|EMU_PER_OE", "The empty holder's signal, to subtract"}};
}

measurement::Measurement read_data(const Arguments& arguments, bool for_fit) {
  const std::string decimal = arguments.text("--decimal");
  measurement::ReadOptions options{.sample = {arguments.positive("--mass"), arguments.positive("--molar-mass")},
                                   .mass_error = arguments.number("--mass-error"),
                                   .field = arguments.number("--field"),
                                   .unit = arguments.text("--unit"),
                                   .sweep = arguments.text("--sweep"),
                                   .sheet = arguments.text("--sheet"),
                                   .decimal = decimal.empty()      ? '\0'
                                              : decimal == "point" ? '.'
                                                                   : ',',
                                   .diamagnetism = arguments.number("--diamagnetism").value_or(0),
                                   .holder = arguments.text("--holder"),
                                   .raw = arguments.has("--raw"),
                                   .for_fit = for_fit};
  if (options.mass_error.value_or(0) < 0) throw InputError("--mass-error cannot be negative; give it in mg");
  if (options.raw && (options.diamagnetism != 0 || !options.holder.empty()))
    throw InputError("--raw subtracts nothing; leave out one of the options");
  if (arguments.has("--columns")) {
    const std::string list = arguments.text("--columns");
    for (const auto name : support::split(list, ',')) options.columns.emplace_back(support::trim(name));
    if (options.columns.size() < 2 || options.columns.size() > 4) {
      throw InputError("--columns takes two to four columns; write T,VALUE, by name or by number from 1");
    }
  }
  auto data = measurement::read_measurement(arguments.text("DATA"), options);
  if (options.diamagnetism > 0)
    data.warnings.emplace_back("--diamagnetism is positive, but a diamagnet's chi is negative");
  for (const auto& warning : data.warnings) support::warn(warning);
  return data;
}

}  // namespace htseries::app

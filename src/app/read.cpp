#include <fmt/format.h>

#include "app/data_request.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

support::Status read(const Arguments& arguments) {
  const auto data = read_data(arguments, /*for_fit=*/false);
  const char* value = arguments.has("--raw") ? "the value in the file's unit"
                      : data.is_heat         ? "C in J/(mol K), per mole of formula units"
                                             : "chi in cm^3/mol, per mole of formula units";
  fmt::print("# {}: T in K, the field in Oe, and {}\n", support::one_line(data.file), value);
  for (const auto& note : data.notes) fmt::print("# {}\n", support::one_line(note));
  fmt::print("T\tvalue\terror\tfield\tsweep\tline\n");
  for (const auto& [temperature, number, error, field, line, sweep, cooling] : data.points) {
    fmt::print("{:.10g}\t{:.10g}\t{:.4g}\t{:.8g}\t{}\t{}\n", temperature, number, error, field, sweep, line);
  }
  return support::done;
}

}  // namespace

Command read_command() {
  return {"read", "Print a measurement as it was understood",
          Options{{"DATA", "", "An instrument's file, a text table or an .xlsx workbook"},
                  {"--raw", "", "Leave the values in the file's unit"}} +
              data_options(),
          read};
}

}  // namespace htseries::app

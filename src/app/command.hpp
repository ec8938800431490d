#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "support/error.hpp"

namespace htseries::app {

/// An option if its name starts with "--", and otherwise an argument that must be given.
struct Option {
  std::string name;

  /// What it takes: a placeholder, the choices joined by '|', or nothing for a flag.
  std::string value;
  std::string help;
  bool repeats = false;

  [[nodiscard]] bool is_argument() const { return !name.starts_with("--"); }
  [[nodiscard]] std::vector<std::string> choices() const;
};
using Options = std::vector<Option>;

inline Options operator+(Options a, const Options& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// What the user typed, in that order. The getters take an option's last value, and throw InputError if it is unfit.
struct Arguments {
  struct Entry {
    std::string name;
    std::string value;
  };

  [[nodiscard]] bool has(const std::string& name) const { return !all(name).empty(); }
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] std::optional<double> number(const std::string& name) const;
  [[nodiscard]] std::optional<double> positive(const std::string& name) const;
  [[nodiscard]] std::optional<int> integer(const std::string& name, int least = -1'000'000'000,
                                           int most = 1'000'000'000) const;

  std::vector<Entry> entries;

  /// The whole command, as a shell would take it.
  std::string command_line{};
};

/// A number, also as a fraction such as 1/3. `option` names the source in an error.
double parse_number(std::string_view text, const std::string& option);

struct Command {
  std::string name;
  std::string summary;
  Options options;
  std::function<support::Status(const Arguments&)> run;

  /// Whether all ranks of a job take part. Otherwise rank 0 runs it alone.
  bool parallel = false;
};

Command run_command();
Command plan_command();
Command status_command();
Command verify_command();
Command list_command();
Command export_command();
Command eval_command();
Command poles_command();
Command plot_command();
Command read_command();
Command fit_command();
Command manual_command();

/// In the order of the help.
std::vector<Command> all_commands();

/// Parses the command line and runs its command.
support::Status dispatch(int argc, char** argv);

/// "htseries 1.0.0 (commit)".
std::string program_version();

/// That, and a line for each library.
std::string full_version();

}  // namespace htseries::app

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "app/command.hpp"
#include "parallel/communicator.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

using support::in_quotes;

void declare(CLI::App& parser, const Option& option) {
  if (option.value.empty() && !option.is_argument()) {
    parser.add_flag(option.name)->description(option.help);
    return;
  }
  CLI::Option* declared = parser.add_option(option.name)->description(option.help)->type_name(option.value);
  if (option.is_argument()) {
    declared->required();
    if (option.repeats) declared->expected(1, -1)->allow_extra_args();
  } else {
    declared->take_all();
  }
}

/// A choice may be typed in any case.
std::string checked_value(const Option& option, const std::string& value) {
  const auto choices = option.choices();
  if (value.empty()) throw InputError(fmt::format("{} is empty; give it a value", option.name));
  if (choices.empty()) return value;
  if (std::find(choices.begin(), choices.end(), support::lower(value)) != choices.end()) return support::lower(value);
  throw InputError(
      fmt::format("{}: no choice {}; take one of {}", option.name, in_quotes(value), fmt::join(choices, ", ")));
}

Arguments arguments_of(const CLI::App& parser, const Command& command) {
  for (const std::string& word : parser.remaining()) {
    std::vector<std::string> names;
    for (const Option& option : command.options) names.push_back(option.name);
    throw InputError(
        word.starts_with("-") && !names.empty()
            ? fmt::format("'{}' has no option {}; did you mean {}?", command.name, in_quotes(word),
                          support::nearest(word, names))
            : fmt::format("{} is one argument too many; see 'htseries {} --help'", in_quotes(word), command.name));
  }
  Arguments arguments;
  std::map<const CLI::Option*, std::size_t> taken;
  for (const CLI::Option* given : parser.parse_order()) {
    for (const Option& option : command.options) {
      if (option.name != given->get_name() || taken[given] == given->results().size()) continue;
      arguments.entries.push_back({option.name, checked_value(option, given->results()[taken[given]++])});
    }
  }
  return arguments;
}

}  // namespace

support::Status dispatch(int argc, char** argv) {
  const bool is_root = parallel::Session::launcher_rank() == 0;
  const std::vector<Command> commands = all_commands();
  CLI::App parser("Exact high-temperature series of quantum spin models, and fits to measurements", "htseries");
  parser.add_flag("--version")->description("Print the version, the commit and the libraries");
  parser.require_subcommand(0, 1)->allow_extras();
  std::vector<std::string> names;
  for (const Command& command : commands) {
    CLI::App* subcommand = parser.add_subcommand(command.name, command.summary);
    for (const Option& option : command.options) declare(*subcommand, option);
    names.push_back(command.name);
  }
  const Command* chosen = nullptr;
  Arguments arguments;
  try {
    parser.parse(argc, argv);
    if (parser.count("--version") > 0) {
      if (is_root) fmt::print("{}", full_version());
      return support::done;
    }
    for (const std::string& word : parser.remaining()) {
      throw InputError(
          fmt::format("no command {}; did you mean '{}'?", in_quotes(word), support::nearest(word, names)));
    }
    for (const Command& command : commands) {
      if (parser.got_subcommand(command.name)) chosen = &command;
    }
    if (chosen == nullptr)
      throw InputError(fmt::format("name a command: {}; or see 'htseries --help'", fmt::join(names, ", ")));
    arguments = arguments_of(*parser.get_subcommand(chosen->name), *chosen);
  } catch (const CLI::CallForHelp&) {
    if (is_root) fmt::print("{}", parser.help());
    return support::done;
  } catch (const std::runtime_error& error) {
    if (!is_root) return support::done;  // rank 0 says it, and its status becomes the job's
    if (dynamic_cast<const InputError*>(&error) != nullptr) throw;
    throw InputError(fmt::format("{}; see 'htseries {} --help'", error.what(), argv[1]));
  }
  arguments.command_line = "htseries";
  for (int i = 1; i < argc; ++i) arguments.command_line += " " + support::shell_word(argv[i]);
  return is_root || chosen->parallel ? chosen->run(arguments) : support::done;
}

}  // namespace htseries::app

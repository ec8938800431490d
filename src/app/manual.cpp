// The man page and the shell completion come from the commands' own options, so they cannot fall behind.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analysis/curve.hpp"
#include "app/command.hpp"
#include "support/text.hpp"

namespace htseries::app {
namespace {

std::string roff(const std::string& text) {
  return "\\&" + support::replace_all(support::replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string man_page() {
  std::string text = fmt::format(R"(.TH HTSERIES 1 "" "{}"
.SH NAME
htseries \- exact high-temperature series of quantum spin models, and fits to measurements
.SH SYNOPSIS
.B htseries
.I command
.RI [ arguments ]
.RI [ options ]
.SH DESCRIPTION
The Hamiltonian is the sum over bonds of J S.S, each bond once, with J > 0 antiferromagnetic.
The commands run and verify also work under mpirun or srun.
Results go to standard output, and progress and warnings to standard error.
The full manual is installed in share/doc/htseries.
.SH COMMANDS
)",
                                 program_version());
  for (const Command& command : all_commands()) {
    text += fmt::format(".SS {}\n{}.\n", command.name, roff(command.summary));
    for (const Option& option : command.options) {
      text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(option.name), roff(option.value), roff(option.help));
    }
  }
  return text + R"(.SH EXIT STATUS
.TP
0
Done.
.TP
1
A failure: a check did not hold, the disk is full, an allocation failed.
.TP
2
Bad input, or a request that is refused.
.TP
75
Stopped at a checkpoint; the same command goes on from there.
.SH ENVIRONMENT
.TP
.B HTSERIES_HOME
The folder that holds data, configs and jobs, in place of the installed one.
.TP
.B HTSERIES_KERNEL
avx512, avx2 or portable, in place of the fastest that the processor has.
)";
}

std::string bash_completion() {
  std::vector<std::string> names;
  std::string choices;
  std::string options;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    std::vector<std::string> flags;
    for (const Option& option : command.options) {
      if (!option.is_argument()) flags.push_back(option.name);
      const auto words = option.name == "--method" ? analysis::Method::names() : option.choices();
      if (words.empty()) continue;
      choices += fmt::format("    '{} {}') words='{}' ;;\n", command.name, option.name, fmt::join(words, " "));
    }
    options += fmt::format("      {}) words='--help {}' ;;\n", command.name, fmt::join(flags, " "));
  }
  return fmt::format(R"sh(# Completion of htseries for bash.
_htseries() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=''
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}  esac
  if ((COMP_CWORD == 1)); then
    words='--help --version {}'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  elif ((COMP_CWORD == 2)) && [[ ! ${{COMP_WORDS[1]}} =~ ^(read|status)$ ]]; then
    words=$("${{COMP_WORDS[0]}}" list 2>/dev/null | tail -n +2 | cut -f 1)
    [[ ! ${{COMP_WORDS[1]}} =~ ^(run|plan)$ ]] || words=$(grep -v '_field$' <<<"$words")
    mapfile -t COMPREPLY < <(compgen -W "$words" -f -- "$word")
    return
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -o filenames -F _htseries htseries
)sh",
                     choices, fmt::join(names, " "), options);
}

}  // namespace

Command manual_command() {
  return {"manual",
          "Print the man page, or the completion for bash",
          {{"--format", "man|bash", "Which of the two (default man)"}},
          [](const Arguments& arguments) {
            fmt::print("{}", arguments.text("--format") == "bash" ? bash_completion() : man_page());
            return support::done;
          }};
}

}  // namespace htseries::app

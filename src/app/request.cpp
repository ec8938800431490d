#include "app/request.hpp"

#include <fmt/format.h>

#include "algebra/matrix_algebra.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/memory.hpp"
#include "support/text.hpp"
#include "support/units.hpp"

namespace htseries::app {

Options resource_options() {
  return {{"--checkpoint-every", "SECONDS", "The time between checkpoints (default 60)"},
          {"--time-limit", "SECONDS|HH:MM:SS", "Stop after this time, with status 75"},
          {"--memory", "SIZE", "Memory for each rank, such as 1.5G (default: its share of what is free)"},
          {"--threads", "N", "Threads that share each unit of the compressed engine (default 1)"},
          {"--progress", "auto|bar|lines|none", "How progress shows on standard error"}};
}

Options run_options() {
  return Options{{"MODEL", "", "A model file, or the name of one that ships with the program"},
                 {"--order", "N", "The highest power of beta (default: the file's)"},
                 {"--field-order", "K", "The highest power of the field in ln Z (default: the file's, or 2)"},
                 {"--output", "FILE", "The result (default: the model's name with .h5, in this folder)"},
                 {"--engine", "auto|hashed|compressed|graphs", "The engine"},
                 {"--limit", "auto|ring|linked", "How the infinite lattice is reached"},
                 {"--max-bonds", "B", "The most bonds in an open cluster of --limit linked"},
                 {"--amplitudes", "auto|flint", "flint keeps the hashed engine's amplitudes out of machine words"},
                 {"--checkpoint", "DIR", "Where work is saved (default: the output's name with .checkpoint)"},
                 {"--shard", "I/N", "Compute share I of N, from 0, as one task of a job array"},
                 {"--merge", "DIR", "Take over the finished units of another checkpoint", true},
                 {"--force", "", "Replace an existing result"}} +
         resource_options();
}

std::string find_model(const std::string& path_or_name) {
  std::error_code ignored;
  const auto shipped = support::resource_folder("configs") / (path_or_name + ".toml");
  const bool is_name =
      path_or_name.find('/') == std::string::npos && !std::filesystem::is_regular_file(path_or_name, ignored);
  if (is_name && std::filesystem::exists(shipped, ignored)) return shipped.string();
  if (!is_name || support::contains(path_or_name, ".") || std::filesystem::exists(path_or_name, ignored))
    return path_or_name;
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(shipped.parent_path(), ignored))
    names.push_back(entry.path().stem());
  throw InputError({path_or_name}, "this is neither a file nor a shipped model; the nearest name is " +
                                       support::in_quotes(support::nearest(path_or_name, names)));
}

double memory_from(const Arguments& arguments, const parallel::Communicator& world) {
  return arguments.has("--memory") ? support::parse_size(arguments.text("--memory"), "--memory")
                                   : support::memory_share(world.ranks_on_node());
}

int threads_from(const Arguments& arguments) { return arguments.integer("--threads", 1, 1024).value_or(1); }

driver::Pace pace_from(const Arguments& arguments) {
  using enum support::ProgressStyle;
  driver::Pace pace;
  for (auto [option, seconds] :
       {std::pair{"--checkpoint-every", &pace.checkpoint_seconds}, {"--time-limit", &pace.time_limit}}) {
    if (arguments.has(option)) *seconds = support::parse_duration(arguments.text(option), option);
  }
  const std::string style = arguments.text("--progress", "auto");
  pace.progress = style == "auto"    ? support::automatic_progress_style()
                  : style == "bar"   ? bar
                  : style == "lines" ? lines
                                     : none;
  return pace;
}

std::optional<engine::Shard> shard_from(const Arguments& arguments) {
  if (!arguments.has("--shard")) return std::nullopt;
  const std::string text = arguments.text("--shard");
  const auto parts = support::split(text, '/');
  if (parts.size() != 2) throw InputError("--shard: write the share and the number of shares, like 0/8");
  const auto part = [&](std::size_t i, int least, int most) {
    return Arguments{{{"--shard", std::string(parts[i])}}}.integer("--shard", least, most).value();
  };
  const int count = part(1, 1, 1'000'000);
  return engine::Shard{part(0, 0, count - 1), count};
}

driver::Request request_from(const Arguments& arguments, const std::string& text, const parallel::Communicator& world) {
  algebra::default_kernel();  // so that a wrong choice shows before any work
  const auto file = config::parse_model_file(text, arguments.text("MODEL"));
  return {model::validate(file),
          model::validate_orders(file, arguments.integer("--order"), arguments.integer("--field-order")),
          arguments.text("--engine", "auto"),
          arguments.text("--limit", "auto"),
          arguments.integer("--max-bonds", 0, model::max_bonds),
          {world.size(), threads_from(arguments), arguments.text("--amplitudes") == "flint"},
          memory_from(arguments, world)};
}

support::Status on_all_ranks(const std::function<support::Status(const parallel::Communicator&)>& work) {
  support::catch_stop_signals();
  const parallel::Session session;
  const auto& world = session.world();
  try {
    return work(world);
  } catch (const support::Stopped&) {
    return support::stopped;
  } catch (const parallel::SharedError& error) {
    if (world.is_root()) support::print_error(error.what());
    return error.status();
  } catch (const std::exception&) {
    if (world.size() == 1) throw;
    const auto error = parallel::current_error();
    support::print_error(fmt::format("rank {}: {}", world.rank(), error.what()));
    session.abort(error.status());
  }
}

}  // namespace htseries::app

#include "app/request.hpp"
#include "driver/job.hpp"
#include "support/files.hpp"
#include "support/text.hpp"
#include "support/units.hpp"

namespace htseries::app {
namespace {

engine::Shard shard_from(const std::string& text) {
  const auto parts = support::split(text, '/');
  if (parts.size() != 2) throw InputError("--shard: write the share and the number of shares, like 0/8");
  const auto part = [&](std::size_t i, int least, int most) {
    return Arguments{{{"--shard", std::string(parts[i])}}}.integer("--shard", least, most).value();
  };
  const int count = part(1, 1, 1'000'000);
  return {part(0, 0, count - 1), count};
}

driver::Job job_from(const Arguments& arguments) {
  const auto seconds = [&](const char* option) { return support::parse_duration(arguments.text(option), option); };
  driver::Job job{arguments.text("--output", std::filesystem::path(arguments.text("MODEL")).stem().string() + ".h5"),
                  arguments.text("--checkpoint")};
  if (arguments.has("--checkpoint-every")) job.checkpoint_seconds = seconds("--checkpoint-every");
  if (arguments.has("--time-limit")) job.time_limit = seconds("--time-limit");
  if (arguments.has("--shard")) job.shard = shard_from(arguments.text("--shard"));
  for (const auto& directory : arguments.all("--merge")) job.merge.emplace_back(directory);
  std::error_code ignored;
  if (std::filesystem::equivalent(job.output, find_model(arguments.text("MODEL")), ignored) ||
      job.output.lexically_normal() == job.checkpoint.lexically_normal()) {
    throw InputError({job.output}, "this is also the model or the checkpoint; choose another --output");
  }
  job.progress = progress_from(arguments);
  job.force = arguments.has("--force");
  job.program = program_version();
  job.command = arguments.command_line;
  return job;
}

support::Status run(const Arguments& arguments) {
  return on_all_ranks([&](const parallel::Communicator& world) {
    std::string text;
    world.on_root([&] { text = support::read_text_file(find_model(arguments.text("MODEL")), config::max_file_size); });
    world.broadcast(text);
    driver::Request request;
    driver::Job job;
    world.together([&] {
      request = request_from(arguments, text, world);
      job = job_from(arguments);
    });
    driver::run_job(request, job, world);
    return support::done;
  });
}

}  // namespace

Command run_command() { return {"run", "Compute the series of a model", run_options(), run, /*parallel=*/true}; }

}  // namespace htseries::app

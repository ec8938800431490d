#include "app/request.hpp"
#include "support/files.hpp"

namespace htseries::app {
namespace {

driver::Job job_from(const Arguments& arguments) {
  driver::Job job{arguments.text("--output", std::filesystem::path(arguments.text("MODEL")).stem().string() + ".h5"),
                  arguments.text("--checkpoint"), pace_from(arguments), arguments.has("--force"),
                  shard_from(arguments)};
  for (const auto& directory : arguments.all("--merge")) job.merge.emplace_back(directory);
  std::error_code ignored;
  const auto place_of = [&](const std::filesystem::path& path) {
    return weakly_canonical(absolute(path, ignored) / "x", ignored);
  };
  if (std::filesystem::equivalent(job.output, find_model(arguments.text("MODEL")), ignored) ||
      place_of(job.output) == place_of(job.checkpoint_directory())) {
    throw InputError({job.output}, "this is also the model or the checkpoint; choose another --output");
  }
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

#pragma once

#include "app/command.hpp"
#include "driver/job.hpp"

// What `run`, `plan` and `verify` share.

namespace htseries::app {

/// The model and the options of `run`.
Options run_options();

/// The options for time, memory, threads and progress.
Options resource_options();

/// The path of a model file, or the name of one that ships with the program.
std::string find_model(const std::string& path_or_name);

/// `text` is the model file's.
driver::Request request_from(const Arguments& arguments, const std::string& text, const parallel::Communicator& world);
double memory_from(const Arguments& arguments, const parallel::Communicator& world);
int threads_from(const Arguments& arguments);
driver::Pace pace_from(const Arguments& arguments);
std::optional<engine::Shard> shard_from(const Arguments& arguments);

/// Runs `work` on all ranks of the job, and turns what it throws into one message and a status.
support::Status on_all_ranks(const std::function<support::Status(const parallel::Communicator&)>& work);

}  // namespace htseries::app

#pragma once

#include "driver/plan.hpp"
#include "series/result.hpp"

namespace htseries::driver {

/// Plans, computes and saves, going on from a checkpoint of the same work. Gives the result on every rank, and nothing
/// for a shard. Collective. `program` is for its provenance.
std::optional<series::ResultData> run_job(const Reduction& reduction, Request request, const RunOptions& options,
                                          const std::string& program, const parallel::Communicator& world,
                                          Observer& observer);

}  // namespace htseries::driver

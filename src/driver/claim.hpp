#pragma once

#include "engine/engine.hpp"
#include "store/checkpoint_directory.hpp"
#include "store/directory_lock.hpp"

namespace htseries::driver {

/// Throws InputError unless the checkpoint in `directory` is of the wanted work.
void check_same_work(const store::WorkIdentity& found, const store::WorkIdentity& wanted,
                     const std::filesystem::path& directory);

/// Rank 0's hold on a checkpoint directory, which it makes if need be.
class Claim {
 public:
  /// The shards of one run hold it together. With `force`, finished work of any kind gives way.
  Claim(store::CheckpointDirectory& log, const store::WorkIdentity& wanted, std::optional<engine::Shard> shard = {},
        bool force = false);

 private:
  std::optional<store::DirectoryLock> lock_;
  std::optional<store::DirectoryLock> own_lock_;
};

/// Stops at the time limit, or once a rank holds well more than its `memory`, since plans are only estimates.
support::Deadline deadline_for(double seconds, double memory);

/// Does work that saves to a claimed directory. If it stops at a checkpoint, the user and `status` are told; for want
/// of memory, that is a Failure. Collective.
void work_in(store::CheckpointDirectory& log, engine::Run& run, const std::function<void()>& work);

/// The same for work that saves nothing.
void work_unsaved(engine::Run& run, const std::function<void()>& work);

}  // namespace htseries::driver

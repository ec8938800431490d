#pragma once

#include <filesystem>
#include <thread>

namespace htseries::store {

/// Keeps a second job out of a checkpoint directory, and is given up by any death of its holder.
///
/// Where the file system cannot lock, a file names the holder's host and process instead, and the holder touches it
/// every few seconds. It is taken over once that process is gone or, from another host, once the touching has stopped.
class DirectoryLock {
 public:
  /// Throws InputError if another job holds it. Shared holders keep out only those who do not share.
  explicit DirectoryLock(const std::filesystem::path& file, bool shared = false);
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;
  ~DirectoryLock();

  /// Whether the lock is known to have no holder.
  static bool is_free(const std::filesystem::path& file);

 private:
  void claim_by_name(const std::filesystem::path& file);

  int descriptor_ = -1;
  std::filesystem::path owner_file_;
  std::jthread heartbeat_;
};

}  // namespace htseries::store

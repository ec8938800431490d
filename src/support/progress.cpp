#include "support/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "support/log.hpp"
#include "support/units.hpp"

namespace htseries::support {

ProgressStyle automatic_progress_style() {
  if (::isatty(STDERR_FILENO) != 0) return ProgressStyle::bar;
  if (std::getenv("OMPI_COMM_WORLD_RANK") == nullptr) return ProgressStyle::lines;
  // Under mpirun our standard error is a pipe, so look at where the launcher's own leads.
  std::error_code ignored;
  const auto target = std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", ::getppid()), ignored).string();
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty") ? ProgressStyle::bar : ProgressStyle::lines;
}

double Progress::seconds_left() const {
  const double gained = fraction_ - first_fraction_;
  return first_fraction_ >= 0 && gained > 0 ? since_first_.seconds() * (1 - fraction_) / gained : -1;
}

void Progress::update(double fraction, const std::string& stage) {
  fraction_ = start_ + width_ * std::clamp(fraction, 0.0, 1.0);
  stage_ = stage;
  const bool first = first_fraction_ < 0;
  if (first) {
    first_fraction_ = fraction_;
    since_first_.restart();
  }
  // Lines grow rarer as the run goes on, so that the log of a week stays short.
  const double pause = style_ == ProgressStyle::bar ? 0.2 : std::clamp(since_first_.seconds() / 10, 2.0, 600.0);
  if (style_ == ProgressStyle::none || (!first && since_shown_.seconds() < pause)) return;
  since_shown_.restart();
  const double left = seconds_left();
  const std::string text = fmt::format("{:5.1f}% {}{}", 100 * fraction_, stage_,
                                       left < 0 ? "" : ", about " + format_duration(left) + " left");
  if (style_ == ProgressStyle::lines) return note(text);
  fmt::print(stderr, "\r[{:<16}] {:.60}\x1b[K", std::string(static_cast<std::size_t>(16 * fraction_), '#'), text);
  bar_shown_ = true;
}

void Progress::clear() {
  if (bar_shown_) fmt::print(stderr, "\r\x1b[K");
  bar_shown_ = false;
}

}  // namespace htseries::support

#pragma once

#include <chrono>

namespace torquebench::runtime::planning {

/// The planner's only clock. It can stop the search, and has no other say in the path.
class Deadline {
 public:
  explicit Deadline(double seconds) : limit_(seconds) {}

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  /// Counts a small piece of work, and reads the clock after every few.
  bool is_over() {
    if (++work_ % 128 == 0 && is_set_ && !has_passed_) has_passed_ = elapsed() > limit_;
    return has_passed_;
  }

  bool has_passed() const { return has_passed_; }
  void lift() { is_set_ = false; }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  double limit_;
  unsigned work_ = 0;
  bool is_set_ = true, has_passed_ = false;
};

}  // namespace torquebench::runtime::planning

// Shortens a path by a fixed amount of work. Every motion that it takes has passed the full check.
#pragma once

#include "checker.hpp"

namespace torquebench::runtime::planning {

class Shortener {
 public:
  Shortener(Path& path, Checker& checker) : path_(path), checker_(checker) {}

  void run() {
    skip_waypoints();
    for (int round = 0; round < rounds; ++round) {
      float length = 0;
      for (int at = 1; at < path_.size(); ++at) length += distance(path_[at - 1], path_[at]);
      worthwhile_ = length / 200;
      straighten_joints();
      cut_corners();
      skip_waypoints();
    }
  }

 private:
  static constexpr int rounds = 2;

  bool allows(const Config& from, const Config& to) {
    return checker_.seems_free(from, to) && checker_.is_free(from, to);
  }

  /// Goes from each waypoint to the farthest that it can reach. The start is known not to reach the goal.
  void skip_waypoints() {
    for (int from = 0; from + 2 < path_.size(); ++from) {
      for (int to = path_.size() - (from == 0 ? 2 : 1); to > from + 1; --to) {
        if (!allows(path_[from], path_[to])) continue;
        path_.erase(path_.begin() + from + 1, path_.begin() + to);
        break;
      }
    }
  }

  /// A corner is often needed by only a few joints. The others move to the straight line between its neighbours.
  void straighten_joints() {
    for (int at = 1; at + 1 < path_.size(); ++at) {
      const Config &before = path_[at - 1], &after = path_[at + 1];
      const auto length_by = [&](const Config& q) { return distance(before, q) + distance(q, after); };
      Config corner = path_[at];
      float length = length_by(corner);
      if (!(length > 0)) continue;
      const Config straight = between(before, after, distance(before, corner) / length);
      bool has_moved = false;
      for (int i = 0; i < nq; ++i) {
        Config moved = corner;
        moved.set(i, straight[i]);
        if (length - length_by(moved) <= worthwhile_) continue;
        if (!checker_.seems_free(before, moved) || !checker_.seems_free(after, moved)) continue;
        corner = moved;
        length = length_by(moved);
        has_moved = true;
      }
      if (has_moved && checker_.is_free(before, corner) && checker_.is_free(corner, after)) path_[at] = corner;
    }
  }

  /// What is left of the two edges is free already.
  void cut_corners() {
    for (int at = 1; at + 1 < path_.size(); ++at) {
      for (const float part : {0.5f, 0.25f}) {
        const Config a = between(path_[at], path_[at - 1], part), b = between(path_[at], path_[at + 1], part);
        if (distance(a, path_[at]) + distance(path_[at], b) - distance(a, b) <= worthwhile_) break;
        if (!allows(a, b)) continue;
        path_[at] = a;
        path_.insert(path_.begin() + ++at, b);
        break;
      }
    }
  }

  Path& path_;
  Checker& checker_;
  /// The least gain in length that is worth a check.
  float worthwhile_ = 0;
};

}  // namespace torquebench::runtime::planning

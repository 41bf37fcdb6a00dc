// The part of q's space that is searched, and what follows from its size.
#pragma once

#include <algorithm>
#include <cmath>

#include "config.hpp"
#include "robot.hpp"

namespace torquebench::runtime::planning {

constexpr int body_count = drives.size();
constexpr int hull_count = hulls.size();
constexpr int pair_count = pairs.size();

/// The most that one operation on floats is off by, as a part of its result.
constexpr float roundoff = 0x1p-24f;

struct Problem {
  const double *start, *goal, *scene;
  const bool* held;
};

/// How far a joint is from its zero, at most, while its entry of q lies between these.
inline float farthest(const Drive& drive, float a, float b) {
  return std::max(std::abs(drive.multiplier * a + drive.offset), std::abs(drive.multiplier * b + drive.offset));
}

struct Space {
  Config lower, upper;
  /// Whether the limits allow more than this, in a way that could open a path.
  bool can_widen = false;
  /// How far each hull can be from the anchor, and the farthest of them.
  float reaches[hull_count], reach = 0;
  /// A bound on the error of any distance that is computed in floats, in metres.
  float rounding = 0;
  /// For each entry of q, the most that it moves any sphere, in metres to its unit.
  Config sweeps;

  /// A joint with far limits or none is searched near its start and goal. Each `widening` doubles that margin.
  Space(const Problem& problem, int widening) {
    bound(problem, static_cast<double>(1 << widening));
    float sweep[nq] = {};
    for (int i = 0; i < hull_count; ++i) measure(i, sweep);
    sweeps = Config::of(sweep);
  }

 private:
  void bound(const Problem& problem, double factor) {
    constexpr double half_turn = 3.141592653589793;
    double size = 1;
    for (const Hull& hull : hulls) size = std::max(size, double(hull.reach));
    // After a whole turn, only a joint that drives a slide or another joint can be anywhere new.
    bool repeats[nq];
    std::fill_n(repeats, nq, true);
    for (const Drive& drive : drives) repeats[drive.entry] &= drive.turns && std::abs(drive.multiplier) == 1;

    for (int i = 0; i < nq; ++i) {
      const auto [low, high] = std::minmax(problem.start[i], problem.goal[i]);
      const double margin = repeats[i] ? half_turn : factor * std::max(size, high - low);
      const auto room = [&](double to_limit) {
        if (problem.held[i]) return 0.0;
        if (to_limit <= 2 * margin) return std::max(to_limit, 0.0);
        can_widen |= !repeats[i];
        return margin;
      };
      outside_[i] = static_cast<float>(std::max({limits[i].lower - low, high - limits[i].upper, 0.0}));
      lower.set(i, static_cast<float>(low - room(low - limits[i].lower)));
      upper.set(i, static_cast<float>(high + room(limits[i].upper - high)));
    }
  }

  void measure(int index, float* sweep) {
    const Hull& hull = hulls[index];
    float travel = 0, error = 0;
    for (int i = hull.levers.first; i < hull.levers.end; ++i) {
      const Drive& drive = drives[levers[i].body];
      const float low = lower[drive.entry], high = upper[drive.entry];
      const float lever = drive.turns ? levers[i].length + travel : 1;
      if (!drive.turns) travel += farthest(drive, low, high);
      sweep[drive.entry] = std::max(sweep[drive.entry], lever * std::abs(drive.multiplier));
      // A position is rounded as it is read, as waypoints are put between others, and as it is sampled.
      const float position = std::abs(drive.multiplier) * std::max(-low, high) + std::abs(drive.offset);
      error += lever *
               (16 * position + (drive.turns ? 16 : 0) + std::abs(drive.multiplier) * outside_[drive.entry] / roundoff);
    }
    reaches[index] = hull.reach + travel;
    reach = std::max(reach, reaches[index]);
    // Each body adds to the translation, and then a centre is placed and measured. Both ends of a distance may be off.
    error += reaches[index] * static_cast<float>(4 * (hull.levers.end - hull.levers.first) + 16);
    rounding = std::max(rounding, 2 * roundoff * error);
  }

  /// How far the start or goal is past a limit, and so how far a waypoint may be moved back inside.
  float outside_[nq];
};

}  // namespace torquebench::runtime::planning

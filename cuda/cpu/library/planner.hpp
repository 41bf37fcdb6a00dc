/// @file
/// Plans a path among obstacles, by RRT-Connect and shortcutting.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "model.hpp"
#include "scene.hpp"

namespace torquebench {

struct PlanSettings {
  /// The same seed gives the same path, on one build.
  std::uint64_t seed = 0;
  /// For the search, in seconds. Shortening the path is a fixed amount of work after it.
  double time_limit = 5;
  /// The entries of q that stay at their start. The goal must have them there too.
  std::array<bool, nq> held{};
  /// Zero proves that no point of the path is more than 1 mm inside anything. Any other number only tests that many
  /// points to a radian or metre of q, and promises nothing between them.
  double resolution = 0;
};

enum class PlanStatus {
  solved,
  /// None was found within the time limit.
  timed_out,
  /// Only one joint moves, and something is in its way.
  blocked,
  start_in_collision,
  goal_in_collision,
  start_outside_limits,
  goal_outside_limits,
  /// The start and goal are free, but by less than single precision can tell at such distances or angles.
  beyond_precision,
};

/// A link that is inside an obstacle or another link.
struct Collision {
  Link link = Link::world;
  /// Its index in the scene, or -1 where it is `other_link`.
  int obstacle = -1;
  Link other_link = Link::world;
  /// In metres.
  double depth = 0;
};

struct Plan {
  PlanStatus status = PlanStatus::timed_out;
  /// Waypoints from exactly the start to exactly the goal, joined by straight lines. Empty unless solved.
  std::vector<std::array<double, nq>> path;
  /// The deepest, where the start or goal is in collision.
  Collision collision;
  /// Where the start or goal is outside the limits, which may be those of a joint that follows this one.
  Joint joint{};
  /// From the call to the first path that is proved free, and from there to the end.
  double search_seconds = 0, shortening_seconds = 0;

  explicit operator bool() const { return status == PlanStatus::solved; }
};

namespace runtime {

/// `scene` has been checked.
Plan find_path(const double* start, const double* goal, const double* scene, const PlanSettings& settings);

}  // namespace runtime

/// `start` and `goal` are arrays of nq doubles, and `scene` is a Scene<double> or its array. It keeps no state, so any
/// number of threads may call it at once. Throws std::invalid_argument for arguments that make no sense.
template <class Start, class Goal, class Obstacles>
Plan plan(const Start& start, const Goal& goal, const Obstacles& scene, const PlanSettings& settings = {}) {
  static_assert(std::is_same_v<runtime::ScalarOf<const Obstacles>, double>, "the planner takes a scene of doubles");
  return runtime::find_path(runtime::port<const double>("start", start, nq, 1).data,
                            runtime::port<const double>("goal", goal, nq, 1).data, runtime::scene_numbers(scene),
                            settings);
}

}  // namespace torquebench

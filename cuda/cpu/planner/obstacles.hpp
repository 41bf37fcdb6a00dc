// The obstacles that the robot can reach, in single precision.
#pragma once

#include "solids.hpp"
#include "space.hpp"

namespace torquebench::runtime::planning {

struct Obstacle {
  /// A point's coordinates in its frame are `axes * point + offsets`.
  float axes[3][3], offsets[3];
  float half[3];
  Solid kind;

  [[gnu::always_inline]] Point<Floats> local(const Point<Floats>& point) const {
    const auto along = [&](int i) {
      return offsets[i] + axes[i][0] * point.x + axes[i][1] * point.y + axes[i][2] * point.z;
    };
    return {along(0), along(1), along(2)};
  }

  [[gnu::always_inline]] Pose<Floats> local(const Pose<Floats>& pose) const {
    const auto& r = pose.rotation;
    const auto [x, y, z] = local(Point<Floats>{pose.translation[0], pose.translation[1], pose.translation[2]});
    const auto at = [&](int i, int j) { return axes[i][0] * r[0][j] + axes[i][1] * r[1][j] + axes[i][2] * r[2][j]; };
    return {{{at(0, 0), at(0, 1), at(0, 2)}, {at(1, 0), at(1, 1), at(1, 2)}, {at(2, 0), at(2, 1), at(2, 2)}},
            {x, y, z}};
  }

  /// Of a point in its own frame. It is zero inside.
  template <Solid as>
  [[gnu::always_inline]] Floats squared_distance(const Point<Floats>& point) const {
    const auto beyond = [&](int axis, Floats position) {
      const Floats gap = most(position - half[axis], Floats{});
      return gap * gap;
    };
    const auto [x, y, z] = point;
    if constexpr (as == Solid::box) return beyond(0, magnitude(x)) + beyond(1, magnitude(y)) + beyond(2, magnitude(z));
    else if constexpr (as == Solid::cylinder) return beyond(0, root(x * x + y * y)) + beyond(2, magnitude(z));
    else return beyond(0, root(x * x + y * y + z * z));
  }
};

/// The boxes around several obstacles, in world axes, one to a lane.
struct Bounds {
  Floats lower[3], upper[3];
};

struct Obstacles {
  List<Obstacle> each;
  List<Bounds> bounds;
  /// From the anchor to the nearest.
  float nearest = std::numeric_limits<float>::infinity();

  /// Keeps those within `reach` of the anchor.
  Obstacles(const double* scene, double reach, double rounding) {
    const int count = obstacle_count(scene);
    each.reserve(count);
    bounds.reserve(count / width + 1);
    for (int index = 0; index < count; ++index) {
      const ExactSolid solid(scene, index);
      const double distance = solid.distance({0, 0, 0});
      if (distance > reach) continue;
      nearest = std::min(nearest, static_cast<float>(std::max(distance, 0.0)));
      add(solid, reach, rounding);
    }
  }

 private:
  void add(const ExactSolid& solid, double reach, double rounding) {
    double middle[3], half[3];
    for (int i = 0; i < 3; ++i) {
      middle[i] = -solid.along(i, {0, 0, 0});
      if (i < solid.first_flat()) {
        // A round face cannot be cut down, so it grows by what floats lose on it beyond the robot's own rounding.
        if (solid.half[i] > 1e15) refuse("the planner takes no obstacle with a radius of over 1e15 m");
        half[i] = solid.half[i] + std::max(0.0, 8 * double(roundoff) * solid.half[i] - rounding / 4);
      } else {
        // What is out of reach is cut off, so that a vast floor costs no digits.
        const double low = std::max(middle[i] - solid.half[i], -reach),
                     high = std::min(middle[i] + solid.half[i], reach);
        middle[i] = (low + high) / 2;
        half[i] = (high - low) / 2;
      }
    }

    const int lane = each.size() % width;
    if (lane == 0) {
      const Floats never = splat(std::numeric_limits<float>::infinity());
      bounds.push_back({{never, never, never}, {-never, -never, -never}});
    }
    Obstacle& obstacle = each.emplace_back();
    obstacle.kind = solid.kind;
    for (int i = 0; i < 3; ++i) {
      double centre = 0, extent = rounding;
      for (int j = 0; j < 3; ++j) {
        obstacle.axes[i][j] = static_cast<float>(solid.axes[i][j]);
        centre += middle[j] * solid.axes[j][i];
        extent += half[j] * std::abs(solid.axes[j][i]);
      }
      obstacle.offsets[i] = static_cast<float>(-middle[i]);
      obstacle.half[i] = static_cast<float>(half[i]);
      bounds.back().lower[i][lane] = static_cast<float>(centre - extent);
      bounds.back().upper[i][lane] = static_cast<float>(centre + extent);
    }
  }
};

}  // namespace torquebench::runtime::planning

// The robot at one configuration in each lane, and its tests. Each opens a ball only where some lane comes near it.
#pragma once

#include "judges.hpp"
#include "obstacles.hpp"

namespace torquebench::runtime::planning {

class Posture {
 public:
  Posture() {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) poses_[0].rotation[i][j] = splat(i == j ? 1.0f : 0.0f);
      poses_[0].translation[i] = Floats{};
    }
  }

  /// Each lane goes its own part of `change`.
  void move(const Config& from, const Config& change, Floats parts) {
    Floats q[nq];
#pragma GCC unroll 16
    for (int i = 0; i < nq; ++i) q[i] = from[i] + change[i] * parts;
    place<float>(q, poses_ + 1);
#pragma GCC unroll 16
    for (int i = 0; i < hull_count; ++i) centres_[i] = placed(pose_of(hulls[i]), hulls[i].ball);
  }

  /// Stops at the first hit.
  template <class Judge>
  [[gnu::always_inline]] bool hits(int index, const Obstacles& obstacles, Judge& judge) const {
    const Hull& hull = hulls[index];
    const Point<Floats>& centre = centres_[index];
    const float bound = judge.bound(hull.ball.radius), radius = std::sqrt(bound);
    const Floats lower[] = {least_lane(centre.x) - radius, least_lane(centre.y) - radius,
                            least_lane(centre.z) - radius};
    const Floats upper[] = {greatest_lane(centre.x) + radius, greatest_lane(centre.y) + radius,
                            greatest_lane(centre.z) + radius};
    for (int block = 0; block < obstacles.bounds.size(); ++block) {
      const Bounds& boxes = obstacles.bounds[block];
      const auto overlap = [&](int i) { return (boxes.lower[i] <= upper[i]) & (lower[i] <= boxes.upper[i]); };
      for (LaneSet near = where(overlap(0) & overlap(1) & overlap(2)); near; near &= near - 1) {
        const Obstacle& obstacle = obstacles.each[block * width + first_of(near)];
        const bool hit = obstacle.kind == Solid::box ? hits<Solid::box>(hull, centre, bound, obstacle, judge)
                         : obstacle.kind == Solid::cylinder
                             ? hits<Solid::cylinder>(hull, centre, bound, obstacle, judge)
                             : hits<Solid::sphere>(hull, centre, bound, obstacle, judge);
        if (hit) return true;
      }
    }
    return false;
  }

  template <class Judge>
  [[gnu::always_inline]] bool hits(const Pair& pair, Judge& judge) const {
    const float radii = hulls[pair.hulls[0]].ball.radius + hulls[pair.hulls[1]].ball.radius;
    return are_near(centres_[pair.hulls[0]], centres_[pair.hulls[1]], judge.bound(radii)) && rows_hit(pair, judge);
  }

 private:
  const Pose<Floats>& pose_of(const Hull& hull) const { return poses_[hull.body + 1]; }

  static bool are_near(const Point<Floats>& a, const Point<Floats>& b, float bound) {
    return where(squared_distance(a, b) <= bound) != 0;
  }

  template <Solid kind, class Judge>
  [[gnu::always_inline]] bool hits(const Hull& hull, const Point<Floats>& centre, float bound, const Obstacle& obstacle,
                                   Judge& judge) const {
    if (!where(obstacle.squared_distance<kind>(obstacle.local(centre)) <= bound)) return false;
    const Pose<Floats> pose = obstacle.local(pose_of(hull));
    const auto squared = [&](const Ball<float>& ball) { return obstacle.squared_distance<kind>(placed(pose, ball)); };
    for (int c = hull.clusters.first; c < hull.clusters.end; ++c) {
      const Cluster& cluster = clusters[c];
      if (!where(squared(cluster.ball) <= judge.bound(cluster.ball.radius))) continue;
      for (int i = cluster.spheres.first; i < cluster.spheres.end; ++i)
        judge.take(squared(spheres[i]), spheres[i].radius);
      if (judge.has_hit()) return true;
    }
    return false;
  }

  template <class Judge>
  bool rows_hit(const Pair& pair, Judge& judge) const {
    const Hull &first = hulls[pair.hulls[0]], &second = hulls[pair.hulls[1]];
    const Pose<Floats>&own_pose = pose_of(first), &other_pose = pose_of(second);
    for (int r = pair.rows.first; r < pair.rows.end; ++r) {
      const Cluster& own = clusters[rows[r].cluster];
      const Point<Floats> centre = placed(own_pose, own.ball);
      if (!are_near(centre, centres_[pair.hulls[1]], judge.bound(own.ball.radius + second.ball.radius))) continue;
      for (int c = rows[r].others.first; c < rows[r].others.end; ++c) {
        const Cluster& other = clusters[c];
        if (!are_near(centre, placed(other_pose, other.ball), judge.bound(own.ball.radius + other.ball.radius)))
          continue;
        for (int j = other.spheres.first; j < other.spheres.end; ++j) {
          const Point<Floats> at = placed(other_pose, spheres[j]);
          if (!are_near(centre, at, judge.bound(own.ball.radius + spheres[j].radius))) continue;
          for (int i = own.spheres.first; i < own.spheres.end; ++i) {
            judge.take(squared_distance(placed(own_pose, spheres[i]), at), spheres[i].radius + spheres[j].radius);
          }
        }
        if (judge.has_hit()) return true;
      }
    }
    return false;
  }

  /// The world's comes first.
  Pose<Floats> poses_[body_count + 1];
  Point<Floats> centres_[hull_count];
};

}  // namespace torquebench::runtime::planning

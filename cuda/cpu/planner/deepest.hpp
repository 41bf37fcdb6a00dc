// Confirms and names a collision, in double precision and with no bounding balls.
#pragma once

#include "planner.hpp"
#include "solids.hpp"
#include "space.hpp"

namespace torquebench::runtime::planning {

/// Its depth is zero where there is none.
[[gnu::cold]] inline Collision deepest_collision(const double* q, const double* scene) {
  List<Pose<double>> poses(body_count + 1, Pose<double>::identity());
  place<double>(q, poses.data() + 1);
  List<Point<double>> centres;
  List<Link> links;
  for (const Hull& hull : hulls) {
    for (int c = hull.clusters.first; c < hull.clusters.end; ++c) {
      for (int i = clusters[c].spheres.first; i < clusters[c].spheres.end; ++i) {
        centres.push_back(placed(poses[hull.body + 1], exact_spheres[i]));
        links.push_back(static_cast<Link>(clusters[c].link));
      }
    }
  }

  Collision deepest;
  const auto offer = [&](int sphere, double distance, int obstacle, Link other) {
    const double depth = exact_spheres[sphere].radius - distance;
    if (depth > deepest.depth) deepest = {links[sphere], obstacle, other, depth};
  };
  for (int obstacle = 0; obstacle < obstacle_count(scene); ++obstacle) {
    const ExactSolid solid(scene, obstacle);
    for (int i = 0; i < centres.size(); ++i) offer(i, solid.distance(centres[i]), obstacle, Link::world);
  }
  for (const Row& row : rows) {
    const Run own = clusters[row.cluster].spheres;
    for (int j = clusters[row.others.first].spheres.first; j < clusters[row.others.end - 1].spheres.end; ++j) {
      for (int i = own.first; i < own.end; ++i) {
        offer(i, std::sqrt(squared_distance(centres[i], centres[j])) - exact_spheres[j].radius, -1, links[j]);
      }
    }
  }
  return deepest;
}

}  // namespace torquebench::runtime::planning

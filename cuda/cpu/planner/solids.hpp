// The scene's obstacles in double precision, about the anchor.
#pragma once

#include <algorithm>
#include <cmath>

#include "robot.hpp"
#include "scene.hpp"

namespace torquebench::runtime::planning {

inline int obstacle_count(const double* scene) { return static_cast<int>(scene[0]); }

struct ExactSolid {
  Solid kind;
  double centre[3];
  /// Its own axes in the world.
  double axes[3][3];
  /// Half its extent along each, which for a round one is its radius.
  double half[3];

  ExactSolid(const double* scene, int index) {
    const double* const numbers = scene + 1 + static_cast<std::size_t>(index) * obstacle_size;
    kind = static_cast<Solid>(static_cast<int>(numbers[0]));
    for (int i = 0; i < 3; ++i) centre[i] = numbers[1 + i] - anchor[i];

    const double *v = numbers + 4, w = numbers[7], twice = 2 / (v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + w * w);
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      axes[i][i] = 1 - twice * (v[j] * v[j] + v[k] * v[k]);
      axes[i][j] = twice * (v[i] * v[j] + w * v[k]);
      axes[i][k] = twice * (v[i] * v[k] - w * v[j]);
    }

    const double* const sizes = numbers + 8;
    for (int i = 0; i < 3; ++i) {
      if (kind == Solid::box) half[i] = sizes[i] / 2;
      else if (kind == Solid::sphere) half[i] = sizes[0];
      else half[i] = i < 2 ? sizes[1] : sizes[0] / 2;
    }
  }

  /// It is round across the axes before this one, and has flat faces across the others.
  int first_flat() const { return kind == Solid::box ? 0 : kind == Solid::cylinder ? 2 : 3; }

  double along(int axis, const Point<double>& point) const {
    const double* a = axes[axis];
    return a[0] * (point.x - centre[0]) + a[1] * (point.y - centre[1]) + a[2] * (point.z - centre[2]);
  }

  /// Negative inside.
  double distance(const Point<double>& point) const {
    double round = 0, outside = 0, inside = -unlimited;
    const auto beyond = [&](double gap) {
      outside += std::max(gap, 0.0) * std::max(gap, 0.0);
      inside = std::max(inside, gap);
    };
    for (int i = 0; i < 3; ++i) {
      const double position = along(i, point);
      if (i < first_flat()) round += position * position;
      else beyond(std::abs(position) - half[i]);
    }
    if (kind != Solid::box) beyond(std::sqrt(round) - half[0]);
    return inside > 0 ? std::sqrt(outside) : inside;
  }
};

}  // namespace torquebench::runtime::planning

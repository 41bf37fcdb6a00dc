// RRT-Connect, with balanced trees, a dynamic domain and lazy checks.
#pragma once

#include <algorithm>

#include "checker.hpp"
#include "random.hpp"
#include "tree.hpp"

namespace torquebench::runtime::planning {

class Search {
 public:
  Search(const Config& start, const Config& goal, const Space& space, Checker& checker, Random& random)
      : space_(space),
        checker_(checker),
        random_(random),
        weights_(weights_of(space)),
        range_(std::sqrt(squared_length((space.upper - space.lower) * weights_)) / 7),
        trees_{{start, range_, weights_}, {goal, range_, weights_}} {}

  /// Empty where the deadline passes, or the samples or the room for nodes run out.
  Path run(double samples, Deadline& deadline) {
    int side = 0;
    while (samples-- > 0 && !deadline.is_over() && trees_[0].size() + trees_[1].size() < most_nodes) {
      if (trees_[1 - side].size() <= trees_[side].size()) side = 1 - side;
      int ends[2];
      if ((ends[side] = extend(trees_[side])) < 0) continue;
      if ((ends[1 - side] = connect(trees_[1 - side], trees_[side][ends[side]].q)) < 0) continue;
      if (holds(trees_[1], ends[1]) && holds(trees_[0], ends[0])) return path_through(ends);
    }
    return {};
  }

 private:
  /// It bounds the memory, to some hundred megabytes.
  static constexpr int most_nodes = (1 << 26) / static_cast<int>(sizeof(Config));
  /// After this many cuts the scene is taken to be too fine for rough checks, and each new edge gets the full one.
  static constexpr int most_lazy_cuts = 32;

  /// A joint counts for more the farther it moves the robot, but a wrist still counts.
  static Config weights_of(const Space& space) {
    float greatest = std::numeric_limits<float>::min(), weights[nq];
    for (int i = 0; i < nq; ++i) greatest = std::max(greatest, space.sweeps[i]);
    for (int i = 0; i < nq; ++i) weights[i] = std::sqrt(std::max(space.sweeps[i] / greatest, 0.05f));
    return Config::of(weights);
  }

  /// Gives the new node, or -1 where the way is blocked.
  int grow(Tree& tree, int from, const Config& to, float step) {
    const bool is_eager = cuts_ >= most_lazy_cuts;
    if (!checker_.seems_free(tree[from].q, to) || (is_eager && !checker_.is_free(tree[from].q, to))) return -1;
    return tree.add({to, from, is_eager, step});
  }

  /// A node that is blocked takes shorter steps and only nearer samples. Each that it passes over widens its domain
  /// again, so none is shut out for good.
  int extend(Tree& tree) {
    const Config sample = random_.within(space_.lower, space_.upper);
    const auto [from, squared] = tree.nearest(sample);
    const float length = std::sqrt(squared), step = tree[from].step;
    if (length > tree[from].domain) {
      tree[from].domain *= 1.1f;
      return -1;
    }
    const Config to = length > step ? between(tree[from].q, sample, step / length) : sample;
    const int node = grow(tree, from, to, std::min(1.5f * step, range_));
    if (node < 0) {
      tree[from].step = std::max(0.9f * step, range_ / 10);
      tree[from].domain = std::max(length, step);
    }
    return node;
  }

  /// Grows straight towards `target`, and gives the node that reaches it, or -1.
  int connect(Tree& tree, const Config& target) {
    auto [node, squared] = tree.nearest(target);
    const Config from = tree[node].q;
    const float steps = std::ceil(std::sqrt(squared) / range_);
    for (float step = 1; step < steps && node >= 0; ++step)
      node = grow(tree, node, between(from, target, step / steps), range_);
    return node < 0 ? -1 : grow(tree, node, target, range_);
  }

  /// Checks the way to the root in full, and cuts the first edge that fails.
  bool holds(Tree& tree, int end) {
    for (int node = end; node > 0; node = tree[node].parent) {
      if (!tree[node].is_checked && !checker_.is_free(tree[tree[node].parent].q, tree[node].q)) {
        tree.cut(node);
        ++cuts_;
        return false;
      }
      tree[node].is_checked = true;
    }
    return true;
  }

  /// Both ends are at the same place.
  Path path_through(const int (&ends)[2]) {
    Path path;
    path.reserve(32);
    const auto follow = [&](Tree& tree, int node) {
      for (; node >= 0; node = tree[node].parent) path.push_back(tree[node].q);
    };
    follow(trees_[0], ends[0]);
    std::reverse(path.begin(), path.end());
    follow(trees_[1], trees_[1][ends[1]].parent);
    return path;
  }

  const Space& space_;
  Checker& checker_;
  Random& random_;
  Config weights_;
  /// The longest step.
  float range_;
  /// From the start, and from the goal.
  Tree trees_[2];
  int cuts_ = 0;
};

}  // namespace torquebench::runtime::planning

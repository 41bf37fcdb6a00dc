// One of the search's two trees. Its edges only seem free, until a path needs them.
#pragma once

#include <limits>

#include "neighbours.hpp"

namespace torquebench::runtime::planning {

class Tree {
 public:
  struct Node {
    Config q;
    /// Less than its own index. The root has -1.
    int parent;
    /// Whether the edge from its parent has passed the full check.
    bool is_checked;
    /// How far it grows at once.
    float step;
    /// It answers only samples within this distance.
    float domain = std::numeric_limits<float>::infinity();
  };

  /// Distances are between configurations times `weights`.
  Tree(const Config& root, float step, const Config& weights) : weights_(weights) {
    nodes_.reserve(64);
    add({root, -1, true, step});
  }

  int size() const { return nodes_.size(); }
  Node& operator[](int node) { return nodes_[node]; }
  Neighbours::Found nearest(const Config& q) const { return neighbours_.nearest(q * weights_); }

  int add(const Node& node) {
    neighbours_.add(node.q * weights_, size());
    nodes_.push_back(node);
    return size() - 1;
  }

  /// Removes a node with all that hangs from it, and numbers the rest anew.
  void cut(int node) {
    List<int> moved;
    moved.resize(size());
    int kept = 0;
    neighbours_.clear();
    for (int i = 0; i < size(); ++i) {
      Node next = nodes_[i];
      if (i > 0) next.parent = moved[next.parent];
      moved[i] = i == node || (i > 0 && next.parent < 0) ? -1 : kept;
      if (moved[i] < 0) continue;
      neighbours_.add(next.q * weights_, kept);
      nodes_[kept++] = next;
    }
    nodes_.resize(kept);
  }

 private:
  Config weights_;
  List<Node> nodes_;
  Neighbours neighbours_;
};

}  // namespace torquebench::runtime::planning

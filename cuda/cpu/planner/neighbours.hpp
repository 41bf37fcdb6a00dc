// Finds the nearest of a growing set of points: a k-d tree whose leaves are scanned in lanes. A small set is one leaf.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>

#include "config.hpp"

namespace torquebench::runtime::planning {

class Neighbours {
 public:
  struct Found {
    int id = -1;
    float squared = std::numeric_limits<float>::infinity();
  };

  Neighbours() { clear(); }

  void clear() {
    cells_.clear();
    cells_.emplace_back();
  }

  void add(const Config& point, int id) {
    int at = 0;
    while (!cells_[at].leaf || cells_[at].count == capacity) {
      if (cells_[at].leaf) split(at);
      cells_[at].cover(point);
      at = cells_[at].side_of(point);
    }
    cells_[at].add(point, id);
  }

  Found nearest(const Config& point) const {
    Found found;
    search(cells_[0], point, found);
    return found;
  }

 private:
  static constexpr int capacity = 128;
  static constexpr float far = std::numeric_limits<float>::infinity();

  struct Leaf {
    Floats entries[capacity / width][nq];
    int ids[capacity];

    float entry(int point, int axis) const { return entries[point / width][axis][point % width]; }
  };

  struct Cell {
    /// The box around its points.
    Config lower, upper;
    /// Null once it is split, into the cells `children` and the next.
    std::unique_ptr<Leaf> leaf{new Leaf};
    int count = 0, children = 0, axis = 0;
    float cut = 0;

    int side_of(const Config& point) const { return children + (point[axis] >= cut); }

    void cover(const Config& point) {
      lower = joined(lower, point, [](Floats a, Floats b) { return least(a, b); });
      upper = joined(upper, point, [](Floats a, Floats b) { return most(a, b); });
    }

    void add(const Config& point, int id) {
      if (count == 0) lower = upper = point;
      cover(point);
      Floats* const block = leaf->entries[count / width];
      const Integers is_lane = lane_numbers == static_cast<float>(count % width);
      for (int i = 0; i < nq; ++i) block[i] = is_lane ? splat(point[i]) : count % width == 0 ? splat(far) : block[i];
      leaf->ids[count++] = id;
    }

    float squared_distance(const Config& point) const {
      return squared_length(
          joined(lower - point, point - upper, [](Floats a, Floats b) { return most(most(a, b), Floats{}); }));
    }
  };

  /// Halves it across its widest side. Halving by rank ends even where all its points are equal.
  void split(int at) {
    const int children = cells_.size();
    cells_.resize(cells_.size() + 2);
    Cell& cell = cells_[at];
    const std::unique_ptr<Leaf> leaf = std::move(cell.leaf);
    const Config sides = cell.upper - cell.lower;
    for (int i = 1; i < nq; ++i) cell.axis = sides[i] > sides[cell.axis] ? i : cell.axis;

    std::pair<float, int> order[capacity];
    for (int k = 0; k < capacity; ++k) order[k] = {leaf->entry(k, cell.axis), k};
    std::nth_element(order, order + capacity / 2, order + capacity);
    cell.children = children;
    cell.cut = order[capacity / 2].first;
    for (int rank = 0; rank < capacity; ++rank) {
      const int k = order[rank].second;
      Config point;
      for (int i = 0; i < nq; ++i) point.set(i, leaf->entry(k, i));
      cells_[children + (rank >= capacity / 2)].add(point, leaf->ids[k]);
    }
  }

  void search(const Cell& cell, const Config& point, Found& found) const {
    if (cell.leaf) return scan(cell, point, found);
    const Cell* sides[] = {&cells_[cell.children], &cells_[cell.children + 1]};
    const float gaps[] = {sides[0]->squared_distance(point), sides[1]->squared_distance(point)};
    const int nearer = gaps[1] < gaps[0];
    for (const int side : {nearer, 1 - nearer}) {
      if (gaps[side] < found.squared) search(*sides[side], point, found);
    }
  }

  static void scan(const Cell& cell, const Config& point, Found& found) {
    Floats best = splat(far);
    Integers best_block{};
    for (int block = 0; block * width < cell.count; ++block) {
      Floats squared{};
#pragma GCC unroll 16
      for (int i = 0; i < nq; ++i) {
        const Floats difference = cell.leaf->entries[block][i] - point[i];
        squared += difference * difference;
      }
      best_block = squared < best ? block - Integers{} : best_block;
      best = least(best, squared);
    }
    const Floats nearest = least_lane(best);
    if (!(nearest[0] < found.squared)) return;
    const int lane = first_of(where(best == nearest));
    found = {cell.leaf->ids[best_block[lane] * width + lane], nearest[0]};
  }

  List<Cell> cells_;
};

}  // namespace torquebench::runtime::planning

// Arrays whose indices are ints, as all the planner's are.
#pragma once

#include <cstddef>
#include <vector>

namespace torquebench::runtime::planning {

template <class Entry, int count>
struct Table {
  Entry entries[count > 0 ? count : 1];

  static constexpr int size() { return count; }
  constexpr const Entry& operator[](int index) const { return entries[index]; }
  constexpr const Entry* begin() const { return entries; }
  constexpr const Entry* end() const { return entries + count; }
};

template <class Entry>
struct List : std::vector<Entry> {
  using Base = std::vector<Entry>;
  using Base::Base;

  int size() const { return static_cast<int>(Base::size()); }
  Entry& operator[](int index) { return Base::data()[index]; }
  const Entry& operator[](int index) const { return Base::data()[index]; }
  void reserve(int count) { Base::reserve(static_cast<std::size_t>(count)); }
  void resize(int count) { Base::resize(static_cast<std::size_t>(count)); }
};

}  // namespace torquebench::runtime::planning

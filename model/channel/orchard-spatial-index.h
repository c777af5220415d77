// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"

#include <functional>
#include <memory>
#include <vector>

namespace ns3::orchard
{

/** Finds the antennas within reach of a point, where the reach depends on their height. */
class SpatialIndex
{
  public:
    SpatialIndex();
    ~SpatialIndex();

    void Insert(size_t item, Point position, double height);

    /** All items within reach(height) of the center and some beyond, in no particular order. */
    std::vector<size_t> Near(Point center, const std::function<double(double)>& reach) const;

  private:
    struct Trees;
    std::unique_ptr<Trees> m_trees;
};

} // namespace ns3::orchard

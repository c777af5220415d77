// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-linear-posterior.h"

#include "ns3/orchard-configuration.h"

namespace ns3::orchard
{

/**
 * The mean loss between two nodes on a site: the given model, plus terms of unknown strength for
 * the season, each radio, each drawn block and line, and what varies from place to place undrawn.
 *
 * The unknowns start with the x and y of each node. The others come in groups, whose members are
 * alike beforehand: normal about zero, with one variance.
 */
class SiteChannel
{
  public:
    using Slopes = LinearPosterior::Slopes;

    /** One end of a link. */
    struct End
    {
        size_t node;
        Point position;
    };

    SiteChannel(const Configuration& configuration, const Drawing& drawing, size_t nodes);

    End At(size_t node) const
    {
        return {node, {values[2 * node], values[2 * node + 1]}};
    }

    void Place(size_t node, Point position)
    {
        values[2 * node] = position.x;
        values[2 * node + 1] = position.y;
    }

    /** The slopes of a link's loss by the unknowns other than positions, in which it is linear. */
    Slopes FindSlopes(End a, End b, bool aboveCanopy) const;

    /** A link's loss is the sum of these two. */
    double GetDrawnLossDb(End a, End b, bool aboveCanopy) const;
    double GetUndrawnLossDb(End a, End b, bool aboveCanopy) const;

    /** The drawn block that a point is in. */
    std::optional<size_t> FindBlock(Point point) const;

    /** The dB that a node's radio adds to the loss of its links, and its variance beforehand. */
    std::pair<double, double> GetGain(size_t node) const
    {
        return {values[m_gains + node], GetVarianceOf(m_gains)};
    }

    /** Adds what is known beforehand of the unknowns other than positions. */
    void AddPriors(LinearPosterior& posterior) const;

    /** Gives each group the variance that its members show. */
    void LearnVariances(const LinearPosterior& posterior);

    /** How much is undrawn: the share by which that adds to the variance of a position. */
    double GetUnevenness(double shadowingVariance) const;

    std::vector<double> values; //!< Of all unknowns

  private:
    struct Group
    {
        size_t first = 0;
        size_t size = 0;
        double guess = 0;    //!< The variance before anything is learned
        double variance = 0; //!< And since
    };

    /** A link's direction and length, in the forms in which the terms take them. */
    struct Path;

    /** Returns the index of its first unknown. */
    size_t AddGroup(size_t size, double deviation);
    double GetVarianceOf(size_t first) const;

    /** These call `add` with unknowns and their slopes, some of them repeatedly. */
    template <typename Add>
    void VisitDrawn(const Path& path, Add add) const;
    template <typename Add>
    void VisitBlocks(const Path& path, Add add) const;
    template <typename Add>
    void VisitUndrawn(const Path& path, Add add) const;

    PathLoss m_pathLoss;
    Drawing m_drawing;
    double m_range; //!< Between sensors, in meters
    Grid m_raster;
    std::vector<int> m_blockAt; //!< By the raster's cell; -1 outside all
    Grid m_fine; //!< What is undrawn has unknowns at the corners of these, and is linear between
    Grid m_coarse;
    std::vector<Group> m_groups;

    // The first unknown of each group
    size_t m_gains;
    size_t m_oneLobe;
    size_t m_twoLobes;
    size_t m_intercepts;
    size_t m_exponents;
    size_t m_knees;
    size_t m_rows;
    size_t m_blockExponents;
    size_t m_blockRows;
    size_t m_lines;
    size_t m_canopy;
    std::array<size_t, 3> m_vigor{}; //!< An exponent, and the cosine and sine of rows
};

} // namespace ns3::orchard

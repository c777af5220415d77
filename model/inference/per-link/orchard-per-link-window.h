// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-codec.h"
#include "orchard-per-link-term.h"

#include "ns3/orchard-configuration.h"

namespace ns3::orchard
{

/** A node's normal prior on its own gain, and the value that its terms were built with. */
struct GainPrior
{
    double assumedDb = 0;
    double variance = 0; //!< In dB squared; 0 fixes the gain
    double meanDb = 0;
};

/** A pmf on the part of the field that holds its mass. */
struct Posterior
{
    Pmf pmf;
    Moments moments;
    double gainVariance = 0;
};

/** Multiplies link terms into a pmf, on a window of cells that closes in on the mass. */
class PosteriorWindow
{
  public:
    /** The field must outlive this. A cell size of 0 lets the window choose. */
    PosteriorWindow(const Field& field,
                    double cellSize,
                    std::vector<LinkTerm> terms,
                    GainPrior gain);

    /** The posterior over the field. A hint of where it was before saves the search. */
    Posterior Solve(const std::optional<Moments>& hint) const;

    /** The posterior of a node that knows its position, so that only the gain is open. */
    Posterior SolveAt(Point position) const;

    /** The bytes that solving takes with so many terms. */
    static size_t ScratchSize(const Field& field, double cellSize, size_t terms);

  private:
    Posterior Evaluate(const Grid& grid, bool coarse, bool withinField) const;
    Bounds Clip(const Bounds& bounds) const;
    Grid OnLattice(const Bounds& bounds) const;

    const Field& m_field;
    double m_cellSize;
    std::vector<LinkTerm> m_terms;
    GainPrior m_gain;
};

} // namespace ns3::orchard

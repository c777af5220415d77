// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-doubt.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

// How much of each sign is error. These were fitted once, over some forty kinds of site.
constexpr double OWN = 1.3;       //!< The pmf takes the neighbors' errors as independent
constexpr double ANCHORING = 1.1; //!< A map can turn and swell, as well as shift
constexpr double STILL_TO_GO = 2; //!< A map that is moving has further to go
constexpr double CANOPY_DB = 1.1; //!< Times the deviation: the stronger, the more of it is found
constexpr double ABSORBED = 0.45; //!< The rest averages out over a node's links
constexpr double LOPSIDED = 0.3;  //!< The rest of such a pattern is fitted
constexpr double LOBES = 0.05;    //!< Nearly all of these is fitted
constexpr double ROW_FORM = 0.08; //!< Real rows do not follow a cosine exactly
/** One node's few links scatter so much more than the model says by chance alone. */
constexpr double CHANCE_SCATTER = 1.3;

constexpr double NEAREST_LANDMARK_AREA = 0.05; //!< The least squared distance, in field areas

} // namespace

double
Doubt::Radius95() const
{
    // The more of the shadowing is absorbed, the more of what is absorbed is shared over a region.
    const double sharedDb2 = CANOPY_DB * std::sqrt(canopyVariance) +
                             ABSORBED * absorbedVariance * absorbedVariance / givenVariance +
                             LOPSIDED * lopsidedVariance + LOBES * lobeVariance +
                             std::pow(ROW_FORM * rowsDb, 2);
    const double shared = STILL_TO_GO * step * step + metersPerDb * metersPerDb * sharedDb2;
    const double excess = std::max(1.0, scatter / CHANCE_SCATTER);
    const double major =
        excess * (OWN * (own.Mean() + own.Skew()) + ANCHORING * anchoring) + shared;
    const double minor =
        excess * (OWN * (own.Mean() - own.Skew()) + ANCHORING * anchoring) + shared;

    // The radius that holds 95% of a normal distribution, to 2%.
    constexpr double ALONG_A_LINE = 1.960;
    constexpr double IN_A_PLANE = 2.448;
    const double roundness = std::sqrt(std::max(0.0, minor / major));
    return std::sqrt(major) * (ALONG_A_LINE + (IN_A_PLANE - ALONG_A_LINE) * std::pow(roundness, 3));
}

double
AnchoringVariance(const Configuration& configuration,
                  const PathLoss& pathLoss,
                  const LinkTable& table,
                  NodeId id,
                  Point position)
{
    // Each sensor adds about as much of that information as this one has. The outline gives that
    // of a uniform distribution, but only to the half or so of the sensors that are near it.
    const double area = configuration.field.GetArea();
    double information = 6 / area;
    for (const LinkRecord& record : table.GetRecords())
    {
        if (record.landmark && record.frames > 0)
        {
            const LogDistance& model = pathLoss.Mode(configuration.IsAboveCanopy(record.id, id));
            const double sharpness =
                2 * DB_PER_SPAN * model.exponent / std::max(model.sigmaDb, 1.0);
            const double distance = Distance(configuration.landmarks.at(record.id), position);
            information +=
                sharpness * sharpness / 2 / (distance * distance + NEAREST_LANDMARK_AREA * area);
        }
    }
    return 1 / (information * std::max<size_t>(configuration.sensorCount, 1));
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-radius.h"

#include <algorithm>
#include <numeric>

namespace ns3::orchard
{

double
ErrorBudget::Radius95(const PerLinkConstants& constants) const
{
    const auto& weights = constants.radiusWeights;
    double factor = weights[0];
    for (size_t k = 1; signs[0] > 0 && k < weights.size(); ++k)
    {
        double product = weights[k];
        for (size_t i = 0; i < SIGNS; ++i)
        {
            product *= std::pow(signs[i], constants.radiusPowers[i][k - 1]);
        }
        factor += product;
    }
    const double major = factor * own.Mean() + weights[0] * own.Skew();
    const double minor = factor * own.Mean() - weights[0] * own.Skew();

    // The radius that holds 95% of a normal distribution, to 2%.
    constexpr double ALONG_A_LINE = 1.960;
    constexpr double IN_A_PLANE = 2.448;
    const double roundness = std::sqrt(std::max(0.0, minor / major));
    return std::sqrt(major) * (ALONG_A_LINE + (IN_A_PLANE - ALONG_A_LINE) * std::pow(roundness, 3));
}

Surroundings::Surroundings(const Configuration& configuration,
                           const PathLoss& pathLoss,
                           const LinkTable& table,
                           NodeId id,
                           const Moments& own)
{
    constexpr double CROWD = 12; // The sensors that belong in the square in which they are counted
    const double area = configuration.field.GetArea();
    const double count = std::max<size_t>(configuration.sensorCount, 1);
    const double half = std::sqrt(CROWD * area / count) / 2;
    const PerLinkCodec codec(configuration);
    // The outline gives the information of a uniform distribution to about half of the sensors.
    double information = 6 / area;
    double landmarks = 0.5;
    double logs = std::log(own.covariance.Mean());
    for (const LinkRecord& record : table.GetRecords())
    {
        const Moments other = codec.Unpack(record.moments);
        if (record.landmark && record.frames > 0)
        {
            const LogDistance& model = pathLoss.Mode(configuration.IsAboveCanopy(record.id, id));
            const double sharpness =
                2 * DB_PER_SPAN * model.exponent / std::max(model.sigmaDb, 1.0);
            const double distance = Distance(configuration.landmarks.at(record.id), own.mean);
            information += sharpness * sharpness / 2 / (distance * distance + area / 20);
            ++landmarks;
            likeness += PerLinkCodec::UnpackLikeness(record.moments);
            gainSquare += other.gainDb * other.gainDb;
            const Harmonics& pattern = other.patternDb;
            patternSquare +=
                std::inner_product(pattern.begin(), pattern.end(), pattern.begin(), 0.0);
        }
        else if (!record.landmark && record.placed)
        {
            const Point step{other.mean.x - own.mean.x, other.mean.y - own.mean.y};
            crowding += std::fabs(step.x) < half && std::fabs(step.y) < half;
            sensors += record.frames > 0;
            logs += record.frames > 0 ? std::log(other.covariance.Mean()) : 0;
        }
    }
    for (const auto& [landmark, position] : configuration.landmarks)
    {
        nearest = std::min(nearest, Distance(position, own.mean));
    }
    const Bounds square{{own.mean.x - half, own.mean.y - half},
                        {own.mean.x + half, own.mean.y + half}};
    crowding = (crowding + 2) / (CROWD * configuration.field.Coverage(square) + 2);
    anchoring = 1 / (information * count);
    variance = std::exp(logs / (sensors + 1));
    likeness /= landmarks;
    gainSquare /= landmarks;
    patternSquare /= landmarks;
}

} // namespace ns3::orchard

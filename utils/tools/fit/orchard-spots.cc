// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-spots.h"

#include <boost/math/distributions/fisher_f.hpp>

namespace ns3::orchard
{

namespace
{

/** The sizes of a spot that are tried, in meters. */
constexpr std::array SPOT_RADII{0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0};
/** A reading can return to one of so many spots before it. */
constexpr size_t RECENT_SPOTS = 50;
/** Near readings are joined if they share so much of their variance, with this chance of error. */
constexpr double LEAST_SHARED = 0.12;
constexpr double FALSE_JOIN = 0.001;

/** Also turns the reading round, if that brings it nearer. */
double
FindGap(const SpotReadings& spot, SpotReadings& reading)
{
    const auto gap = [&spot](Point a, Point b) {
        return std::max(Distance(spot.ends[0], a), Distance(spot.ends[1], b));
    };
    auto& [a, b] = reading.ends;
    if (gap(b, a) < gap(a, b))
    {
        std::swap(a, b);
    }
    return gap(a, b);
}

void
Join(SpotReadings& spot, const SpotReadings& other)
{
    const double share = other.link.count / (spot.link.count + other.link.count);
    for (size_t end = 0; end < 2; ++end)
    {
        spot.ends[end].x += share * (other.ends[end].x - spot.ends[end].x);
        spot.ends[end].y += share * (other.ends[end].y - spot.ends[end].y);
    }
    if (other.distance != spot.distance)
    {
        spot.distance = std::pow(spot.distance, 1 - share) * std::pow(other.distance, share);
    }
    spot.link.Add(other.link);
}

std::vector<SpotReadings>
JoinSame(const std::vector<RangeSample>& samples)
{
    std::vector<SpotReadings> spots;
    std::map<std::array<double, 4>, size_t> indices;
    for (const RangeSample& sample : samples)
    {
        const auto [a, b] = sample.ends;
        const auto key = std::min(std::array{a.x, a.y, b.x, b.y}, std::array{b.x, b.y, a.x, a.y});
        const size_t index = indices.try_emplace(key, spots.size()).first->second;
        if (index == spots.size())
        {
            spots.push_back({sample.ends, sample.distance});
        }
        spots[index].link.Add(
            {1, sample.lossDb, 0, sample.txPowerDbm - sample.lossDb, sample.txPowerDbm});
    }
    return spots;
}

/** Each spot's loss, less that of the straight line through all. */
std::vector<double>
FindResiduals(const std::vector<SpotReadings>& spots)
{
    const auto span = [](const SpotReadings& spot) {
        return std::log(std::max(spot.distance, MIN_DISTANCE));
    };
    double meanSpan = 0;
    double meanDb = 0;
    for (const SpotReadings& spot : spots)
    {
        meanSpan += span(spot) / spots.size();
        meanDb += spot.link.lossDb / spots.size();
    }
    double products = 0;
    double squares = 0;
    for (const SpotReadings& spot : spots)
    {
        products += (span(spot) - meanSpan) * (spot.link.lossDb - meanDb);
        squares += std::pow(span(spot) - meanSpan, 2);
    }
    std::vector<double> residuals(spots.size());
    std::transform(spots.begin(), spots.end(), residuals.begin(), [&](const SpotReadings& spot) {
        return spot.link.lossDb - meanDb - products / squares * (span(spot) - meanSpan);
    });
    return residuals;
}

/** Spots that have been joined, with the residuals and the losses of each one's members. */
struct Grouping
{
    Grouping(const std::vector<SpotReadings>& members,
             const std::vector<double>& residualsDb,
             double radius)
    {
        for (size_t i = 0; i < members.size(); ++i)
        {
            SpotReadings member = members[i];
            const auto last = spots.rbegin() + std::min(spots.size(), RECENT_SPOTS);
            const auto near = std::find_if(spots.rbegin(), last, [&](const SpotReadings& spot) {
                return std::fabs(spot.distance - member.distance) <= 2 * radius &&
                       std::min(spot.distance, member.distance) >= MIN_DISTANCE &&
                       FindGap(spot, member) <= radius;
            });
            if (near == last)
            {
                spots.push_back(member);
                residuals.push_back({1, residualsDb[i]});
                losses.push_back({1, member.link.lossDb});

                continue;
            }
            Join(*near, member);
            const size_t index = spots.rend() - near - 1;
            residuals[index].Add({1, residualsDb[i]});
            losses[index].Add({1, member.link.lossDb});
        }
    }

    /** The variance between the groups over that within them, or 0 if chance could explain it. */
    double GetEvidence() const
    {
        double members = 0;
        double between = 0;
        double fading = 0;

        double walking = 0;  // The squares within the groups, if the distances there truly differ
        double standing = 0; // And if that is the error of a GPS
        for (size_t i = 0; i < spots.size(); ++i)
        {
            const double count = residuals[i].count;
            members += count;
            between += count * residuals[i].lossDb * residuals[i].lossDb;
            walking += count * residuals[i].variance;
            standing += count * losses[i].variance;
            fading += count * spots[i].link.variance;
        }
        const double within = std::min(walking, standing);

        const double groups = residuals.size();
        if (groups < 3 || members == groups)
        {
            return 0;
        }
        // Readings are rounded to whole dB, and a table without any scatter shows nothing.
        const double scatter = std::max(within / (members - groups), 1.0 / 12);
        const double ratio = between / (groups - 2) / scatter;

        const double shadowing = (ratio - 1) * scatter * groups / members;
        const double shared = shadowing / (shadowing + fading / members);

        const boost::math::fisher_f chance(groups - 2, members - groups);
        return cdf(complement(chance, ratio)) < FALSE_JOIN && shared >= LEAST_SHARED ? ratio : 0;
    }

    std::vector<SpotReadings> spots;
    std::vector<DirectedLink> residuals;
    std::vector<DirectedLink> losses;
};

PathLossFit
FitUncut(std::vector<LossSample> samples, double referenceDistance)
{
    for (LossSample& sample : samples)
    {
        sample.maxLossDb = HUGE_VAL;
    }
    return FitPathLoss(samples, referenceDistance);
}

void
Widen(Interval& interval, const Interval& narrow, const Interval& wide)
{
    const double factor = std::max(1.0, (wide.high - wide.low) / (narrow.high - narrow.low));
    const double margin = (factor - 1) * (interval.high - interval.low) / 2;
    interval = {interval.low - margin, interval.high + margin};
}

} // namespace

std::vector<SpotReadings>
JoinBySpot(const std::vector<RangeSample>& samples)
{
    const std::vector<SpotReadings> same = JoinSame(samples);
    const std::vector<double> residualsDb = FindResiduals(same);
    std::vector<SpotReadings> best = same;
    double most = 0;
    for (const double radius : SPOT_RADII)
    {
        Grouping grouping(same, residualsDb, radius);
        if (const double evidence = grouping.GetEvidence(); evidence > most)
        {
            most = evidence;
            best = std::move(grouping.spots);
        }
    }
    return best;
}

PathLossFit
FitCutReadings(const std::vector<LossSample>& readings,
               const std::vector<LossSample>& spots,
               double referenceDistance)
{
    const PathLossFit wide = FitUncut(spots, referenceDistance);
    const PathLossFit narrow = FitUncut(readings, referenceDistance);
    PathLossFit fit = FitPathLoss(readings, referenceDistance);
    Widen(fit.exponent95, narrow.exponent95, wide.exponent95);
    Widen(fit.referenceLoss95, narrow.referenceLoss95, wide.referenceLoss95);
    fit.samples = spots.size();
    return fit;
}

} // namespace ns3::orchard

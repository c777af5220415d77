// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-per-link-hearing.h"

#include <algorithm>

namespace ns3::orchard
{

void
HearingModel::Measure(const LinkTable& table, double growthDb, const PerLinkConstants& constants)
{
    std::vector<float> readings;
    readings.reserve(table.GetRecords().size());
    double links = 0;
    double frames = 0;
    double squares = 0;
    for (const LinkRecord& record : table.GetRecords())
    {
        if (record.frames > 0)
        {
            readings.push_back(record.rssiDbm);
            const double weight = record.rssiDbm > thresholdDbm + 1 + 1.5 * fadingDb ? 1 : 1e-3;
            links += weight;
            frames += weight * record.frames;
            squares += weight * record.frames * record.frames;
        }
    }
    freakChance = constants.freakLinks;
    if (readings.empty())
    {
        return;
    }
    // Counts of frames scatter about half as much as Poisson's, since a flood brings one at most.
    offered = frames / links;
    shape = 1 / std::max(squares * links / (frames * frames) - 1 - 0.5 / offered, 0.03);
    const double none = std::pow(1 + 1.6 * offered / shape, -shape);
    missChance = constants.brokenLinks + (1 - constants.brokenLinks) * none;

    // Tukey's approximation of the normal quantile at which a link has even odds to be heard.
    const double even = std::min(0.5, shape * (std::exp2(1 / shape) - 1) / offered);
    const double z = 4.91 * (std::pow(even, 0.14) - std::pow(1 - even, 0.14));
    edge = {thresholdDbm + z * fadingDb, 0.4 * fadingDb * fadingDb};

    // Where the readings stop early, the links that are missing have either piled up on the
    // register's floor, or were dropped from a short table. Two can be missing by chance.
    const float lowest = *std::min_element(readings.begin(), readings.end());
    const auto under = [&](double dbm) {
        return std::count_if(readings.begin(), readings.end(), [dbm](float r) { return r < dbm; });
    };
    const double pile = under(lowest + 0.5);
    const double gapDb = std::max(0.0, lowest - thresholdDbm - (1 + fadingDb) / 2);
    const double missing = (readings.size() - pile + 1) * std::expm1(gapDb / growthDb);
    if (pile >= 3 && 2 * pile > under(lowest + 2.5) && 5 * pile > missing)
    {
        floorDbm = lowest + 0.5;
    }
    else if (missing > 2 && std::isfinite(thresholdDbm))
    {
        const auto weak = readings.begin() + readings.size() / 5;
        std::nth_element(readings.begin(), weak, readings.end());
        const double cut = 1 - 4 / (missing * missing);
        edge.dbm += cut * (*weak - constants.cutDb - edge.dbm);
        edge.variance += cut * constants.cutDb * constants.cutDb;
        freakChance += cut * constants.longerTables;
        shortDb = 4 * missing > readings.size() ? edge.dbm - thresholdDbm : 0;
    }
}

HearingModel::Level
HearingModel::MeanOf(const LinkRecord& record) const
{
    if (record.rssiDbm < floorDbm)
    {
        const double width = floorDbm - edge.dbm;
        return {edge.dbm + width / 2, width * width / 12};
    }
    const double k = record.frames;
    const double seen = (record.rssiDbm - thresholdDbm) / fadingDb;
    if (seen > 3.5)
    {
        return {record.rssiDbm, fadingDb * fadingDb / k};
    }
    // Fisher scoring for z, the true mean's margin over the threshold in deviations of the fading.
    double z = seen - 1 / (seen + 0.5);
    double information = k;
    for (int step = 0; step < 3; ++step)
    {
        const double heard = std::erfc(-z / M_SQRT2) / 2;
        const double hazard = std::exp(-z * z / 2) / std::sqrt(2 * M_PI) / heard;
        const double expected = (k + shape) / (1 + shape / (offered * heard));
        information = k * (1 - hazard * (z + hazard)) +
                      hazard * hazard / (1 / std::max(k, expected) + 1 / shape);
        z += std::clamp((k * (seen - z) - expected * hazard) / information, -1.0, 1.0);
    }
    return {thresholdDbm + z * fadingDb, fadingDb * fadingDb / information};
}

} // namespace ns3::orchard

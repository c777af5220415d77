// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-per-link-table.h"

namespace ns3::orchard
{

/**
 * Which links a node gets to hear, and what their readings say of their true mean RSSI.
 *
 * A frame counts if its link's mean plus normal fading reaches a threshold. The number of frames
 * that a sender offers is negative binomial, with the mean and the spread that the strong links
 * show. That one distribution covers collisions, sleep, late starts and suppressed floods.
 */
struct HearingModel
{
    /** An RSSI in dBm, and its variance. */
    struct Level
    {
        double dbm;
        double variance;
    };

    /** The links above a level become e times as many when that level falls by `growthDb`. */
    void Measure(const LinkTable& table, double growthDb, const PerLinkConstants& constants);

    /** The mean RSSI of all frames of a link, the unheard ones included. */
    Level MeanOf(const LinkRecord& record) const;

    double thresholdDbm; //!< Weaker frames were not counted
    double fadingDb;
    double offered = 1;          //!< The mean number of frames that a sender has offered
    double shape = 1;            //!< Of their distribution; large if all senders are alike
    double missChance = 1;       //!< That a node well within range has not been heard so far
    double freakChance = 0;      //!< That one far beyond the edge is heard
    double floorDbm = -INFINITY; //!< Readings below this are the register's lowest
    double shortDb = 0; //!< How early the readings end, if a fifth of the links are missing
    Level edge{thresholdDbm, 0}; //!< The mean RSSI at which half of the links are ever heard
};

} // namespace ns3::orchard

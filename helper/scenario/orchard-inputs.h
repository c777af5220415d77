// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../files/orchard-links-file.h"
#include "../files/orchard-outline-file.h"

#include "ns3/orchard-flags.h"

#include "ns3/propagation-loss-model.h"

namespace ns3::orchard
{

/** What the files that the settings name hold. */
struct Inputs
{
    std::optional<Deployment> deployment; //!< From --nodes
    Outline outline; //!< Where to generate one otherwise; the planting in either case
    std::vector<LinkSample> links;
    PathLoss pathLoss;
    std::vector<std::string> paths;
    std::vector<std::string> notes; //!< For the user: what was read from each file, a line each
    bool shortTables = false;  //!< The links are only each node's strongest, whatever the channel
    std::vector<Site> spots{}; //!< The planned ones

    /** @throws std::invalid_argument naming the flag, or the file, the line and the cause */
    static Inputs Read(const Settings& settings);

    /**
     * The sensitivity of the radios that made the log of links, or `least` if it shows no worse
     * one. Nodes need it to judge how far away a node is that they do not hear.
     */
    double GetLoggedSensitivityDbm(double least) const;

    /** Adds a note if landmarks stand outside the field, and a warning if they stand in a line. */
    void ReviewLandmarks(const Deployment& placed);

    /** The channel that replays the links, for nodes made by CreateNodes(). */
    Ptr<PropagationLossModel> MakeMeasuredLossModel() const;
};

} // namespace ns3::orchard

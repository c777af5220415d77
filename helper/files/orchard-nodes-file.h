// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-input-context.h"
#include "orchard-table.h"

#include "ns3/orchard-deployment.h"

#include <string_view>
#include <unordered_map>

namespace ns3::orchard
{

/** Where a user's deployment is described. An empty string means that there is none. */
struct DeploymentFiles
{
    std::string nodes;
    std::string field = {};
    std::string landmarkIds = {}; //!< Comma-separated; replaces the roles in the file
    double sensorTxPowerDbm = DEFAULT_TX_POWER_DBM; //!< For nodes with no power in the file
    double landmarkTxPowerDbm = DEFAULT_TX_POWER_DBM;
    bool positionsOptional = false; //!< Sensors may lack coordinates, as measured links allow
    bool sensorsElsewhere =
        false; //!< Another file brings them, so nodes without roles are landmarks
};

/** The nodes of a file, in its order. */
struct NodeTable
{
    std::vector<Site> sites;
    std::vector<size_t> lines; //!< Where each site is in the file
    std::optional<LocalFrame> frame;
    std::optional<Field> outline;      //!< From the field file, in the same frame
    bool assumesTxPower = false;       //!< Some node has no power in the file
    std::vector<bool> hasTxPower = {}; //!< Which do have one
    Planting planting = {};            //!< From the field file
    Drawing drawing = {};              //!< Likewise
    bool open = false; //!< Whether a log adds the ids that are not among them, as sensors
    double sensorTxPowerDbm = DEFAULT_TX_POWER_DBM; //!< Of those
};

/** Reads the nodes, which need not be fit to simulate: there may be no landmark, for one. */
NodeTable ReadNodes(const DeploymentFiles& files, InputContext& context);

/** Adds a sensor that is in no line of the nodes' file. */
void AddSensor(NodeTable& nodes, const std::string& id, std::optional<Point> position = {});

/**
 * Checks that the nodes can be simulated. Only landmarks may stand outside the outline. Without an
 * outline, the field is their bounding box.
 */
Deployment ToDeployment(const NodeTable& nodes, const DeploymentFiles& files);

/**
 * Reads a table of planned spots: `id`, and a position as for nodes. Only those two are set.
 *
 * @param deployment gives the frame for degrees, and the field that the spots must be near
 */
std::vector<Site> ReadSpots(const std::string& path,
                            const Deployment& deployment,
                            InputContext& context);

/** Finds sites by the ids that another file or a flag uses for them. */
class SiteIndex
{
  public:
    explicit SiteIndex(const std::vector<Site>& sites);

    /**
     * The site with that id. Failing that, the only one whose id differs just as programs differ
     * in printing it: in letter case, in colons for hyphens, or as 1.0 and 0x0001 do from 1.
     */
    std::optional<size_t> Find(std::string_view id) const;

  private:
    std::unordered_map<std::string, size_t> m_exact;
    std::unordered_map<std::string, std::optional<size_t>> m_loose;
};

/** One measurement of a link, between indices of sites. */
struct LinkSample
{
    size_t tx = 0;
    size_t rx = 0;
    double rssiDbm = 0;
};

/** The share of its frames that a direction delivered, by sender and receiver, if it is not 1. */
using DeliveryRatios = std::map<std::pair<size_t, size_t>, double>;

/**
 * Reads a table of `tx,rx,rssi_dbm`, or a matrix of RSSI: a sample for each measurement.
 *
 * @param nodes one that has only the default power takes the one that the log gives for it
 * @param sentDbm for a fit, where a node may have several powers: gets each sample's
 * @param delivered gets what the log says of lost frames: a ratio, counts, or rows without a
 * reading
 */
std::vector<LinkSample> ReadLog(const std::string& path,
                                NodeTable& nodes,
                                InputContext& context,
                                std::vector<double>* sentDbm = nullptr,
                                DeliveryRatios* delivered = nullptr);

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../model/inference/orchard-localizer.h"

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-propagation-loss-model.h"

#include <random>

namespace ns3::orchard
{

/** The truth of a run without a MAC. */
struct FloodSettings
{
    double hectares = 20;
    double elongation = 1; //!< The rectangle's width over its height
    double density = 7;    //!< Sensors per hectare
    bool grid = false;     //!< Sensors in rows, and not at random
    size_t landmarks = 8;  //!< On the border, as DeploymentHelper places them
    double txPowerDbm = DEFAULT_TX_POWER_DBM;
    PathLoss pathLoss;
    bool perPacketShadowing = false;
    double gainErrorDb = 0;   //!< Standard deviation of each radio's gain
    double weakLinks = 0;     //!< The share of links that are 15 dB too weak
    double collisions = 0.12; //!< The share of receptions lost whatever their strength
    uint64_t run = 1;         //!< As RngRun
    /** Further attributes of the OrchardPropagationLossModel, such as {"RowStrength", "0.45"}. */
    std::map<std::string, std::string> channel{};
    double rssiFloorDbm = -INFINITY; //!< The lowest value that the RSSI register shows
    double fadingDb = 0; //!< The standard deviation of log-normal fading, drawn for each frame
    std::optional<double> riceFactor{}; //!< K of Rician fading; 0 is Rayleigh's
    /** If set, a link exists only if it is among so many strongest of one of its ends. */
    size_t tableSize = 0;
    /** What a drawn link loses besides, in dB. It must not depend on the order of the ends. */
    std::function<double(const Site&, const Site&)> extraLossDb{};
    /** Gives the site with an index another position than the one drawn. Landmarks come first. */
    std::function<Point(size_t, Point)> rearrange{};
};

/** How well the sensors know their positions. */
struct FloodScore
{
    double drms2 = 0; //!< Meters
    double inside95 = 0;
    double beliefBytes = 0; //!< Per frame, with type and length
    double tuningBytes = 0;
    double radiusRatio = 0; //!< The RMS of the radii over the RMS error; 1.73 is ideal
};

/**
 * Floods beliefs through a deployment with no events, MAC or routing: tens of times faster than a
 * simulation, for developing estimators. Figures to publish come from the simulation.
 */
class FloodModel
{
  public:
    /** Draws a field, its nodes and their links. */
    explicit FloodModel(const FloodSettings& settings);

    /** Takes given nodes; `lossDb[i][j]` is the loss from site i to site j. */
    FloodModel(const FloodSettings& settings,
               Deployment deployment,
               std::vector<std::vector<float>> lossDb);

    const Deployment& GetDeployment() const
    {
        return m_deployment;
    }

    /** Gives every node a new localizer, and lets the landmarks advertise. */
    void Start(const Configuration& configuration,
               const EstimatorFactory& factory,
               Tuning tuning = Tuning::OFF);

    /** Runs floods, each from a random sensor. Every node that one reaches forwards it once. */
    void Flood(size_t count);

    /** A node that is off neither sends nor hears. */
    void Switch(size_t index, bool on);

    /**
     * Carries a node elsewhere, and tells nobody.
     * @throws std::logic_error if the losses were given, and not drawn
     */
    void Move(size_t index, Point position);

    const Localizer& GetLocalizer(size_t index) const
    {
        return m_nodes.at(index);
    }

    FloodScore Score() const;

  private:
    /** Takes the losses of one node's links from the channel. */
    void TakeLosses(size_t index);
    /** Drops the links that no table has room for. */
    void Shorten();
    double Uniform();
    double Normal();
    /** Returns the nodes that received the frame. */
    std::vector<size_t> Broadcast(size_t sender);

    FloodSettings m_settings;
    std::mt19937_64 m_random;
    Deployment m_deployment;
    std::vector<std::vector<float>> m_lossDb;
    Ptr<OrchardPropagationLossModel> m_channel; //!< Null if the losses were given
    Configuration m_configuration;
    std::vector<Localizer> m_nodes;
    std::vector<bool> m_on;
    size_t m_frames = 0;
    size_t m_beliefBytes = 0;
    size_t m_tuningBytes = 0;
};

} // namespace ns3::orchard

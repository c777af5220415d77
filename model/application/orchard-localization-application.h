// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"
#include "ns3/orchard-estimator.h"
#include "ns3/orchard-mac-frame.h"

#include "ns3/application.h"
#include "ns3/node.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <functional>

namespace ns3::orchard
{

/** Takes a node's beliefs to its neighbors, and brings it theirs. Implement it to try your own. */
class Carrier : public Object
{
  public:
    /** The application's side. */
    struct Client
    {
        /** The extensions for a frame about to be sent: at most `room` bytes, or none. */
        std::function<Bytes(size_t room)> announce;
        /** Gets the frames whose RSSI the node is to use, with their extensions or none. */
        std::function<void(NodeId sender, int rssiDbm, const Bytes& extensions)> hear;
        /** Whether the node has anything to say. */
        std::function<bool()> hasNews;
        /** Whether that is worth a frame of its own. */
        std::function<bool()> isUrgent;
        size_t nodes = 0; //!< In the network, by the node's configuration
    };

    static TypeId GetTypeId();

    /** Every carrier that is registered, by the name that the attribute Carrier takes. */
    static std::map<std::string, TypeId> GetTypes();

    virtual void Start(Ptr<Node> node, Client client) = 0;
    virtual void Stop() = 0;
    /** Sends a frame now, by which a landmark makes itself known. */
    virtual void Advertise() = 0;
};

/** The node's first application of a type, or null. */
template <typename T>
Ptr<T>
FindApplication(const Ptr<Node>& node)
{
    for (uint32_t i = 0; i < node->GetNApplications(); ++i)
    {
        if (const auto application = DynamicCast<T>(node->GetApplication(i)))
        {
            return application;
        }
    }
    return nullptr;
}

class Localizer;
template <typename Value>
class NodeMap;

/** What a node knows of another that it has heard. */
struct KnownNeighbor
{
    NodeId id = 0;
    double rssiDbm = 0; //!< The mean
    Estimate estimate;  //!< The last that it announced; not `located` if it has announced none
};

/**
 * One node's part in localization. It gives its Carrier the node's belief for each frame, and
 * learns from each frame that the carrier brings. A landmark also advertises itself when it starts.
 */
class LocalizationApplication : public Application
{
  public:
    using EstimateTracedCallback = void (*)(const Estimate& estimate);
    using IgnoredTracedCallback = void (*)(NodeId sender);

    static TypeId GetTypeId();
    LocalizationApplication();
    ~LocalizationApplication() override;

    /** Required. The node is a landmark if the configuration lists its short address. */
    void SetConfiguration(std::shared_ptr<const Configuration> configuration);

    const Configuration& GetConfiguration() const;

    /** At any time once the application is configured and on a node with a Radio. */
    Estimate GetEstimate() const;
    const Estimator& GetEstimator() const;
    /** The model that tuning arrived at; nothing while the node keeps the one it was given. */
    std::optional<PathLoss> GetTunedPathLoss() const;

    /** The nodes that the carrier has brought a frame from, by id. */
    std::vector<KnownNeighbor> GetNeighbors() const;

    /** How many extensions were short, corrupt or foreign. */
    uint64_t GetIgnoredCount() const;

    /**
     * How long after their start all landmarks have finished advertising.
     *
     * @param timing of the MAC, while the application has no node
     */
    Time GetAdvertisingTime(MacTiming timing = {}) const;

  private:
    struct Heard
    {
        int64_t rssiSum = 0;
        uint64_t frames = 0;
        Bytes belief;
    };

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;

    NodeId GetNodeId() const;
    Localizer& Localize() const;
    Time GetAdvertisementSlot(MacTiming timing = {}) const;
    void Advertise(uint32_t round);
    void Hear(NodeId sender, int rssiDbm, const Bytes& bytes);

    std::string m_estimatorName;
    std::string m_tuningName;
    std::string m_carrierName;
    Ptr<Carrier> m_carrier;
    uint32_t m_advertisements = 0;
    Time m_advertisementSlot;
    std::shared_ptr<const Configuration> m_configuration;
    mutable std::unique_ptr<Localizer> m_localizer; //!< Made on first use
    std::unique_ptr<NodeMap<Heard>> m_heard;
    uint64_t m_ignored = 0;
    EventId m_nextAdvertisement;
    TracedCallback<const Estimate&> m_estimateTrace;
    TracedCallback<NodeId> m_ignoredTrace;
};

} // namespace ns3::orchard

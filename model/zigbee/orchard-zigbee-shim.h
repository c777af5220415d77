// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../orchard-compat.h"

#include "ns3/orchard-config.h"
#include "ns3/orchard-radio.h"
#include "ns3/orchard-statistics.h"

#if ORCHARD_HAVE_ZIGBEE
#include "ns3/zigbee-stack.h"
#endif

#include "../ipv4/orchard-frame-classifier.h"

#include <set>

namespace ns3::orchard
{

#if ORCHARD_HAVE_ZIGBEE

/** The Layers of a node with ZigBee alone. */
inline bool
IsZigbeeLayer(std::string_view type)
{
    return type == LAYER_ZIGBEE;
}

/**
 * Stands between ns-3's ZigBee network layer and its MAC. It appends beliefs to route requests,
 * and keeps the module's own frames from the network layer. Its attributes each switch one aid.
 */
class ZigbeeShim : public lrwpan::LrWpanMacBase
{
  public:
    static TypeId GetTypeId();

    /**
     * The shim of a node. If there is none yet, this puts one in whose aids are off unless their
     * defaults were chosen. Call it while the simulation runs.
     *
     * @return null if the node has no ZigbeeStack on a device from RadioHelper
     */
    static Ptr<ZigbeeShim> Insert(Ptr<Node> node);

    /** Asked for the bytes to append to each route request; null for none. */
    void SetExtensionSource(std::function<Bytes(size_t room)> source);

    const ZigbeeCounts& GetCounts() const
    {
        return m_counts;
    }

    /** Makes the next network form on a channel, whatever the scans find there and elsewhere. */
    void FormOn(uint8_t channel)
    {
        m_formingOn = channel;
    }

    void McpsDataRequest(lrwpan::McpsDataRequestParams params, Ptr<Packet> msdu) override;
    void MlmeScanRequest(lrwpan::MlmeScanRequestParams params) override;
    void MlmeAssociateRequest(lrwpan::MlmeAssociateRequestParams params) override;

    void MlmeStartRequest(lrwpan::MlmeStartRequestParams params) override
    {
        m_mac->MlmeStartRequest(params);
    }

    void MlmeAssociateResponse(lrwpan::MlmeAssociateResponseParams params) override
    {
        m_mac->MlmeAssociateResponse(params);
    }

    void MlmeSyncRequest(lrwpan::MlmeSyncRequestParams params) override
    {
        m_mac->MlmeSyncRequest(params);
    }

    void MlmePollRequest(lrwpan::MlmePollRequestParams params) override
    {
        m_mac->MlmePollRequest(params);
    }

    void MlmeOrphanResponse(lrwpan::MlmeOrphanResponseParams params) override
    {
        m_mac->MlmeOrphanResponse(params);
    }

    void MlmeSetRequest(lrwpan::MacPibAttributeIdentifier id,
                        Ptr<lrwpan::MacPibAttributes> attribute) override
    {
        m_mac->MlmeSetRequest(id, attribute);
    }

    void MlmeGetRequest(lrwpan::MacPibAttributeIdentifier id) override
    {
        m_mac->MlmeGetRequest(id);
    }

  private:
    void DoDispose() override;
    void Connect(const zigbee::ZigbeeStack& stack);
    bool IsWeak(double dbm) const;

    void OnDecoded(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm);
    void OnData(lrwpan::McpsDataIndicationParams params, Ptr<Packet> msdu);
    void OnDataSent(lrwpan::McpsDataConfirmParams params);
    void OnBeacon(lrwpan::MlmeBeaconNotifyIndicationParams params);
    void OnScanned(lrwpan::MlmeScanConfirmParams params);
    void SteerFormation(lrwpan::MlmeScanConfirmParams& params);
    void OnAssociated(lrwpan::MlmeAssociateConfirmParams params);

    bool m_keepAddress = false;
    uint32_t m_parents = 0;
    double m_weakMarginDb = 0;

    Ptr<zigbee::ZigbeeNwk> m_nwk;
    Ptr<lrwpan::LrWpanMac> m_mac;
    Ptr<Radio> m_radio;
    std::function<Bytes(size_t)> m_extensionSource;
    ZigbeeCounts m_counts;

    NodeId m_address = 0;             //!< Before the association
    double m_linkDbm = 0;             //!< Of the last frame, in the weaker direction
    std::multiset<uint8_t> m_handles; //!< Of the network layer's frames in the MAC
    bool m_scanning = false;
    std::optional<uint8_t> m_formingOn;
    uint32_t m_scannedChannels = 0; //!< A bit for each
    /** This scan's, the strongest first. */
    std::multimap<double, lrwpan::MlmeBeaconNotifyIndicationParams, std::greater<>> m_beacons;
    std::set<Mac16Address> m_shown; //!< Routers that the network layer knows
    unsigned m_weakScans = 0;
};

#endif

} // namespace ns3::orchard

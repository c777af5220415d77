// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-carrier.h"

#include "ns3/orchard-radio.h"

#include "ns3/trickle-timer.h"

namespace ns3::orchard
{

/**
 * The carrier named beacons: beliefs in small IEEE 802.15.4 broadcasts of their own, beside any
 * network layer or none.
 *
 * A Trickle timer paces them. It keeps its shortest interval while the node has news. After that
 * the beacons are empty and ever rarer, and serve only to show a neighbor that a link has changed.
 */
class BeaconCarrier : public Carrier
{
  public:
    static TypeId GetTypeId();

    void Start(Ptr<Node> node, Client client) override;
    void Stop() override;
    void Advertise() override;

  private:
    void Send();
    void OnTimer();
    void OnDecoded(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm);

    Time m_interval;
    uint8_t m_doublings = 0;
    Ptr<Radio> m_radio;
    Client m_client;
    TrickleTimer m_timer;
    EventId m_intervalEnd;
    bool m_spoken = false;  //!< Whether the node has ever had anything to say
    bool m_waiting = false; //!< Whether a beacon is in the radio's queue
};

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio.h"

namespace ns3::orchard
{

/**
 * A carrier whose beliefs go in small IEEE 802.15.4 broadcasts of their own, beside any network
 * layer or none. A subclass decides when.
 */
class BroadcastCarrier : public Carrier
{
  public:
    void Start(Ptr<Node> node, Client client) override;
    void Stop() override;

  protected:
    /** Does nothing until the node has had something to say, or while its last frame waits. */
    void Send();

    /** Called after the client has heard a frame. */
    virtual void OnHeard()
    {
    }

    Ptr<Radio> m_radio;
    Client m_client;

  private:
    void OnDecoded(const MacFrame& frame, Ptr<const Packet> psdu, int rssiDbm);

    bool m_spoken = false;
    bool m_waiting = false;
};

} // namespace ns3::orchard

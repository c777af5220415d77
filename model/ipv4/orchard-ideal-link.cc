// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-ideal-link.h"

#include "ns3/orchard-compat.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(IdealChannel);
NS_OBJECT_ENSURE_REGISTERED(IdealNetDevice);

namespace
{

/** How far a sender's frames go. */
class Reach
{
  public:
    Reach(const std::optional<HardRange>& range, const Vector& from, double txPowerDbm)
        : m_from(from),
          m_below(range ? range->At(txPowerDbm, false) : HUGE_VAL),
          m_above(range ? range->At(txPowerDbm, true) : HUGE_VAL)
    {
    }

    bool Covers(const Vector& to) const
    {
        const double range = std::max(m_from.z, to.z) > CANOPY_HEIGHT ? m_above : m_below;
        return Distance({m_from.x, m_from.y}, {to.x, to.y}) < range;
    }

  private:
    Vector m_from;
    double m_below;
    double m_above;
};

} // namespace

TypeId
IdealChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::IdealChannel")
                            .SetParent<Channel>()
                            .SetGroupName("Orchard")
                            .AddConstructor<IdealChannel>();
    return tid;
}

void
IdealChannel::DoDispose()
{
    m_devices.clear();
    m_loss = nullptr;
    Channel::DoDispose();
}

void
IdealChannel::SetLossModel(Ptr<PropagationLossModel> model)
{
    m_loss = model;
}

void
IdealChannel::SetRange(std::optional<HardRange> range)
{
    m_range = range;
}

const std::optional<HardRange>&
IdealChannel::GetRange() const
{
    return m_range;
}

void
IdealChannel::Add(Ptr<IdealNetDevice> device)
{
    m_devices.push_back(device);
}

std::size_t
IdealChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
IdealChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

bool
IdealChannel::Send(const IdealNetDevice& sender, Ptr<const Packet> psdu, NodeId destination) const
{
    NS_ABORT_MSG_UNLESS(m_loss, "The ideal channel needs a loss model");
    const Reach reach(m_range, sender.m_mobility->GetPosition(), sender.GetRadio().GetTxPower());
    bool arrived = destination == BROADCAST;
    for (const auto& receiver : m_devices)
    {
        if (PeekPointer(receiver) == &sender ||
            receiver->GetRadio().GetChannelNumber() != sender.GetRadio().GetChannelNumber() ||
            !reach.Covers(receiver->m_mobility->GetPosition()))
        {
            continue;
        }
        Reception reception;
        reception.sender = sender.GetId();
        reception.start = Simulator::Now();
        reception.powerDbm = m_loss->CalcRxPower(sender.GetRadio().GetTxPower(),
                                                 sender.m_mobility,
                                                 receiver->m_mobility);
        if (m_range || reception.powerDbm >= receiver->GetRadio().GetSensitivity())
        {
            arrived |= receiver->GetId() == destination && receiver->GetRadio().IsAwake();
            Simulator::ScheduleWithContext(receiver->GetNode()->GetId(),
                                           Time(),
                                           &IdealNetDevice::StartRx,
                                           receiver,
                                           psdu,
                                           reception,
                                           destination);
        }
    }
    return arrived;
}

TypeId
IdealNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::IdealNetDevice")
                            .SetParent<RadioNetDevice>()
                            .SetGroupName("Orchard")
                            .AddConstructor<IdealNetDevice>();
    return tid;
}

void
IdealNetDevice::Attach(Ptr<Node> node, Ptr<IdealChannel> channel)
{
    m_mobility = node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(m_mobility, "Node " << node->GetId() << " needs a mobility model first");
    m_channel = channel;
    channel->Add(this);
    node->AddDevice(this);
}

void
IdealNetDevice::DoDispose()
{
    m_channel = nullptr;
    m_mobility = nullptr;
    RadioNetDevice::DoDispose();
}

bool
IdealNetDevice::SetMtu(const uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
IdealNetDevice::GetMtu() const
{
    return m_mtu;
}

Ptr<Channel>
IdealNetDevice::GetChannel() const
{
    return m_channel;
}

void
IdealNetDevice::Reconfigure()
{
    GetRadio().NotifyState(m_sending               ? RadioState::TRANSMITTING
                           : !GetRadio().IsAwake() ? RadioState::OFF
                           : m_arriving > 0        ? RadioState::RECEIVING
                                                   : RadioState::LISTENING);
}

bool
IdealNetDevice::Reaches(NodeId peer, double powerDbm) const
{
    const auto& range = m_channel->GetRange();
    if (!range)
    {
        return RadioNetDevice::Reaches(peer, powerDbm);
    }
    // Equals have the same range. Of a louder peer a mote has only the RSSI, to set against the
    // mean power at the edge of a landmark's range.
    return !GetRadio().IsLouder(peer) ||
           powerDbm >= DEFAULT_TX_POWER_DBM - PathLoss{}.above.MeanLossDb(range->above);
}

void
IdealNetDevice::Transmit(Ptr<Packet> msdu, NodeId destination)
{
    using compat::wpan::LrWpanMacHeader;
    LrWpanMacHeader header(LrWpanMacHeader::LRWPAN_MAC_DATA, m_sequence++);
    header.SetSrcAddrMode(compat::wpan::SHORT_ADDR);
    header.SetDstAddrMode(compat::wpan::SHORT_ADDR);
    header.SetSrcAddrFields(PAN_ID, ToShortAddress(GetId()));
    header.SetDstAddrFields(PAN_ID, ToShortAddress(destination));
    header.SetPanIdComp();
    header.SetSecDisable();
    header.SetNoAckReq();
    msdu->AddHeader(header);
    compat::wpan::LrWpanMacTrailer trailer;
    trailer.EnableFcs(Node::ChecksumEnabled());
    trailer.SetFcs(msdu);
    msdu->AddTrailer(trailer);

    GetRadio().NotifyFrameSent(msdu);
    m_sending = true;
    Reconfigure();
    const bool arrived = m_channel->Send(*this, msdu, destination);
    Simulator::Schedule(Airtime(PHY_BYTES + msdu->GetSize()),
                        &IdealNetDevice::EndTx,
                        this,
                        arrived);
}

void
IdealNetDevice::EndTx(bool arrived)
{
    m_sending = false;
    Reconfigure();
    GetRadio().NotifyDone(arrived ? TxEvent::COMPLETED : TxEvent::NO_ACK);
}

void
IdealNetDevice::StartRx(Ptr<const Packet> psdu, Reception reception, NodeId destination)
{
    const Time duration = Airtime(PHY_BYTES + psdu->GetSize());
    if (const auto& meter = GetRadio().GetSignalMeter())
    {
        meter(reception.sender, ToWatts(reception.powerDbm));
    }
    GetRadio().NotifyAudible(reception.sender, duration);
    reception.outcome = GetRadio().IsAwake() ? RxOutcome::RECEIVED : RxOutcome::LOST_NOT_LISTENING;
    ++m_arriving;
    Reconfigure();
    Simulator::Schedule(duration, &IdealNetDevice::EndRx, this, psdu, reception, destination);
}

void
IdealNetDevice::EndRx(Ptr<const Packet> psdu, Reception reception, NodeId destination)
{
    --m_arriving;
    Reconfigure();
    if (!GetRadio().IsAwake())
    {
        reception.outcome = RxOutcome::LOST_NOT_LISTENING;
    }
    GetRadio().NotifyReception(reception);
    if (reception.outcome == RxOutcome::RECEIVED)
    {
        GetRadio().NotifyDecoded(psdu, reception.powerDbm);
        if (destination == BROADCAST || destination == GetId())
        {
            NotifyAccepted();
        }
    }
}

} // namespace ns3::orchard

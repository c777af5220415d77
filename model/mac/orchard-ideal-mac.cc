// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-ideal-mac.h"

#include "../orchard-compat.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(IdealChannel);
NS_OBJECT_ENSURE_REGISTERED(IdealMac);

TypeId
IdealChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::IdealChannel").SetParent<Channel>().SetGroupName("Orchard");
    return tid;
}

void
IdealChannel::DoDispose()
{
    m_macs.clear();
    m_loss = nullptr;
    Channel::DoDispose();
}

Ptr<NetDevice>
IdealChannel::GetDevice(std::size_t i) const
{
    return m_macs.at(i)->GetObject<NetDevice>();
}

bool
IdealChannel::Send(const IdealMac& sender, Ptr<const Packet> psdu, NodeId destination) const
{
    NS_ABORT_MSG_UNLESS(m_loss, "The ideal channel needs a loss model");
    const Vector from = sender.m_mobility->GetPosition();
    const double txPowerDbm = sender.GetRadio().GetTxPower();
    const double below = m_range ? m_range->At(txPowerDbm, false) : HUGE_VAL;
    const double above = m_range ? m_range->At(txPowerDbm, true) : HUGE_VAL;
    bool arrived = destination == BROADCAST;
    for (const auto& receiver : m_macs)
    {
        const Vector to = receiver->m_mobility->GetPosition();
        const double range = std::max(from.z, to.z) > CANOPY_HEIGHT ? above : below;
        if (PeekPointer(receiver) == &sender ||
            receiver->GetRadio().GetChannelNumber() != sender.GetRadio().GetChannelNumber() ||
            Distance({from.x, from.y}, {to.x, to.y}) >= range)
        {
            continue;
        }
        Reception reception;
        reception.sender = sender.GetAddress();
        reception.start = Simulator::Now();
        reception.powerDbm =
            m_loss->CalcRxPower(txPowerDbm, sender.m_mobility, receiver->m_mobility);
        if (m_range || reception.powerDbm >= receiver->GetRadio().GetSensitivity())
        {
            arrived |= receiver->GetAddress() == destination && receiver->GetRadio().IsAwake();
            Simulator::ScheduleWithContext(receiver->m_node,
                                           Time(),
                                           &IdealMac::StartRx,
                                           receiver,
                                           psdu,
                                           reception,
                                           destination);
        }
    }
    return arrived;
}

TypeId
IdealMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::IdealMac")
            .SetParent<Mac>()
            .SetGroupName("Orchard")
            .AddConstructor<IdealMac>()
            .AddAttribute("LongFrames",
                          "Lifts the limit on the size of a packet, as lossless beliefs need",
                          BooleanValue(false),
                          MakeBooleanAccessor(&IdealMac::m_longFrames),
                          MakeBooleanChecker());
    return tid;
}

void
IdealMac::Attach(Ptr<Node> node, Ptr<Channel> channel)
{
    m_mobility = node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(m_mobility, "Node " << node->GetId() << " needs a mobility model first");
    m_node = node->GetId();
    m_channel = DynamicCast<IdealChannel>(channel);
    NS_ABORT_MSG_UNLESS(m_channel, "The ideal MAC makes its own channel: do not call SetChannel()");
    m_channel->m_macs.emplace_back(this);
}

void
IdealMac::DoDispose()
{
    m_channel = nullptr;
    m_mobility = nullptr;
    Mac::DoDispose();
}

uint32_t
IdealMac::GetLongestMsdu() const
{
    return m_longFrames ? UINT16_MAX + 1 : Mac::GetLongestMsdu();
}

void
IdealMac::Reconfigure()
{
    RadioState state = m_arriving > 0 ? RadioState::RECEIVING : RadioState::LISTENING;
    if (m_sending)
    {
        state = RadioState::TRANSMITTING;
    }
    else if (!GetRadio().IsAwake())
    {
        state = RadioState::OFF;
    }
    GetRadio().NotifyState(state);
}

bool
IdealMac::Reaches(NodeId peer, double powerDbm) const
{
    const auto& range = m_channel->m_range;
    if (!range)
    {
        return Mac::Reaches(peer, powerDbm);
    }
    // Equals have the same range. Of a louder peer a mote has only the RSSI, to set against the
    // mean power at the edge of a landmark's range.
    return !GetRadio().IsLouder(peer) ||
           powerDbm >= DEFAULT_TX_POWER_DBM - PathLoss{}.above.MeanLossDb(range->above);
}

void
IdealMac::Transmit(Ptr<Packet> msdu, NodeId destination)
{
    AddDataHeader(*msdu, GetAddress(), destination, m_sequence++);
    GetRadio().NotifyFrameSent(msdu);
    m_sending = true;
    Reconfigure();
    const bool arrived = m_channel->Send(*this, msdu, destination);
    Simulator::Schedule(Airtime(PHY_BYTES + msdu->GetSize()), &IdealMac::EndTx, this, arrived);
}

void
IdealMac::EndTx(bool arrived)
{
    m_sending = false;
    Reconfigure();
    GetRadio().NotifyDone(arrived ? TxEvent::COMPLETED : TxEvent::NO_ACK);
}

void
IdealMac::StartRx(Ptr<const Packet> psdu, Reception reception, NodeId destination)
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
    Simulator::Schedule(duration, &IdealMac::EndRx, this, psdu, reception, destination);
}

void
IdealMac::EndRx(Ptr<const Packet> psdu, Reception reception, NodeId destination)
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
        if (destination == BROADCAST || destination == GetAddress())
        {
            GetRadio().NotifyAccepted();
        }
    }
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radio.h"

#include "../orchard-attributes.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(Mac);

TypeId
Mac::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Mac").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

std::map<std::string, TypeId>
Mac::GetTypes()
{
    return FindTypes(GetTypeId(), "Mac");
}

bool
Mac::Reaches(NodeId /* peer */, double powerDbm) const
{
    return powerDbm >= m_radio->GetSensitivity();
}

uint8_t
Mac::GetChannelNumber() const
{
    return m_radio->GetChannelNumber();
}

void
Mac::Follow(const SleepSchedule& /* schedule */)
{
    NS_FATAL_ERROR(GetInstanceTypeId().GetName() << " has no sleep window");
}

Ptr<Radio>
Radio::Of(const Ptr<NetDevice>& device)
{
    return device->GetObject<Radio>();
}

Ptr<Radio>
Radio::Of(const Ptr<Node>& node)
{
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (const auto radio = Of(node->GetDevice(i)))
        {
            return radio;
        }
    }
    return nullptr;
}

void
Radio::DoDispose()
{
    m_energyMeter = nullptr;
    m_signalMeter = nullptr;
    m_queue.clear();
    m_inMac.clear();
    Object::DoDispose();
}

void
Radio::Attach(Ptr<Mac> mac, Ptr<Node> node, Ptr<Channel> channel)
{
    NS_ABORT_MSG_IF(m_mac, "This radio is on a node already");
    m_mac = PeekPointer(mac);
    m_mac->m_radio = this;
    m_mac->Attach(node, channel);
    Reconfigure();
}

Mac&
Radio::GetMac() const
{
    NS_ABORT_MSG_UNLESS(m_mac, "Make radios with RadioHelper or StackHelper");
    return *m_mac;
}

void
Radio::SetUpperLayer(UpperLayer layer)
{
    m_upper = std::move(layer);
}

void
Radio::SetEnergyMeter(std::function<void(RadioState)> meter)
{
    m_energyMeter = std::move(meter);
}

void
Radio::AddSignalMeter(const SignalMeter& meter)
{
    m_signalMeter = [meter, earlier = m_signalMeter](NodeId sender, double watts) {
        if (earlier)
        {
            earlier(sender, watts);
        }
        meter(sender, watts);
    };
    Reconfigure();
}

const Radio::SignalMeter&
Radio::GetSignalMeter() const
{
    return m_signalMeter;
}

void
Radio::Reconfigure()
{
    NS_ABORT_MSG_UNLESS(m_phy.empty() || m_phy == "exact" || m_phy == "stock",
                        "Radio::Phy must be exact or stock, not " << m_phy);
    if (m_mac)
    {
        NS_ABORT_MSG_IF(
            m_phy == "stock" &&
                (m_captureDb != NO_CAPTURE || m_ccaDbm != STOCK_CCA || m_ccaEnergyOnly),
            "Radio::Capture, Cca and CcaEnergyOnly need Phy=exact: ns-3's own PHY has none");
        m_mac->Reconfigure();
        NotifyState(m_state); // To the PHY, off and asleep are the same
    }
}

NodeId
Radio::GetId() const
{
    return GetMac().GetAddress();
}

void
Radio::SetTxPower(double dbm)
{
    Set<&Radio::m_txPowerDbm>(dbm);
}

double
Radio::GetTxPower() const
{
    return m_txPowerDbm;
}

void
Radio::SetSensitivity(double dbm)
{
    Set<&Radio::m_sensitivityDbm>(dbm);
}

double
Radio::GetSensitivity() const
{
    return m_sensitivityDbm;
}

uint8_t
Radio::GetChannelNumber() const
{
    return m_channel;
}

ReceiverRules
Radio::GetRules() const
{
    const auto unless = [](double value, double off) {
        return value == off ? std::nullopt : std::optional(value);
    };
    return {m_phy == "exact",
            unless(m_captureDb, NO_CAPTURE),
            unless(m_ccaDbm, STOCK_CCA),
            m_ccaEnergyOnly};
}

void
Radio::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_louderPeers[peer] = txPowerDbm;
}

bool
Radio::IsLouder(NodeId peer) const
{
    return m_louderPeers.count(peer) > 0;
}

double
Radio::GetWayBackDbm(NodeId peer, double rssiDbm) const
{
    const auto louder = m_louderPeers.find(peer);
    return louder == m_louderPeers.end() ? rssiDbm : rssiDbm - (louder->second - GetTxPower());
}

void
Radio::SetEnabled(bool enabled)
{
    Set<&Radio::m_enabled>(enabled);
}

void
Radio::SetPowered(bool powered)
{
    Set<&Radio::m_powered>(powered);
}

bool
Radio::IsOn() const
{
    return m_enabled && m_powered;
}

bool
Radio::IsAwake() const
{
    return IsOn() && !GetMac().IsAsleep();
}

RadioState
Radio::GetState() const
{
    return m_state == RadioState::OFF && IsOn() ? RadioState::SLEEPING : m_state;
}

bool
Radio::IsActive() const
{
    return IsOn() && GetMac().IsReady();
}

void
Radio::Quiesce()
{
    m_quiescent = true;
}

bool
Radio::IsQuiescent() const
{
    return m_quiescent;
}

size_t
Radio::GetPending() const
{
    return m_delayed + m_queue.size() + m_inMac.size();
}

int64_t
Radio::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 2 + GetMac().AssignStreams(stream + 2); // The second is the spare one
}

UniformRandomVariable&
Radio::GetRandom() const
{
    return *m_random;
}

int64_t
Radio::GetSpareStream() const
{
    return m_random->GetStream() < 0 ? -1 : m_random->GetStream() + 1;
}

void
Radio::NotifyAudible(NodeId sender, Time duration)
{
    m_audibleTrace(sender, duration);
}

void
Radio::NotifyReception(Reception reception)
{
    reception.asleep = reception.outcome == RxOutcome::LOST_NOT_LISTENING && IsOn() &&
                       (m_mac->IsAsleep() || m_state == RadioState::SLEEPING);
    m_lastSender = reception.outcome == RxOutcome::RECEIVED ? reception.sender : m_lastSender;
    m_receptionTrace(reception);
}

void
Radio::NotifyMissed(const Reception& reception, Time duration)
{
    m_audibleTrace(reception.sender, duration);
    m_receptionTrace(reception);
}

bool
Radio::IsRepeated(const MacFrame& frame)
{
    // A sender's 8-bit sequence number cannot come round in less, and most retries take far less.
    constexpr int64_t RETRY_WINDOW_HOPS = 150;
    const Time now = Simulator::Now();
    const auto [last, first] =
        m_lastData.try_emplace(uint32_t{frame.source} << 16 | frame.destination);
    const auto [sequence, time] = std::exchange(last->second, {frame.sequence, now});
    return !first && sequence == frame.sequence &&
           now - time < m_mac->GetTiming().hop * RETRY_WINDOW_HOPS;
}

MacFrame
Radio::NotifyDecoded(Ptr<const Packet> psdu, double powerDbm)
{
    MacFrame frame = MacFrame::Read(*psdu, m_lastSender);
    frame.repeated = frame.type == MacFrame::Type::DATA && frame.hasSource && IsRepeated(frame);

    // The register counts up from its floor, and saturates as between two nodes at one spot.
    const double origin = m_rssiFloorDbm == NO_FLOOR ? 0 : m_rssiFloorDbm;
    const double steps =
        std::round((std::clamp(powerDbm, m_rssiFloorDbm, 0.0) - origin) / m_rssiStepDb);
    const int rssiDbm = static_cast<int>(std::lround(origin + steps * m_rssiStepDb));
    if (frame.hasSource)
    {
        m_rssiTrace(frame.source, rssiDbm);
    }
    m_heard = m_upper.hear && frame.hasSource && !frame.repeated;
    if (m_heard)
    {
        m_upper.hear(frame, psdu, rssiDbm);
    }
    m_decodedTrace(frame, psdu, rssiDbm);
    return frame;
}

void
Radio::NotifyAccepted()
{
    if (std::exchange(m_heard, false))
    {
        m_upper.accept();
    }
}

void
Radio::NotifyState(RadioState state)
{
    m_state = state;
    state = GetState();
    if (m_energyMeter)
    {
        m_energyMeter(state);
    }
    m_stateTrace(state);
}

} // namespace ns3::orchard

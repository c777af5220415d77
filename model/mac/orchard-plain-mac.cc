// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-plain-mac.h"

#include "orchard-plain-phy.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(PlainMac);

TypeId
PlainMac::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::PlainMac")
            .SetParent<Mac>()
            .SetGroupName("Orchard")
            .AddAttribute(
                "SimulateIdle",
                "Simulate the wake-ups in which nothing happens, and do not just count them. "
                "It is far slower, and changes only the RadioState trace",
                BooleanValue(false),
                MakeBooleanAccessor(&PlainMac::m_simulatesIdle),
                MakeBooleanChecker());
    return tid;
}

PlainMac::PlainMac() = default;
PlainMac::~PlainMac() = default;

void
PlainMac::Attach(Ptr<Node> node, Ptr<Channel> channel)
{
    NS_ABORT_MSG_UNLESS(DynamicCast<SpectrumChannel>(channel),
                        GetInstanceTypeId().GetName() << " needs a SpectrumChannel");
    m_node = node->GetId();
    m_phy = CreateObject<PlainPhy>(*this, GetRadio());
    m_phy->SetDevice(GetObject<NetDevice>());
    m_phy->SetChannel(DynamicCast<SpectrumChannel>(channel));
    Simulator::ScheduleWithContext(m_node, Time(), &PlainMac::Start, this);
}

void
PlainMac::DoDispose()
{
    if (m_phy)
    {
        m_phy->Dispose();
    }
    m_action = nullptr;
    Mac::DoDispose();
}

void
PlainMac::Reconfigure()
{
    CatchUp();
    const bool resting = m_wakeup.has_value();
    m_phy->Reconfigure();
    const std::vector<uint8_t> channels = GetChannels();
    const bool tuned = std::count(channels.begin(), channels.end(), GetChannelNumber()) > 0;
    if (resting)
    {
        Sleep(); // It counts its wake-ups only while it is on
    }
    else if (m_phy->IsListening() && !tuned)
    {
        m_phy->Listen(channels.front(), Simulator::Now() + MicroSeconds(TURNAROUND_US));
    }
}

int64_t
PlainMac::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    m_phy->AssignStream(stream + 1);
    return 2;
}

UniformRandomVariable&
PlainMac::GetRandom() const
{
    return *m_random;
}

uint8_t
PlainMac::GetChannelNumber() const
{
    return m_phy->GetChannelNumber();
}

std::vector<uint8_t>
PlainMac::GetChannels() const
{
    return {GetRadio().GetChannelNumber()};
}

void
PlainMac::Start()
{
    Listen();
}

void
PlainMac::Await(Time wait, std::function<void()> action)
{
    m_action = std::move(action);
    // A signal can prompt this from its sender's context.
    Simulator::ScheduleWithContext(m_node, wait, &PlainMac::TakeStep, this, ++m_step);
}

void
PlainMac::TakeStep(uint64_t step)
{
    if (step == m_step)
    {
        std::exchange(m_action, nullptr)();
    }
}

Ptr<const Packet>
PlainMac::TakeFrame(bool wantAck, const std::function<bool(NodeId)>& suits)
{
    const Radio::Request* request = GetRadio().TakeRequest(
        [&suits](const Radio::Request& waiting) { return !suits || suits(waiting.destination); });
    if (!request)
    {
        return nullptr;
    }
    // The standard starts at random, so that neighbors seldom take one another's ACKs.
    m_sequence = m_sequence ? *m_sequence + 1 : m_random->GetInteger(0, UINT8_MAX);
    m_destination = request->destination;
    AddDataHeader(*request->msdu,
                  GetAddress(),
                  m_destination,
                  *m_sequence,
                  wantAck && m_destination != BROADCAST,
                  m_ackRules.frameVersion);
    return request->msdu;
}

NodeId
PlainMac::GetDestination() const
{
    return m_destination;
}

Ptr<Packet>
PlainMac::MakeAck(NodeId /* address */, uint8_t sequence) const
{
    using compat::wpan::LrWpanMacHeader;
    const auto ack = Create<Packet>();
    ack->AddHeader(LrWpanMacHeader(LrWpanMacHeader::LRWPAN_MAC_ACKNOWLEDGMENT, sequence));
    AddChecksum(*ack);
    return ack;
}

void
PlainMac::Prepare(uint8_t channel, Time pause, std::function<void()> action)
{
    StopCounting();
    if (pause.IsStrictlyPositive())
    {
        m_phy->Sleep();
        Await(pause,
              [this, channel, action = std::move(action)] { Prepare(channel, Time(), action); });
        return;
    }
    m_phy->Turn(channel);
    Await(MicroSeconds(TURNAROUND_US), std::move(action));
}

void
PlainMac::Transmit(Ptr<const Packet> psdu, std::optional<uint8_t> channel, Time pause)
{
    NS_ABORT_MSG_IF(m_exchange != Exchange::NONE,
                    GetInstanceTypeId().GetName()
                        << " sends in the middle of a frame or an ACK: ask IsOccupied() first");
    m_exchange = Exchange::SENDING;
    m_psdu = psdu;
    Prepare(channel.value_or(GetRadio().GetChannelNumber()), pause, [this] { SendFrame(false); });
}

void
PlainMac::Repeat()
{
    m_exchange = Exchange::SENDING;
    Prepare(GetChannelNumber(), Time(), [this] { SendFrame(true); });
}

void
PlainMac::SendFrame(bool copy)
{
    if (copy)
    {
        GetRadio().NotifyCopySent(m_psdu);
    }
    else
    {
        GetRadio().NotifyFrameSent(m_psdu);
    }
    m_phy->Send(m_psdu);
    Await(Airtime(PHY_BYTES + m_psdu->GetSize()), [this] { AwaitAck(); });
}

void
PlainMac::AwaitAck()
{
    constexpr uint8_t ACK_REQUEST = 1 << 5; // In the first byte
    const Time turnaround = MicroSeconds(TURNAROUND_US);
    uint8_t control = 0;
    m_psdu->CopyData(&control, 1);
    if ((control & ACK_REQUEST) == 0)
    {
        m_phy->Listen(GetChannelNumber(), Simulator::Now() + turnaround);
        EndExchange(false);
        return;
    }
    m_exchange = Exchange::AWAITING_ACK;
    const Time overdue = Simulator::Now() + m_ackRules.delay + m_ackRules.guard;
    const auto listen = [this, overdue, turnaround] {
        m_phy->Listen(GetChannelNumber(), Simulator::Now() + turnaround);
        Await(overdue - Simulator::Now(), [this] {
            if (!m_phy->IsReceiving())
            {
                EndExchange(false);
            }
        });
    };
    if (const Time pause = m_ackRules.delay - m_ackRules.guard - turnaround;
        pause.IsStrictlyPositive())
    {
        m_phy->Sleep();
        Await(pause, listen);
        return;
    }
    listen();
}

void
PlainMac::EndExchange(bool acknowledged)
{
    m_exchange = Exchange::NONE;
    OnSent(acknowledged);
}

void
PlainMac::EndReception(const Ptr<const Packet>& psdu, double powerDbm)
{
    ++m_step;
    const MacFrame frame = psdu ? GetRadio().NotifyDecoded(psdu, powerDbm) : MacFrame();
    const bool data = psdu && frame.type == MacFrame::Type::DATA && frame.hasDestination;
    const bool own = data && frame.destination == GetAddress();
    if (own || (data && frame.destination == BROADCAST))
    {
        GetRadio().NotifyAccepted();
    }
    if (m_exchange == Exchange::AWAITING_ACK)
    {
        EndExchange(frame.type == MacFrame::Type::ACK &&
                    BytesOf(*psdu) == BytesOf(*MakeAck(GetAddress(), m_sequence.value_or(0))));
        return;
    }
    if (!own || !frame.wantsAck)
    {
        OnReceived(static_cast<bool>(psdu));
        return;
    }
    m_exchange = Exchange::ACKNOWLEDGING;
    const Time turnaround = MicroSeconds(TURNAROUND_US);
    const Ptr<const Packet> ack = MakeAck(frame.source, frame.sequence);
    Prepare(GetChannelNumber(), m_ackRules.delay - turnaround, [this, ack, turnaround] {
        GetRadio().NotifyFrameSent(ack);
        m_phy->Send(ack);
        Await(Airtime(PHY_BYTES + ack->GetSize()), [this, turnaround] {
            m_phy->Listen(GetChannelNumber(), Simulator::Now() + turnaround);
            m_exchange = Exchange::NONE;
            OnReceived(true);
        });
    });
}

bool
PlainMac::IsOccupied() const
{
    return m_exchange != Exchange::NONE || m_phy->IsReceiving();
}

bool
PlainMac::WasBusy(Time since) const
{
    return m_phy->WasBusy(since);
}

Time
PlainMac::GetQuietFrom() const
{
    return m_phy->GetLoudUntil();
}

Time
PlainMac::Listen(std::optional<uint8_t> channel)
{
    NS_ABORT_MSG_IF(m_exchange != Exchange::NONE,
                    GetInstanceTypeId().GetName()
                        << " listens in the middle of a frame or an ACK: ask IsOccupied() first");
    CatchUp();
    StopCounting();
    ++m_step;
    const uint8_t wanted = channel.value_or(GetRadio().GetChannelNumber());
    if (!m_phy->IsListening() || wanted != GetChannelNumber())
    {
        m_phy->Listen(wanted, Simulator::Now() + MicroSeconds(TURNAROUND_US));
    }
    return std::max(Simulator::Now(), m_phy->GetReady());
}

void
PlainMac::Sleep()
{
    NS_ABORT_MSG_IF(m_exchange != Exchange::NONE,
                    GetInstanceTypeId().GetName()
                        << " sleeps in the middle of a frame or an ACK: ask IsOccupied() first");
    StopCounting();
    ++m_step;
    m_phy->Sleep();
    m_wakeup = GetWakeup(Simulator::Now());
    if (m_wakeup && m_wakeup->start < Simulator::Now())
    {
        m_wakeup = GetWakeup(m_wakeup->end);
    }
    if (!m_wakeup)
    {
        return;
    }
    if (GetRadio().IsOn())
    {
        m_countingFrom = m_wakeup->start;
    }
    if (m_simulatesIdle || GetQuietFrom() > m_wakeup->start)
    {
        ScheduleWakeup();
    }
}

bool
PlainMac::NoteSignal(uint8_t channel, int64_t start, int64_t end)
{
    static const int64_t longestFrame = Airtime(PHY_BYTES + MAX_FRAME_BYTES).GetTimeStep();
    if (m_wakeup && m_wakeup->end.GetTimeStep() <= start)
    {
        m_wakeup = GetWakeup(TimeStep(start));
    }
    if (!m_wakeup || m_wakeup->start.GetTimeStep() >= end)
    {
        return false;
    }
    const bool within = m_wakeup->start.GetTimeStep() <= start;
    const bool matters = m_wakeup->channel == channel || end - start > longestFrame;
    if (matters && within)
    {
        Wake();
    }
    else if (matters && !m_wakeupScheduled)
    {
        ScheduleWakeup();
    }
    return within;
}

void
PlainMac::CatchUp()
{
    const Time now = Simulator::Now();
    if (m_wakeup && m_wakeup->end <= now)
    {
        m_wakeup = GetWakeup(now);
    }
    if (m_wakeup && m_wakeup->start <= now)
    {
        Wake();
    }
}

void
PlainMac::ScheduleWakeup()
{
    m_wakeupScheduled = true;
    Await(m_wakeup.value().start - Simulator::Now(), [this] { Wake(); });
}

void
PlainMac::Wake()
{
    const Wakeup wakeup = m_wakeup.value();
    m_wakeup.reset();
    StopCounting();
    m_phy->Listen(wakeup.channel, wakeup.start + MicroSeconds(TURNAROUND_US));
    Await(wakeup.end - Simulator::Now(), [this] { OnWakeupEnd(); });
}

void
PlainMac::OnWakeupEnd()
{
    if (!IsOccupied())
    {
        Sleep();
    }
}

void
PlainMac::StopCounting()
{
    m_counted = GetCountedListening();
    m_countingFrom.reset();
    m_wakeup.reset();
    m_wakeupScheduled = false;
}

Time
PlainMac::GetCountedListening() const
{
    const Time now = Simulator::Now();
    if (!m_countingFrom || now <= *m_countingFrom)
    {
        return m_counted;
    }
    return m_counted + GetWakeupTime(now) - GetWakeupTime(*m_countingFrom);
}

} // namespace ns3::orchard

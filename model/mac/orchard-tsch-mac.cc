// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-tsch-schedule.h"

#include "ns3/orchard-plain-mac.h"

#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <sstream>

namespace ns3::orchard
{

namespace
{

/** The default timeslot of IEEE 802.15.4-2015, in microseconds. */
constexpr int64_t SLOT_US = 10000;
constexpr int64_t TX_OFFSET_US = 2120;
constexpr int64_t RX_OFFSET_US = 1020;
constexpr int64_t RX_WAIT_US = 2200;
constexpr int64_t ACK_DELAY_US = 1000;
constexpr int64_t ACK_WAIT_US = 400;

constexpr unsigned FIRST_TSCH_EXPONENT = 1;
constexpr unsigned LAST_TSCH_EXPONENT = 5;

/** Makes a frame of fields, each a value and its bytes, least significant first. */
Ptr<Packet>
MakeEnhancedFrame(std::initializer_list<std::pair<uint64_t, unsigned>> fields)
{
    Bytes bytes;
    for (const auto& [value, size] : fields)
    {
        for (unsigned i = 0; i < size; ++i)
        {
            bytes.push_back(value >> 8 * i);
        }
    }
    const auto frame = Create<Packet>(bytes.data(), bytes.size());
    AddChecksum(*frame);
    return frame;
}

/** A locally administered one, which ends in the short address. */
uint64_t
ToLongAddress(NodeId id)
{
    return uint64_t{2} << 56 | id;
}

/**
 * The MAC named tsch: time-slotted channel hopping, with the defaults of Contiki-NG.
 *
 * Nodes start joined, and their clocks do not drift. They still send the beacons and keep-alives
 * that real clocks need. All cells are shared, so a sender backs off after each failure.
 */
class TschMac : public PlainMac
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::TschMac")
                .SetParent<PlainMac>()
                .SetGroupName("Orchard")
                .AddConstructor<TschMac>()
                .AddAttribute("Schedule",
                              "orchestra or minimal",
                              StringValue("orchestra"),
                              MakeStringAccessor(&TschMac::m_scheduleName),
                              MakeStringChecker())
                .AddAttribute("Slotframe",
                              "The slots of the minimal slotframe, or of Orchestra's for unicasts; "
                              "0 for 7 and 17",
                              UintegerValue(0),
                              MakeUintegerAccessor(&TschMac::m_slotframe),
                              MakeUintegerChecker<uint16_t>())
                .AddAttribute("Channels",
                              "The hopping sequence, with / between the channels",
                              StringValue("16/17/23/18/26/15/25/22/19/11/12/13/24/14/20/21"),
                              MakeStringAccessor(&TschMac::SetChannels, &TschMac::GetChannelsText),
                              MakeStringChecker())
                .AddAttribute("MaxRetries",
                              "Retries of an unacknowledged frame",
                              UintegerValue(7),
                              MakeUintegerAccessor(&TschMac::m_maxRetries),
                              MakeUintegerChecker<uint8_t>(0, 15))
                .AddAttribute(
                    "BeaconPeriod",
                    "A node's beacons are due between three quarters of this and all of it apart",
                    TimeValue(Seconds(16)),
                    MakeTimeAccessor(&TschMac::m_beaconPeriod),
                    MakeTimeChecker(MilliSeconds(100)))
                .AddAttribute("KeepAlive",
                              "After about so long without a frame from its time source, a node "
                              "asks that for an ACK",
                              TimeValue(Seconds(60)),
                              MakeTimeAccessor(&TschMac::m_keepAlive),
                              MakeTimeChecker(Seconds(1)));
        return tid;
    }

    TschMac()
    {
        m_ackRules = {MicroSeconds(ACK_DELAY_US), MicroSeconds(ACK_WAIT_US / 2), 2};
    }

    MacTiming GetTiming() const override
    {
        if (m_timing)
        {
            return *m_timing;
        }
        const TschSchedule schedule = MakeSchedule();
        return {StartOf(schedule.GetCellTo(BROADCAST).length),
                StartOf(schedule.GetCellTo(0).length)};
    }

    void SetTimeSource(NodeId neighbor) override
    {
        m_nextSource = neighbor;
    }

    void OnQueueChanged() override
    {
        if (!GetRadio().IsOn())
        {
            TakeFrame(true); // The radio drops it
        }
        PlanSlot();
    }

  private:
    static Time StartOf(int64_t slot)
    {
        static const Time length = MicroSeconds(SLOT_US);
        return length * slot;
    }

    /** The slot that a time lies in. */
    static int64_t SlotAt(Time time)
    {
        static const int64_t steps = StartOf(1).GetTimeStep();
        return time.GetTimeStep() / steps;
    }

    void SetChannels(std::string text)
    {
        m_channelsText = text;
        std::replace(text.begin(), text.end(), '/', ' ');
        std::istringstream stream(text);
        m_channels.clear();
        for (unsigned channel = 0; stream >> channel;)
        {
            NS_ABORT_MSG_IF(channel < FIRST_CHANNEL || channel > 26,
                            "TschMac::Channels are from 11 to 26, not " << channel);
            m_channels.push_back(channel);
        }
        NS_ABORT_MSG_IF(m_channels.empty() || !stream.eof(),
                        "TschMac::Channels takes a list such as 15/25/26/20, not "
                            << m_channelsText);
    }

    std::string GetChannelsText() const
    {
        return m_channelsText;
    }

    std::vector<uint8_t> GetChannels() const override
    {
        NS_ABORT_MSG_IF(GetRadio().GetChannelNumber() != FIRST_CHANNEL,
                        "TSCH hops: set TschMac::Channels, and not Radio::ChannelNumber");
        return m_channels;
    }

    uint8_t GetChannel(int64_t slot, int64_t offset) const
    {
        return m_channels[(slot + offset) % m_channels.size()];
    }

    TschSchedule MakeSchedule() const
    {
        NS_ABORT_MSG_UNLESS(m_scheduleName == "orchestra" || m_scheduleName == "minimal",
                            "TschMac::Schedule must be orchestra or minimal, not "
                                << m_scheduleName);
        return {m_scheduleName == "orchestra",
                m_slotframe,
                static_cast<int64_t>(m_channels.size())};
    }

    void Start() override
    {
        m_timing = GetTiming();
        m_schedule = MakeSchedule();
        m_schedule.SetListener(GetAddress(), NO_ADDRESS);
        m_beaconDue = Simulator::Now() + Draw(0, m_beaconPeriod);
        GetRadio().TraceConnectWithoutContext("Rssi", MakeCallback(&TschMac::NoteHeard, this));
        Rest();
    }

    /** A time between a share of another and all of it. */
    Time Draw(double leastShare, Time most) const
    {
        return Seconds(GetRandom().GetValue(leastShare, 1) * most.GetSeconds());
    }

    std::optional<Wakeup> GetWakeup(Time after) const override
    {
        static const Time start = MicroSeconds(RX_OFFSET_US - TURNAROUND_US);
        static const Time end = MicroSeconds(RX_OFFSET_US + RX_WAIT_US);
        const auto [slot, offset] = m_schedule.GetNextListened(SlotAt(after + StartOf(1) - end));
        return Wakeup{StartOf(slot) + start, StartOf(slot) + end, GetChannel(slot, offset)};
    }

    Time GetWakeupTime(Time until) const override
    {
        const int64_t slot = SlotAt(until);
        const Wakeup first = GetWakeup(StartOf(slot)).value();
        const Time length = first.end - first.start;
        return length * m_schedule.CountListenedBefore(slot) +
               std::clamp(until - first.start, Time(), length);
    }

    /** Ends the work of a slot. */
    void Rest()
    {
        if (m_nextSource != m_source)
        {
            m_source = m_nextSource;
            m_schedule.SetListener(GetAddress(), m_source);
            m_lastSync = Simulator::Now();
            m_syncCheck.Cancel();
            CheckSync();
        }
        Sleep();
        PlanSlot();
    }

    /** Finds the next slot in which there is something to send. */
    void PlanSlot()
    {
        const int64_t next = SlotAt(Simulator::Now()) + 1;
        if (!m_timing || m_slotStart == Simulator::Now() || IsOccupied())
        {
            return; // It has yet to start, or will plan when its slot is over
        }
        int64_t slot =
            m_schedule.GetBeaconCell(GetAddress()).GetNext(std::max(next, SlotAt(m_beaconDue)));
        const auto destinations =
            m_psdu ? std::vector{GetDestination()} : GetRadio().GetDestinations();
        for (const NodeId destination : destinations)
        {
            slot =
                std::min(slot,
                         m_schedule.GetCellTo(destination).GetNext(std::max(next, m_backoffEnd)));
        }
        if (StartOf(slot) != m_slotStart)
        {
            m_slotStart = StartOf(slot);
            m_slotEvent.Cancel();
            m_slotEvent =
                Simulator::Schedule(m_slotStart - Simulator::Now(), &TschMac::StartSlot, this);
        }
    }

    void StartSlot()
    {
        m_slotStart = Time::Max();
        if (GetRadio().IsQuiescent() || IsOccupied())
        {
            return;
        }
        const int64_t slot = SlotAt(Simulator::Now());
        const Time pause = MicroSeconds(TX_OFFSET_US - TURNAROUND_US);
        const Cell beacons = m_schedule.GetBeaconCell(GetAddress());
        m_sendsBeacon = beacons.Has(slot) && slot >= SlotAt(m_beaconDue);
        if (m_sendsBeacon)
        {
            m_beaconDue = std::max(m_beaconDue + Draw(0.75, m_beaconPeriod), Simulator::Now());
            Transmit(MakeBeacon(slot), GetChannel(slot, beacons.channelOffset), pause);
            return;
        }
        if (!m_psdu)
        {
            m_psdu = TakeFrame(true, [&](NodeId to) { return m_schedule.GetCellTo(to).Has(slot); });
            m_retries = 0;
        }
        if (!m_psdu)
        {
            PlanSlot();
            return;
        }
        Transmit(m_psdu,
                 GetChannel(slot, m_schedule.GetCellTo(GetDestination()).channelOffset),
                 pause);
    }

    void OnSent(bool acknowledged) override
    {
        if (!m_sendsBeacon)
        {
            Conclude(acknowledged);
        }
        Rest();
    }

    /** Ends the packet, or backs off. */
    void Conclude(bool acknowledged)
    {
        const NodeId destination = GetDestination();
        const bool completed = acknowledged || destination == BROADCAST;
        if (acknowledged)
        {
            NoteHeard(destination, 0);
        }
        if (completed || ++m_retries > m_maxRetries)
        {
            m_psdu = nullptr;
            GetRadio().NotifyDone(completed ? TxEvent::COMPLETED : TxEvent::NO_ACK);
            return;
        }
        const unsigned exponent = std::min(FIRST_TSCH_EXPONENT + m_retries, LAST_TSCH_EXPONENT);
        const int64_t skipped = GetRandom().GetInteger(0, (1U << exponent) - 1);
        m_backoffEnd =
            SlotAt(Simulator::Now()) + 1 + skipped * m_schedule.GetCellTo(destination).length;
    }

    void OnReceived(bool /* decoded */) override
    {
        Rest();
    }

    void NoteHeard(NodeId sender, int /* rssiDbm */)
    {
        if (sender == m_source)
        {
            m_lastSync = Simulator::Now();
        }
    }

    /** Sends a keep-alive if the time source has been silent for too long. */
    void CheckSync()
    {
        constexpr double LEAST_SHARE = 0.9;
        if (m_source == NO_ADDRESS)
        {
            return;
        }
        if ((Simulator::Now() - m_lastSync).GetSeconds() >= LEAST_SHARE * m_keepAlive.GetSeconds())
        {
            m_lastSync = Simulator::Now();
            SendKeepAlive();
        }
        const Time due = m_lastSync + Draw(LEAST_SHARE, m_keepAlive);
        m_syncCheck = Simulator::Schedule(due - Simulator::Now(), &TschMac::CheckSync, this);
    }

    void SendKeepAlive()
    {
        Radio::Request request{Create<Packet>(), m_source};
        request.done = [this, source = m_source](TxEvent fate) {
            if (fate == TxEvent::NO_ACK && m_nextSource == source)
            {
                m_nextSource = NO_ADDRESS; // Until the routing names one again
            }
        };
        if (GetRadio().IsOn())
        {
            GetRadio().Send(std::move(request));
        }
    }

    Ptr<Packet> MakeBeacon(int64_t slot)
    {
        return MakeEnhancedFrame(
            {{0xea40, 2}, // A beacon of 2015 with elements, from a long address
             {m_beaconSequence++, 1},
             {PAN_ID, 2},
             {BROADCAST, 2},
             {ToLongAddress(GetAddress()), 8},
             {0x3f00, 2}, // The end of the header's elements
             {0x8811, 2}, // 17 bytes of nested elements
             {0x1a06, 2}, // Synchronization: the slot's number, and a join metric
             {slot, 6},
             {0x1c01, 3},   // The default timeslot
             {0xc801, 3},   // The default hopping sequence
             {0x1b01, 3}}); // No slotframe: each node works its own out
    }

    Ptr<Packet> MakeAck(NodeId address, uint8_t sequence) const override
    {
        return MakeEnhancedFrame({{0x2e02, 2}, // An ACK of 2015 with elements, to a long address
                                  {sequence, 1},
                                  {PAN_ID, 2},
                                  {ToLongAddress(address), 8},
                                  {0x0f02, 4}}); // A time correction of zero
    }

    std::string m_scheduleName;
    uint16_t m_slotframe = 0;
    std::string m_channelsText;
    std::vector<uint8_t> m_channels;
    uint8_t m_maxRetries = 0;
    Time m_beaconPeriod;
    Time m_keepAlive;

    std::optional<MacTiming> m_timing; //!< Once it has started
    TschSchedule m_schedule{true, 0, 1};
    Time m_slotStart = Time::Max(); //!< Of the next slot in which it sends
    EventId m_slotEvent;
    Ptr<const Packet> m_psdu; //!< Until its fate is known
    unsigned m_retries = 0;
    int64_t m_backoffEnd = 0; //!< A slot

    Time m_beaconDue;
    uint8_t m_beaconSequence = 0;
    bool m_sendsBeacon = false;
    NodeId m_source = NO_ADDRESS;
    NodeId m_nextSource = NO_ADDRESS; //!< The cells change when the MAC is next awake
    Time m_lastSync;
    EventId m_syncCheck;
};

NS_OBJECT_ENSURE_REGISTERED(TschMac);

} // namespace

} // namespace ns3::orchard

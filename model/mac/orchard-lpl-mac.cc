// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-plain-mac.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <map>

namespace ns3::orchard
{

namespace
{

/** Times in microseconds. An assessment of 8 symbols follows the radio's ramp. */
constexpr int64_t ASSESSMENT_US = 128;
constexpr int64_t CHECK_US = PlainMac::TURNAROUND_US + ASSESSMENT_US;
/** From the first assessment of a check to the second. Every frame outlasts the pause in that. */
constexpr int64_t CHECK_SPACING_US = 500;
/** Between two copies of a strobe. The two assessments cannot both fall into that. */
constexpr int64_t STROBE_GAP_US = 400;
constexpr int64_t LONGEST_LISTENING_US = 12500;
constexpr int64_t PHASE_GUARD_US = 16000;
constexpr unsigned PHASE_MISSES = 16;
/** A backoff takes up to 2 to this power of wake-up intervals. */
constexpr unsigned LAST_LPL_EXPONENT = 4;

/**
 * The MAC named lpl: low-power listening after ContikiMAC (Dunkels, 2011).
 *
 * A node checks the channel once in each interval, and stays awake for a frame if it senses one. A
 * sender repeats its frame until the ACK comes, or a broadcast for a whole interval. From the ACK
 * it learns when that neighbor wakes, and next time starts just before.
 */
class LplMac : public PlainMac
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::LplMac")
                .SetParent<PlainMac>()
                .SetGroupName("Orchard")
                .AddConstructor<LplMac>()
                .AddAttribute("WakeInterval",
                              "Between a node's checks of the channel; the same for all nodes",
                              TimeValue(MilliSeconds(125)),
                              MakeTimeAccessor(&LplMac::m_interval),
                              MakeTimeChecker(MilliSeconds(10), Seconds(3)))
                .AddAttribute("PhaseLock",
                              "Learn when each neighbor wakes, and strobe only then",
                              BooleanValue(true),
                              MakeBooleanAccessor(&LplMac::m_locksPhases),
                              MakeBooleanChecker())
                .AddAttribute("MaxBackoffs",
                              "Further backoffs on a busy channel",
                              UintegerValue(5),
                              MakeUintegerAccessor(&LplMac::m_maxBackoffs),
                              MakeUintegerChecker<uint8_t>())
                .AddAttribute("MaxRetries",
                              "Further strobes for an unacknowledged frame",
                              UintegerValue(3),
                              MakeUintegerAccessor(&LplMac::m_maxRetries),
                              MakeUintegerChecker<uint8_t>(0, 15));
        return tid;
    }

    MacTiming GetTiming() const override
    {
        const Time strobe = m_interval + MacTiming().hop;
        return {strobe, strobe};
    }

    void OnQueueChanged() override
    {
        if (const auto psdu = TakeFrame(true))
        {
            m_packet = {psdu};
            PlanAttempt(Time());
        }
    }

  private:
    /** The packet that the MAC has taken. */
    struct Sending
    {
        Ptr<const Packet> psdu;
        unsigned retries = 0;
        unsigned backoffs = 0; //!< Since its last strobe
        bool aimed = false;    //!< Whether this strobe counts on the neighbor's phase
        Time strobeEnd{};      //!< The first copy that starts after this is the last
    };

    struct Phase
    {
        Time heard; //!< When a copy began that the neighbor acknowledged
        unsigned misses = 0;
    };

    void Start() override
    {
        m_firstCheck = TimeStep(std::llround(GetRandom().GetValue(0, m_interval.GetTimeStep())));
        Sleep();
    }

    /** The time since the start of the last check. */
    Time GetPhase(Time time) const
    {
        return TimeStep((time + m_interval - m_firstCheck).GetTimeStep() %
                        m_interval.GetTimeStep());
    }

    std::optional<Wakeup> GetWakeup(Time after) const override
    {
        static const Time length = MicroSeconds(CHECK_US);
        static const Time spacing = MicroSeconds(CHECK_SPACING_US);
        const Time phase = GetPhase(after);
        Time start = after - phase;
        if (phase >= length)
        {
            start += phase < spacing + length ? spacing : m_interval;
        }
        return Wakeup{start, start + length, GetRadio().GetChannelNumber()};
    }

    Time GetWakeupTime(Time until) const override
    {
        static const Time length = MicroSeconds(CHECK_US);
        static const Time spacing = MicroSeconds(CHECK_SPACING_US);
        const int64_t checks =
            (until + m_interval - m_firstCheck).GetTimeStep() / m_interval.GetTimeStep();
        const Time phase = GetPhase(until);
        return length * (2 * checks) + std::min(phase, length) +
               std::clamp(phase - spacing, Time(), length);
    }

    void OnWakeupEnd() override
    {
        if (!IsOccupied() && !WasBusy(Simulator::Now() - MicroSeconds(ASSESSMENT_US)))
        {
            Sleep();
            return;
        }
        m_listenUntil = Simulator::Now() + MicroSeconds(LONGEST_LISTENING_US);
        Linger();
    }

    /** Waits for the next copy of a strobe, for as long as one can come. */
    void Linger()
    {
        if (IsOccupied())
        {
            return;
        }
        const Time silence = GetQuietFrom() + MicroSeconds(STROBE_GAP_US + ASSESSMENT_US);
        if (const Time wait = std::min(m_listenUntil, silence) - Simulator::Now();
            wait.IsStrictlyPositive())
        {
            Await(wait, [this] { Linger(); });
        }
        else
        {
            Sleep();
        }
    }

    void OnReceived(bool decoded) override
    {
        m_listenUntil = decoded ? Time() : m_listenUntil;
        Linger();
    }

    Time GetGuard() const
    {
        return std::min(MicroSeconds(PHASE_GUARD_US), m_interval / 4);
    }

    void PlanAttempt(Time wait)
    {
        // The last retry does without the phase, which may have been learned from a chance ACK.
        const auto phase = m_phases.find(GetDestination());
        const bool last = m_packet.retries > 0 && m_packet.retries == m_maxRetries;
        m_packet.aimed = phase != m_phases.end() && !last;
        if (m_packet.aimed)
        {
            const Time late = Simulator::Now() + wait - (phase->second.heard - GetGuard());
            wait += m_interval - TimeStep(late.GetTimeStep() % m_interval.GetTimeStep());
        }
        Simulator::Schedule(wait, &LplMac::Assess, this);
    }

    /** Listens for longer than the gap of a strobe. */
    void Assess()
    {
        if (GetRadio().IsQuiescent())
        {
            return;
        }
        if (IsOccupied())
        {
            BackOff();
            return;
        }
        const Time from = Listen();
        const Time until = from + MicroSeconds(CHECK_SPACING_US + ASSESSMENT_US);
        Simulator::Schedule(until - Simulator::Now(), &LplMac::EndAssessment, this, from);
    }

    void EndAssessment(Time from)
    {
        if (IsOccupied() || WasBusy(from))
        {
            Linger();
            BackOff();
            return;
        }
        GetRadio().NotifyStep(TxEvent::BACKOFF);
        const Time cycle = m_interval + 2 * MicroSeconds(CHECK_SPACING_US + CHECK_US);
        // The neighbor woke before the copy that it took, and a longer frame can be due this time.
        const Time aimed = GetGuard() + 2 * MacTiming().hop;
        m_packet.strobeEnd = Simulator::Now() + (m_packet.aimed ? std::min(aimed, cycle) : cycle);
        m_packet.backoffs = 0;
        m_copyStart = Simulator::Now();
        Transmit(m_packet.psdu);
    }

    void BackOff()
    {
        GetRadio().NotifyStep(TxEvent::BACKOFF);
        GetRadio().NotifyStep(TxEvent::CCA_BUSY);
        if (++m_packet.backoffs > m_maxBackoffs)
        {
            GetRadio().NotifyDone(TxEvent::CCA_FAILURE);
            return;
        }
        PlanAttempt(DrawBackoff());
    }

    Time DrawBackoff() const
    {
        const unsigned exponent = std::min(m_packet.retries + m_packet.backoffs, LAST_LPL_EXPONENT);
        return Seconds(GetRandom().GetValue(0, std::exp2(exponent) * m_interval.GetSeconds()));
    }

    void OnSent(bool acknowledged) override
    {
        const bool broadcast = GetDestination() == BROADCAST;
        if (!acknowledged && m_copyStart < m_packet.strobeEnd)
        {
            // After a unicast, the wait for its ACK has taken this time.
            const Time pause = MicroSeconds(broadcast ? STROBE_GAP_US - TURNAROUND_US : 0);
            Simulator::Schedule(pause, &LplMac::SendCopy, this);
            return;
        }
        Sleep();
        if (acknowledged && m_locksPhases)
        {
            m_phases[GetDestination()] = {m_copyStart};
        }
        if (acknowledged || broadcast)
        {
            GetRadio().NotifyDone(TxEvent::COMPLETED);
            return;
        }
        if (const auto phase = m_phases.find(GetDestination());
            phase != m_phases.end() && ++phase->second.misses >= PHASE_MISSES)
        {
            m_phases.erase(phase);
        }
        if (++m_packet.retries > m_maxRetries)
        {
            GetRadio().NotifyDone(TxEvent::NO_ACK);
            return;
        }
        PlanAttempt(DrawBackoff());
    }

    void SendCopy()
    {
        m_copyStart = Simulator::Now();
        Repeat();
    }

    Time m_interval;
    bool m_locksPhases = true;
    uint8_t m_maxBackoffs = 0;
    uint8_t m_maxRetries = 0;

    Time m_firstCheck;
    Time m_listenUntil;
    Sending m_packet;
    Time m_copyStart; //!< Of the turnaround before its last copy
    std::map<NodeId, Phase> m_phases;
};

NS_OBJECT_ENSURE_REGISTERED(LplMac);

} // namespace

} // namespace ns3::orchard

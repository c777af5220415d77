// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-beacon-carrier.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

namespace
{

/** A node without news still sends in one of so many rounds, to show that a link has changed. */
constexpr int64_t QUIET_ROUNDS = 64;

/**
 * The carrier named tdma, which is the paper's schedule: one node sends in each time step. The
 * clocks count as synchronized, as for a SleepSchedule, and the MAC is the stock one.
 */
class TdmaCarrier : public BroadcastCarrier
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::TdmaCarrier")
                                .SetParent<Carrier>()
                                .SetGroupName("Orchard")
                                .AddConstructor<TdmaCarrier>()
                                .AddAttribute("Slot",
                                              "The time for one node's backoff and frame, which "
                                              "take up to 5.1 ms with the MAC's defaults",
                                              TimeValue(MilliSeconds(10)),
                                              MakeTimeAccessor(&TdmaCarrier::m_slot),
                                              MakeTimeChecker(MilliSeconds(1)))
                                .AddAttribute("Slots",
                                              "The slots of a round, in the order of the short "
                                              "addresses; 0 for one for each node",
                                              UintegerValue(0),
                                              MakeUintegerAccessor(&TdmaCarrier::m_slots),
                                              MakeUintegerChecker<uint16_t>());
        return tid;
    }

    void Start(Ptr<Node> node, Client client) override
    {
        BroadcastCarrier::Start(node, std::move(client));
        const auto slots = static_cast<int64_t>(m_slots > 0 ? m_slots : m_client.nodes);
        NS_ABORT_MSG_IF(m_slots == 0 && (slots == 0 || m_radio->GetId() > slots),
                        "The short address " << m_radio->GetId() << " has no slot among " << slots
                                             << ": set ns3::orchard::TdmaCarrier::Slots");
        m_round = m_slot * slots;
        const int64_t round = m_round.GetTimeStep();
        const int64_t offset =
            (m_slot * (m_radio->GetId() % slots) - Simulator::Now()).GetTimeStep();
        m_next = Simulator::Schedule(TimeStep((offset % round + round) % round),
                                     &TdmaCarrier::OnSlot,
                                     this);
    }

    void Stop() override
    {
        m_next.Cancel();
        BroadcastCarrier::Stop();
    }

    void Advertise() override
    {
        m_due = true; // Even a landmark waits for its slot
    }

  private:
    void OnSlot()
    {
        m_next = Simulator::Schedule(m_round, &TdmaCarrier::OnSlot, this);
        m_due = m_due || ++m_rounds % QUIET_ROUNDS == 0;
        // A frame that waited for the radio to wake would miss its slot.
        if ((m_due || m_client.hasNews()) && m_radio->IsActive())
        {
            m_due = false;
            Send();
        }
    }

    Time m_slot;
    uint16_t m_slots = 0;
    Time m_round;
    int64_t m_rounds = 0;
    bool m_due = false;
    EventId m_next;
};

NS_OBJECT_ENSURE_REGISTERED(TdmaCarrier);

} // namespace

} // namespace ns3::orchard

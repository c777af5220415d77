// SPDX-License-Identifier: GPL-2.0-only

/** @file The part of TreeTransport that keeps the tree. */

#include "orchard-tree-transport.h"

#include "../application/orchard-extensions.h"
#include "../orchard-attributes.h"

#include "ns3/uinteger.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(TreeTransport);

namespace
{

constexpr double SINK_RANK = 1;
/** A rank that has moved so far from the one announced is announced soon. */
constexpr double NEWSWORTHY_RANK = 2;

Time
DeriveInterval(Time chosen, const NetworkScale& scale)
{
    // A node announces in the second half of an interval, and so do all its neighbors.
    return chosen.IsZero() ? std::max(MilliSeconds(4096), 3 * scale.GetJitter() / 2) : chosen;
}

[[maybe_unused]] const bool ANNOUNCEMENTS_CLASSIFIED = FrameClassifier::Shared().AddDispatch(
    DISPATCH_ANNOUNCEMENT,
    [](const uint8_t* data, uint32_t size, Frame& frame) {
        frame.kind = FrameKind::CONTROL;
        frame.aodvBytes = std::min<uint32_t>(size, Announcement::BYTES);
        frame.extensions.assign(data + frame.aodvBytes, data + size);
    },
    std::string(LAYER_IPV4));

/** The carrier named tree. Beliefs ride on the announcements, and news keeps those frequent. */
class TreeCarrier : public Carrier
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::orchard::TreeCarrier")
                                .SetParent<Carrier>()
                                .SetGroupName("Orchard")
                                .AddConstructor<TreeCarrier>();
        return tid;
    }

    void Start(Ptr<Node> node, Client client) override
    {
        m_tree = node->GetObject<TreeTransport>();
        NS_ABORT_MSG_UNLESS(m_tree, "The carrier tree needs a StackHelper whose routing is tree");
        m_tree->SetClient(std::move(client));
    }

    void Stop() override
    {
        m_tree->SetClient(std::nullopt);
    }

    void Advertise() override
    {
        m_tree->Announce();
    }

  private:
    Ptr<TreeTransport> m_tree;
};

NS_OBJECT_ENSURE_REGISTERED(TreeCarrier);

} // namespace

TypeId
TreeTransport::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::TreeTransport")
                            .SetParent<Transport>()
                            .SetGroupName("Orchard")
                            .AddConstructor<TreeTransport>()
                            .AddAttribute("Interval",
                                          "Trickle's shortest interval; 0 for 4.096 s, or as long "
                                          "as the MAC needs for all neighbors",
                                          TimeValue(Time()),
                                          MakeTimeAccessor(&TreeTransport::m_interval),
                                          MakeTimeChecker(Time()))
                            .AddAttribute("Doublings",
                                          "How often the interval doubles while nothing changes",
                                          UintegerValue(8),
                                          MakeUintegerAccessor(&TreeTransport::m_doublings),
                                          MakeUintegerChecker<uint8_t>(0, 20))
                            .AddAttribute("Resends",
                                          "How often a packet that the MAC gives up goes to it "
                                          "again, by the best parent then",
                                          UintegerValue(7),
                                          MakeUintegerAccessor(&TreeTransport::m_resends),
                                          MakeUintegerChecker<uint8_t>());
    return tid;
}

Time
TreeTransport::GetInterval(const NetworkScale& scale)
{
    const auto chosen =
        DynamicCast<const TimeValue>(ChosenDefault("ns3::orchard::TreeTransport::Interval"));
    return DeriveInterval(chosen ? chosen->Get() : Time(), scale);
}

void
TreeTransport::Attach(Radio& radio, std::optional<NetworkScale> scale)
{
    m_radio = &radio;
    m_givenScale = scale;
    m_timer.SetFunction(&TreeTransport::OnTimer, this);
    radio.TraceConnectWithoutContext("Decoded", MakeCallback(&TreeTransport::OnDecoded, this));
    radio.TraceConnectWithoutContext("TxEvent", MakeCallback(&TreeTransport::OnTxEvent, this));
    if (radio.GetMac().GivesUpEarly() && !ChosenDefault("ns3::orchard::TreeTransport::Resends"))
    {
        m_resends = 0; // The user wants to see the loss
    }
}

int64_t
TreeTransport::AssignStreams(int64_t stream)
{
    return m_timer.AssignStreams(stream);
}

void
TreeTransport::DoDispose()
{
    m_receiver = nullptr;
    m_client.reset();
    m_waiting.clear();
    Transport::DoDispose();
}

void
TreeTransport::Adapt(const NetworkScale& scale, Time period)
{
    NetworkScale own = m_givenScale.value_or(scale);
    own.mac = m_radio->GetMac().GetTiming();
    Transport::Adapt(own, period);
    if (const Time interval = DeriveInterval(m_interval, own); interval != m_timer.GetMinInterval())
    {
        m_timer.SetParameters(interval, m_doublings, 0);
        Simulator::ScheduleWithContext(GetObject<Node>()->GetId(),
                                       Time(),
                                       &TrickleTimer::Reset,
                                       &m_timer);
    }
}

Transport::Traits
TreeTransport::GetTraits() const
{
    Traits traits = Transport::GetTraits();
    traits.announcements = m_timer.GetMinInterval();
    return traits;
}

void
TreeTransport::BecomeSink()
{
    m_sink = true;
}

void
TreeTransport::SortSinks(std::vector<NodeId>& /* sinks */) const
{
    // The tree leads to the best one by itself.
}

void
TreeTransport::SetClient(std::optional<Carrier::Client> client)
{
    m_client = std::move(client);
}

double
TreeTransport::GetRank() const
{
    return m_sink ? SINK_RANK : m_table.GetRank();
}

void
TreeTransport::OnTimer()
{
    // A node that is off has its first interval still to come.
    if (!m_radio->IsOn() || (m_client && m_client->hasNews()))
    {
        m_timer.Hold();
    }
    Announce();
}

void
TreeTransport::Announce()
{
    if (m_announcing || !m_radio->IsOn())
    {
        return;
    }
    const auto describe = [this] {
        return Announcement{GetRank(), m_table.GetParent(), m_path}.Encode();
    };
    const Bytes draft = describe();
    Radio::Request request{Create<Packet>(draft.data(), draft.size())};
    request.finish = [this, describe](Packet& msdu) {
        Overwrite(msdu, describe(), m_client ? m_client->announce(EXTENSION_ROOM) : Bytes());
        m_announcedRank = GetRank();
        if (m_announcedRank == NO_RANK)
        {
            m_table.StartAfresh();
        }
    };
    request.done = [this](TxEvent) { m_announcing = false; };
    m_announcing = true;
    m_radio->Send(std::move(request));
}

void
TreeTransport::HearAnnouncement(const MacFrame& frame,
                                const Announcement& announcement,
                                int rssiDbm)
{
    ParentTable::Neighbor& neighbor = m_table.NoteHeard(*m_radio, frame.source, rssiDbm);
    const bool rerouted =
        frame.source == m_table.GetParent() && neighbor.place.path != announcement.path;
    neighbor.place = announcement;
    ParentTable::Forgive(neighbor);
    ChooseParent();
    if (rerouted)
    {
        RenewPath();
    }
    if (m_client)
    {
        m_client->hear(frame.source,
                       rssiDbm,
                       {frame.payload.begin() + 1 + Announcement::BYTES, frame.payload.end()});
    }
    // A node without a parent asks for help by saying so.
    const bool asked = announcement.rank == NO_RANK && GetRank() < NO_RANK;
    if (asked || (m_client && m_client->hasNews()))
    {
        m_timer.InconsistentEvent();
    }
}

void
TreeTransport::OnTxEvent(const MacFrame& frame, TxEvent event)
{
    if (frame.destination != BROADCAST && (event == TxEvent::COMPLETED || event == TxEvent::NO_ACK))
    {
        m_table.NoteSent(frame.destination,
                         m_radio->GetProgress().attempts,
                         event == TxEvent::COMPLETED);
        ChooseParent();
    }
}

void
TreeTransport::ChooseParent()
{
    if (m_sink)
    {
        return;
    }
    const NodeId former = m_table.GetParent();
    m_table.Choose(m_radio->GetId());
    m_radio->GetMac().SetTimeSource(m_table.GetParent());
    if (std::fabs(GetRank() - m_announcedRank) >= NEWSWORTHY_RANK)
    {
        m_timer.InconsistentEvent();
    }
    if (m_table.GetParent() != former && m_table.GetParent() != NO_ADDRESS)
    {
        m_radio->Redirect(former, m_table.GetParent());
        RenewPath();
        ForwardWaiting();
    }
}

void
TreeTransport::KeepWaysBack()
{
    if (!std::exchange(m_keepsWaysBack, true) && m_table.GetParent() != NO_ADDRESS)
    {
        RenewPath();
    }
}

void
TreeTransport::RenewPath()
{
    constexpr double CALM_WAITS = 4;
    m_registered = false;
    if (!m_keepsWaysBack || std::exchange(m_registering, true))
    {
        return;
    }
    // Registrations add to a congestion that changes parents, so each makes the next wait longer.
    const bool calm = (Simulator::Now() - m_lastRegistration).GetSeconds() >=
                      CALM_WAITS * m_registrationWait.GetSeconds();
    m_registrationWait = calm ? m_timer.GetMinInterval()
                              : std::min(2 * m_registrationWait, m_timer.GetMaxInterval());
    const double seconds =
        m_radio->GetRandom().GetValue(0.5, 1.5) * m_registrationWait.GetSeconds();
    Simulator::Schedule(Seconds(seconds), &TreeTransport::Register, this);
}

void
TreeTransport::Register()
{
    m_registering = false;
    m_lastRegistration = Simulator::Now();
    ++m_path;
    if (!m_waysBack.empty())
    {
        m_timer.InconsistentEvent(); // Those who relay by this node have to register anew
    }
    if (!m_registered)
    {
        Originate(Create<Packet>(), BROADCAST);
    }
}

} // namespace ns3::orchard

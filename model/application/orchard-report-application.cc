// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-application.h"

#include "../inference/orchard-bytes.h"
#include "orchard-table-codec.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio.h"

#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::orchard
{

TypeId
Transport::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::orchard::Transport")
            .SetParent<Object>()
            .SetGroupName("Orchard")
            .AddTraceSource("SinkFlood",
                            "A flood from a watched sink, or in search of one, was overheard",
                            MakeTraceSourceAccessor(&Transport::m_sinkFloodTrace),
                            "ns3::orchard::Transport::SinkFloodTracedCallback")
            .AddTraceSource("WayBack",
                            "A sensor has registered with this sink, which can now send to it",
                            MakeTraceSourceAccessor(&Transport::m_wayBackTrace),
                            "ns3::orchard::Transport::WayBackTracedCallback");
    return tid;
}

Time
Transport::Traits::GetRound() const
{
    // A tree grows by about a hop in each round, and a dozen rounds must span the network.
    constexpr double HOPS_IN_A_DOZEN = 8;
    const double seconds = announcements.GetSeconds() * std::max(1.0, scale.hops / HOPS_IN_A_DOZEN);
    const Time round = announcements.IsZero() ? scale.GetRoundTrip(jitter) : Seconds(seconds);
    return MilliSeconds(round.GetMilliSeconds());
}

NetworkScale
NetworkScale::Of(size_t nodes, const Bounds& bounds, double range)
{
    const double share =
        std::min(1.0, 2 * range / bounds.Width()) * std::min(1.0, 2 * range / bounds.Height());
    const double diagonal = Distance(bounds.min, bounds.max);
    // A disc covers pi/4 of its square, and a hop on a good link about 2/3 of the median range.
    const double others = nodes > 0 ? nodes - 1 : 0;
    return {others * share * (diagonal < range ? 1 : M_PI / 4),
            std::clamp(1.5 * diagonal / range, 1.0, 127.0)};
}

Time
NetworkScale::GetJitter() const
{
    const double eachMs = 8 + 3 * mac.broadcast.GetMilliSeconds();
    return MilliSeconds(std::lround(eachMs * neighbors));
}

uint32_t
NetworkScale::GetDiameter() const
{
    return std::max(35L, std::lround(2 * hops));
}

Time
NetworkScale::GetHopTime(Time jitter) const
{
    return mac.hop * 10 + MilliSeconds(jitter.GetMilliSeconds() / 2);
}

Time
NetworkScale::GetRoundTrip(Time jitter) const
{
    // However few the hops, a weak link's hold and a forwarding delay can follow one another.
    return Seconds(std::max(2.8, 2 * std::max(hops, 4.0) * GetHopTime(jitter).GetSeconds()));
}

Time
NetworkScale::GetReportInterval() const
{
    // A flood revives an expired route to a neighbor for the stock DeletePeriod, whatever is set.
    constexpr double REVIVED_ROUTE_S = 15;
    const double roundTrip = GetRoundTrip(GetJitter()).GetSeconds();
    return Seconds(std::ceil(1.5 * roundTrip + std::max(1.5 * roundTrip, REVIVED_ROUTE_S)));
}

Time
NetworkScale::GetAdvertisementSlot() const
{
    return std::max(MilliSeconds(20), mac.broadcast);
}

NS_OBJECT_ENSURE_REGISTERED(ReportApplication);

namespace
{

constexpr uint32_t SERIAL_BYTES = 4;
constexpr uint32_t MAX_REPORT_BYTES = 65507;

} // namespace

TypeId
ReportApplication::GetTypeId()
{
    using App = ReportApplication;
    static TypeId tid =
        TypeId("ns3::orchard::ReportApplication")
            .SetParent<Application>()
            .SetGroupName("Orchard")
            .AddConstructor<App>()
            .AddAttribute("Port",
                          "The port at both ends, if the routing has ports",
                          UintegerValue(61616),
                          MakeUintegerAccessor(&App::m_port),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute(
                "Size",
                "Bytes in a report, unless its payload needs more; under 16 it carries no position",
                UintegerValue(SensorReport::HEADER_BYTES),
                MakeUintegerAccessor(&App::m_size),
                MakeUintegerChecker<uint32_t>(SERIAL_BYTES, MAX_REPORT_BYTES))
            .AddTraceSource("Sent",
                            "A report is due",
                            MakeTraceSourceAccessor(&App::m_sentTrace),
                            "ns3::orchard::ReportApplication::SentTracedCallback")
            .AddTraceSource("Copy",
                            "A report was handed to the transport, for the first time or again; "
                            "or, without a packet, never will be",
                            MakeTraceSourceAccessor(&App::m_copyTrace),
                            "ns3::orchard::ReportApplication::CopyTracedCallback")
            .AddTraceSource("Received",
                            "A report arrived",
                            MakeTraceSourceAccessor(&App::m_receivedTrace),
                            "ns3::orchard::ReportApplication::ReceivedTracedCallback");
    return tid;
}

void
ReportApplication::StartApplication()
{
    m_transport = GetNode()->GetObject<Transport>();
    NS_ABORT_MSG_UNLESS(
        m_transport,
        "Reports need a routing: install StackHelper or ZigbeeNetworkHelper on their nodes");
    m_transport->Listen(m_port,
                        [this](NodeId source, const Bytes& bytes) { Receive(source, bytes); });
}

void
ReportApplication::StopApplication()
{
    if (m_transport)
    {
        m_transport->Listen(m_port, nullptr);
    }
    m_transport = nullptr;
}

void
ReportApplication::DoDispose()
{
    m_transport = nullptr;
    m_payloadSource = nullptr;
    m_gateway = nullptr;
    Application::DoDispose();
}

bool
ReportApplication::CanSend() const
{
    const Ptr<Radio> radio = Radio::Of(GetNode());
    return m_transport && (!radio || radio->IsOn());
}

void
ReportApplication::Report(NodeId destination, ReportKind kind)
{
    if (const auto draft = Prepare(destination, kind))
    {
        Send(*draft, destination);
    }
}

std::optional<ReportApplication::Draft>
ReportApplication::Prepare(NodeId destination, ReportKind kind, bool withTable)
{
    if (!CanSend())
    {
        return std::nullopt;
    }
    m_sentTrace(destination, m_serial, kind);
    Draft draft{m_serial, Compose(withTable)};
    ++m_serial;
    return draft;
}

bool
ReportApplication::IsWithinTable() const
{
    return m_tableFrom != 0 && CanSend();
}

void
ReportApplication::Abandon(const Draft& draft) const
{
    m_copyTrace(draft.serial, nullptr);
}

void
ReportApplication::SetPayloadSource(std::function<Bytes()> source)
{
    m_payloadSource = std::move(source);
}

void
ReportApplication::SetGateway(Ptr<Gateway> gateway)
{
    m_gateway = gateway;
}

Ptr<Gateway>
ReportApplication::GetGateway() const
{
    return m_gateway;
}

Bytes
ReportApplication::Compose(bool withTable)
{
    const Ptr<Radio> radio = Radio::Of(GetNode());
    SensorReport report{m_serial, radio ? radio->GetId() : NodeId{}};
    if (const auto localization = FindApplication<LocalizationApplication>(GetNode()))
    {
        report.estimate = localization->GetEstimate();
        const auto table = withTable ? localization->GetEstimator().GetNeighbors() : std::nullopt;
        if (table && m_size >= SensorReport::HEADER_BYTES)
        {
            TablePart part{m_tableFrom, TablePart::LAST_ID, *table};
            report.table = part.Encode();
            m_tableFrom = part.last + 1; // After the last id comes zero
        }
    }
    report.payload = m_payloadSource ? m_payloadSource() : Bytes();
    Bytes bytes = report.Encode();
    NS_ABORT_MSG_IF(bytes.size() > MAX_REPORT_BYTES, "The payload does not fit a UDP datagram");
    NS_ABORT_MSG_IF(m_payloadSource && m_size < SensorReport::HEADER_BYTES,
                    "A report with a payload needs a Size of at least 16");
    if (bytes.size() == SensorReport::HEADER_BYTES || bytes.size() < m_size)
    {
        bytes.resize(m_size);
    }
    return bytes;
}

void
ReportApplication::Send(const Draft& draft, NodeId destination) const
{
    if (!m_transport)
    {
        return;
    }
    const auto packet = Create<Packet>(draft.bytes.data(), draft.bytes.size());
    m_copyTrace(draft.serial, packet);
    m_transport->Send(m_port, packet, destination);
}

void
ReportApplication::Receive(NodeId source, const Bytes& bytes)
{
    if (m_gateway)
    {
        m_gateway->Receive(bytes);
    }
    if (bytes.size() >= SERIAL_BYTES)
    {
        m_receivedTrace(source, BitReader(bytes).Read(8 * SERIAL_BYTES));
    }
}

} // namespace ns3::orchard

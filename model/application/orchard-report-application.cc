// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-application.h"

#include "ns3/orchard-localization-application.h"
#include "ns3/orchard-radio.h"

#include "ns3/inet-socket-address.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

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
                          "The UDP port at both ends",
                          UintegerValue(61616),
                          MakeUintegerAccessor(&App::m_port),
                          MakeUintegerChecker<uint16_t>())
            .AddAttribute("Size",
                          "Bytes in a report, unless its payload needs more; under 16 it carries "
                          "no position",
                          UintegerValue(SensorReport::HEADER_BYTES),
                          MakeUintegerAccessor(&App::m_size),
                          MakeUintegerChecker<uint32_t>(SERIAL_BYTES, MAX_REPORT_BYTES))
            .AddTraceSource("Sent",
                            "A report is due",
                            MakeTraceSourceAccessor(&App::m_sentTrace),
                            "ns3::orchard::ReportApplication::SentTracedCallback")
            .AddTraceSource("Copy",
                            "A report was handed to UDP, for the first time or again; or, without "
                            "a packet, never will be",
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
    NS_ABORT_MSG_UNLESS(GetNode()->GetObject<UdpSocketFactory>(),
                        "Reports need UDP: install the stack on their nodes");
    m_socket = Socket::CreateSocket(GetNode(), UdpSocketFactory::GetTypeId());
    const int failure = m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_port));
    NS_ABORT_MSG_IF(failure, "UDP port " << m_port << " is taken");
    m_socket->SetRecvCallback(MakeCallback(&ReportApplication::Receive, this));
}

void
ReportApplication::StopApplication()
{
    if (m_socket)
    {
        m_socket->Close();
    }
    m_socket = nullptr;
}

void
ReportApplication::DoDispose()
{
    m_socket = nullptr;
    m_payloadSource = nullptr;
    m_gateway = nullptr;
    Application::DoDispose();
}

bool
ReportApplication::CanSend() const
{
    const Ptr<Radio> radio = Radio::Of(GetNode());
    return m_socket && (!radio || radio->IsOn());
}

void
ReportApplication::Report(Ipv4Address destination, bool background)
{
    if (const auto draft = Prepare(destination, background))
    {
        Send(*draft, destination);
    }
}

std::optional<ReportApplication::Draft>
ReportApplication::Prepare(Ipv4Address destination, bool background)
{
    if (!CanSend())
    {
        return std::nullopt;
    }
    m_sentTrace(destination, m_serial, background);
    Draft draft{m_serial, Compose()};
    ++m_serial;
    return draft;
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
ReportApplication::Compose() const
{
    const Ptr<Radio> radio = Radio::Of(GetNode());
    SensorReport report{m_serial, radio ? radio->GetId() : NodeId{}};
    if (const auto localization = FindApplication<LocalizationApplication>(GetNode()))
    {
        report.estimate = localization->GetEstimate();
    }
    report.payload = m_payloadSource ? m_payloadSource() : Bytes();
    Bytes bytes = report.Encode();
    NS_ABORT_MSG_IF(bytes.size() > MAX_REPORT_BYTES, "The payload does not fit a UDP datagram");
    NS_ABORT_MSG_IF(m_payloadSource && m_size < SensorReport::HEADER_BYTES,
                    "A report with a payload needs a Size of at least 16");
    bytes.resize(report.payload.empty() ? m_size : std::max<size_t>(m_size, bytes.size()));
    return bytes;
}

void
ReportApplication::Send(const Draft& draft, Ipv4Address destination) const
{
    if (!m_socket)
    {
        return;
    }
    const auto packet = Create<Packet>(draft.bytes.data(), draft.bytes.size());
    m_copyTrace(draft.serial, packet);
    m_socket->SendTo(packet, 0, InetSocketAddress(destination, m_port));
}

void
ReportApplication::Receive(Ptr<Socket> socket)
{
    Address from;
    while (const Ptr<Packet> packet = socket->RecvFrom(from))
    {
        Bytes bytes(packet->GetSize());
        packet->CopyData(bytes.data(), bytes.size());
        if (m_gateway)
        {
            m_gateway->Receive(bytes);
        }
        if (bytes.size() >= SERIAL_BYTES)
        {
            m_receivedTrace(InetSocketAddress::ConvertFrom(from).GetIpv4(),
                            BitReader(bytes).Read(8 * SERIAL_BYTES));
        }
    }
}

} // namespace ns3::orchard

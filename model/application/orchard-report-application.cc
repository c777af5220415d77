// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-report-application.h"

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
                          "Bytes in a report, of which the first four are its serial number",
                          UintegerValue(16),
                          MakeUintegerAccessor(&App::m_size),
                          MakeUintegerChecker<uint32_t>(SERIAL_BYTES, 65507))
            .AddTraceSource("Sent",
                            "A report was handed to UDP",
                            MakeTraceSourceAccessor(&App::m_sentTrace),
                            "ns3::orchard::ReportApplication::SentTracedCallback")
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
    if (CanSend())
    {
        m_sentTrace(destination, m_serial, background);
        m_last = background ? m_last : m_serial;
        Send(destination, m_serial++);
    }
}

void
ReportApplication::Repeat(Ipv4Address destination)
{
    if (CanSend() && m_last)
    {
        Send(destination, *m_last);
    }
}

void
ReportApplication::Send(Ipv4Address destination, uint32_t serial) const
{
    BitWriter writer;
    writer.Write(serial, 8 * SERIAL_BYTES);
    Bytes bytes = writer.GetBytes();
    bytes.resize(m_size);

    m_socket->SendTo(Create<Packet>(bytes.data(), bytes.size()),
                     0,
                     InetSocketAddress(destination, m_port));
}

void
ReportApplication::Receive(Ptr<Socket> socket)
{
    Address from;
    while (const Ptr<Packet> packet = socket->RecvFrom(from))
    {
        Bytes bytes(SERIAL_BYTES);
        if (packet->CopyData(bytes.data(), SERIAL_BYTES) == SERIAL_BYTES)
        {
            m_receivedTrace(InetSocketAddress::ConvertFrom(from).GetIpv4(),
                            BitReader(bytes).Read(8 * SERIAL_BYTES));
        }
    }
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-pcap-helper.h"

#include "ns3/orchard-frame-classifier.h"
#include "ns3/orchard-header-compression.h"
#include "ns3/orchard-radio.h"

#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/simulator.h"
#include "ns3/trace-helper.h"

namespace ns3::orchard
{

namespace
{

Ptr<PcapFileWrapper>
OpenPcap(const std::string& path, PcapHelper::DataLinkType type)
{
    const auto file = PcapHelper().CreateFile(path, std::ios::out, type);
    Simulator::ScheduleDestroy(&PcapFileWrapper::Close, file); // Even if a script keeps a device
    return file;
}

Ptr<Radio>
TracedRadio(const Ptr<NetDevice>& device)
{
    NS_ABORT_MSG_UNLESS(Radio::Of(device),
                        "Only devices from RadioHelper or StackHelper can be traced");
    return Radio::Of(device);
}

void
WriteFrame(Ptr<PcapFileWrapper> file, Ptr<const Packet> psdu, bool /* retry */)
{
    const Ptr<Packet> copy = psdu->Copy();
    compat::wpan::LrWpanMacTrailer trailer;
    copy->RemoveTrailer(trailer);
    trailer.EnableFcs(true);
    trailer.SetFcs(copy);
    copy->AddTrailer(trailer);
    file->Write(Simulator::Now(), copy);
}

void
WriteIp(Ptr<PcapFileWrapper> file, Ptr<const Packet> psdu, bool /* retry */)
{
    if (const Frame frame = DissectFrame(*psdu); frame.protocol == PROTOCOL_IPV4)
    {
        Bytes bytes = BytesOf(*ExtractPacket(*psdu, frame));
        FillChecksums(bytes);
        file->Write(Simulator::Now(), bytes.data(), bytes.size());
    }
}

/** @param only the one radio whose frames are written; null for all */
void
WriteDecoded(Ptr<PcapFileWrapper> file,
             const Radio* only,
             const MacFrame& frame,
             Ptr<const Packet> psdu,
             int /* rssiDbm */)
{
    if (!only || frame.destination == only->GetId() || frame.destination == BROADCAST ||
        frame.type == MacFrame::Type::ACK)
    {
        WriteFrame(file, psdu, false);
    }
}

struct AsciiSink : SimpleRefCount<AsciiSink>
{
    Ptr<OutputStreamWrapper> output;
    std::string path;

    std::ostream& Begin(char event) const
    {
        return *output->GetStream()
               << event << ' ' << Simulator::Now().GetSeconds() << ' ' << path << ' ';
    }

    void OnSent(Ptr<const Packet> psdu, bool /* retry */) const
    {
        Begin('t') << *psdu << std::endl;
    }

    void OnDecoded(const MacFrame& /* frame */, Ptr<const Packet> psdu, int rssiDbm) const
    {
        Begin('r') << *psdu << " RSSI " << rssiDbm << std::endl;
    }

    void OnEvent(const MacFrame& frame, TxEvent event) const
    {
        if (event == TxEvent::OFFERED || event > TxEvent::COMPLETED)
        {
            Begin(event == TxEvent::OFFERED ? '+' : 'd')
                << FRAME_KIND_NAMES[static_cast<size_t>(Classify(frame).kind)] << " to "
                << frame.destination << " (" << TX_EVENT_NAMES[static_cast<size_t>(event)] << ')'
                << std::endl;
        }
    }
};

} // namespace

void
EnablePcap(const NetDeviceContainer& devices,
           const std::string& framesPath,
           const std::string& ipPath)
{
    const auto frames = OpenPcap(framesPath, PcapHelper::DLT_IEEE802_15_4);
    const auto ip = OpenPcap(ipPath, PcapHelper::DLT_RAW);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const Ptr<Radio> radio = TracedRadio(devices.Get(i));
        radio->TraceConnectWithoutContext("FrameSent", MakeBoundCallback(&WriteFrame, frames));
        radio->TraceConnectWithoutContext("FrameSent", MakeBoundCallback(&WriteIp, ip));
    }
}

void
TracePcap(const Ptr<NetDevice>& device, const std::string& path, bool promiscuous)
{
    const Ptr<Radio> radio = TracedRadio(device);
    const auto file = OpenPcap(path, PcapHelper::DLT_IEEE802_15_4);
    const Radio* only = promiscuous ? nullptr : PeekPointer(radio);
    radio->TraceConnectWithoutContext("FrameSent", MakeBoundCallback(&WriteFrame, file));
    radio->TraceConnectWithoutContext("Decoded", MakeBoundCallback(&WriteDecoded, file, only));
}

void
TraceAscii(const Ptr<NetDevice>& device, const Ptr<OutputStreamWrapper>& output)
{
    Packet::EnablePrinting();
    output->GetStream()->precision(12);
    const Ptr<Radio> radio = TracedRadio(device);
    const auto sink = Create<AsciiSink>();
    sink->output = output;
    sink->path = "/NodeList/" + std::to_string(device->GetNode()->GetId()) + "/DeviceList/" +
                 std::to_string(device->GetIfIndex());
    radio->TraceConnectWithoutContext("FrameSent", MakeCallback(&AsciiSink::OnSent, sink));
    radio->TraceConnectWithoutContext("Decoded", MakeCallback(&AsciiSink::OnDecoded, sink));
    radio->TraceConnectWithoutContext("TxEvent", MakeCallback(&AsciiSink::OnEvent, sink));
}

} // namespace ns3::orchard

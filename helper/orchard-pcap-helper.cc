// SPDX-License-Identifier: GPL-2.0-only

#include "../model/ipv4/orchard-frame-classifier.h"
#include "../model/ipv4/orchard-header-compression.h"
#include "../model/orchard-compat.h"

#include "ns3/orchard-radio.h"
#include "ns3/orchard-stack-helper.h"
#include "ns3/orchard-statistics-helper.h"

#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/simulator.h"
#include "ns3/trace-helper.h"

#include <cstring>

namespace ns3::orchard
{

namespace
{

/** A pcap file that throws if it fails, and does not do so in silence, as ns-3's own does. */
class Capture : public SimpleRefCount<Capture>
{
  public:
    Capture(std::string path, uint32_t type)
        : m_path(std::move(path)),
          m_file(CreateObject<PcapFileWrapper>())
    {
        m_file->Open(m_path, std::ios::out);
        Check();
        m_file->Init(type);
        Check();
    }

    template <typename... Data>
    void Write(const Data&... data)
    {
        if (m_file)
        {
            m_file->Write(data...);
            Check();
        }
    }

    void Close()
    {
        if (m_file)
        {
            m_file->Close();
            Check();
            m_file = nullptr;
        }
    }

  private:
    void Check()
    {
        if (m_file->Fail())
        {
            m_file = nullptr;
            throw std::runtime_error("cannot write " + m_path + ": " + std::strerror(errno));
        }
    }

    std::string m_path;
    Ptr<PcapFileWrapper> m_file;
};

Ptr<Capture>
OpenPcap(const std::string& path, uint32_t type)
{
    const auto file = Create<Capture>(path, type);
    Simulator::ScheduleDestroy(&Capture::Close, file); // Even if a script keeps a device
    return file;
}

Ptr<Radio>
TracedRadio(const Ptr<NetDevice>& device)
{
    NS_ABORT_MSG_UNLESS(Radio::Of(device),
                        "Only devices from RadioHelper or StackHelper can be traced");
    return Radio::Of(device);
}

Ptr<Packet>
WithChecksum(const Ptr<const Packet>& psdu)
{
    const Ptr<Packet> copy = psdu->Copy();
    compat::wpan::LrWpanMacTrailer trailer;
    copy->RemoveTrailer(trailer);
    trailer.EnableFcs(true);
    trailer.SetFcs(copy);
    copy->AddTrailer(trailer);
    return copy;
}

void
WriteFrame(Ptr<Capture> file, Ptr<const Packet> psdu, bool /* retry */)
{
    file->Write(Simulator::Now(), WithChecksum(psdu));
}

void
WriteSniffed(Ptr<Capture> file,
             const Radio* radio,
             const MacFrame& /* frame */,
             Ptr<const Packet> psdu,
             int rssiDbm)
{
    const auto rssi = static_cast<float>(rssiDbm);
    uint32_t rssiBits = 0;
    std::memcpy(&rssiBits, &rssi, sizeof(rssi));
    Bytes bytes;
    // Little-endian words: the header's length, and then a type and length before each value. The
    // values are a 16-bit checksum, the signal strength, and the channel on page 0.
    for (const uint32_t word : {28U << 16,
                                0x10000U,
                                1U,
                                0x40001U,
                                rssiBits,
                                0x30003U,
                                0U + radio->GetMac().GetChannelNumber()})
    {
        for (int shift = 0; shift < 32; shift += 8)
        {
            bytes.push_back(word >> shift);
        }
    }
    const Bytes frame = BytesOf(*WithChecksum(psdu));
    bytes.insert(bytes.end(), frame.begin(), frame.end());
    file->Write(Simulator::Now(), bytes.data(), bytes.size());
}

void
WriteIp(Ptr<Capture> file, Ptr<const Packet> psdu, bool /* retry */)
{
    if (const Frame frame = FrameClassifier::Shared().Classify(MacFrame::Read(*psdu));
        frame.protocol == PROTOCOL_IPV4)
    {
        Bytes bytes = BytesOf(*ExtractPacket(*psdu, frame));
        FillChecksums(bytes);
        file->Write(Simulator::Now(), bytes.data(), bytes.size());
    }
}

/** @param only the one radio whose frames are written; null for all */
void
WriteDecoded(Ptr<Capture> file,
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

/** Writes a line for each packet that one radio queues (+), sends (t), drops (d) or decodes (r). */
struct AsciiSink : SimpleRefCount<AsciiSink>
{
    Ptr<OutputStreamWrapper> output;
    std::string path;
    Layers layers;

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
                << FRAME_KIND_NAMES[static_cast<size_t>(
                       FrameClassifier::Shared().Classify(frame, layers).kind)]
                << " to " << frame.destination << " (" << TX_EVENT_NAMES[static_cast<size_t>(event)]
                << ')' << std::endl;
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
        if (LayersOf(*devices.Get(i))(LAYER_IPV4))
        {
            radio->TraceConnectWithoutContext("FrameSent", MakeBoundCallback(&WriteIp, ip));
        }
    }
}

void
StackHelper::EnablePcapInternal(std::string prefix,
                                Ptr<NetDevice> device,
                                bool promiscuous,
                                bool explicitFilename)
{
    if (!DynamicCast<RadioNetDevice>(device))
    {
        return;
    }
    const Ptr<Radio> radio = Radio::Of(device);
    const std::string path =
        explicitFilename ? prefix : PcapHelper().GetFilenameFromDevice(prefix, device);
    const auto file = OpenPcap(path, PcapHelper::DLT_IEEE802_15_4);
    const Radio* only = promiscuous ? nullptr : PeekPointer(radio);
    radio->TraceConnectWithoutContext("FrameSent", MakeBoundCallback(&WriteFrame, file));
    radio->TraceConnectWithoutContext("Decoded", MakeBoundCallback(&WriteDecoded, file, only));
}

void
EnableSniffer(const Ptr<NetDevice>& device, const std::string& path)
{
    constexpr uint32_t IEEE802_15_4_TAP = 283;
    const Ptr<Radio> radio = TracedRadio(device);
    const Radio* self = PeekPointer(radio);
    radio->TraceConnectWithoutContext(
        "Decoded",
        MakeBoundCallback(&WriteSniffed, OpenPcap(path, IEEE802_15_4_TAP), self));
}

void
StackHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> output,
                                 std::string prefix,
                                 Ptr<NetDevice> device,
                                 bool explicitFilename)
{
    if (!DynamicCast<RadioNetDevice>(device))
    {
        return;
    }
    if (AsciiTraceHelper ascii; !output)
    {
        output = ascii.CreateFileStream(
            explicitFilename ? prefix : ascii.GetFilenameFromDevice(prefix, device));
    }
    Packet::EnablePrinting();
    output->GetStream()->precision(12);
    const Ptr<Radio> radio = TracedRadio(device);
    const auto sink = Create<AsciiSink>();
    sink->output = output;
    sink->layers = LayersOf(*device);
    sink->path = "/NodeList/" + std::to_string(device->GetNode()->GetId()) + "/DeviceList/" +
                 std::to_string(device->GetIfIndex());
    radio->TraceConnectWithoutContext("FrameSent", MakeCallback(&AsciiSink::OnSent, sink));
    radio->TraceConnectWithoutContext("Decoded", MakeCallback(&AsciiSink::OnDecoded, sink));
    radio->TraceConnectWithoutContext("TxEvent", MakeCallback(&AsciiSink::OnEvent, sink));
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-statistics.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/output-stream-wrapper.h"

#include <string>

namespace ns3::orchard
{

struct Monitor;

/**
 * Keeps the ledgers of receptions and transmissions, and times route discoveries and reports.
 *
 * It only listens to trace sources, so it works in any script whose devices come from RadioHelper
 * or StackHelper.
 */
class StatisticsHelper : public Object
{
  public:
    using TransmissionTracedCallback = void (*)(NodeId sender, const Frame& frame, bool retry);
    using ReceptionTracedCallback = void (*)(NodeId receiver,
                                             const Reception& reception,
                                             bool hiddenTerminal);
    using DiscoveryTracedCallback = void (*)(const Discovery& discovery);
    using ReportTracedCallback = void (*)(const Report& report);

    static TypeId GetTypeId();
    StatisticsHelper();
    ~StatisticsHelper() override;

    /** Adds a kind of frame to this helper's ledgers, for a classifier to give. */
    FrameKind AddKind(const std::string& name);

    /** What is added here decides the kinds in this helper's ledgers, and changes no result. */
    FrameClassifier& GetClassifier();

    /** Starts watching, also during a run. */
    void Install(const NodeContainer& nodes);
    void Install(const NetDeviceContainer& devices);

    /**
     * Makes every helper watch the IPv4 interfaces and report applications that have come since its
     * Install(). That happens by itself before the next event, and whenever a ReportHelper is made.
     */
    static void FindNewLayers();

    /**
     * Writes frames.csv and arrivals.csv, a row for each frame and for its fate at each receiver,
     * and delays.csv and link_quality.csv. That changes no result.
     *
     * @param folder where they go
     * @param name gives the text for a node, by default its short address
     * @throws std::runtime_error naming a file that cannot be written, also during the run
     */
    void EnableFrameLog(const std::string& folder, const Statistics::Namer& name = nullptr);
    /** The same, with a function that gives the path for each file's name. */
    void EnableFrameLog(const std::function<std::string(const std::string&)>& path,
                        const Statistics::Namer& name);

    /** Finishes those files, as Simulator::Destroy() does too. @throws std::runtime_error */
    void CloseFrameLog();

    /** The counts so far. Call it before Simulator::Destroy(). */
    Statistics Collect() const;

    /** Running totals, cheaper than Collect(). */
    const TxLedger& GetSent() const;

  private:
    TracedCallback<NodeId, const Frame&, bool> m_transmissionTrace;
    TracedCallback<NodeId, const Reception&, bool> m_receptionTrace;
    TracedCallback<const Discovery&> m_discoveryTrace;
    TracedCallback<const Report&> m_reportTrace;

    std::string m_trackerType;
    std::unique_ptr<Monitor> m_monitor;
};

/**
 * Records every frame that the devices' radios send, retries included, as a sniffer that hears the
 * whole field would. It computes the checksums itself, and so changes nothing in the run. If this
 * or another pcap file cannot be written to its end, std::runtime_error is thrown.
 *
 * @param framesPath the file for the IEEE 802.15.4 frames
 * @param ipPath the file for the IPv4 packets in them, which Wireshark decodes as AODV
 */
void EnablePcap(const NetDeviceContainer& devices,
                const std::string& framesPath,
                const std::string& ipPath);

/**
 * Writes what one radio decodes, whoever it was for, as IEEE 802.15.4 TAP with the RSSI and the
 * channel. Each frame has the time of its end.
 */
void EnableSniffer(const Ptr<NetDevice>& device, const std::string& path);

} // namespace ns3::orchard

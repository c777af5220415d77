// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"

#include "ns3/application.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/socket.h"
#include "ns3/traced-callback.h"

#include <map>
#include <optional>

namespace ns3::orchard
{

/** What a sensor tells the gateway, as bytes that any transport can carry. */
struct SensorReport
{
    /** The length without the payload. */
    static constexpr size_t HEADER_BYTES = 16;

    uint32_t serial = 0; //!< Counts one sensor's reports from zero
    NodeId sensor = 0;
    std::optional<Estimate> estimate{}; //!< Nothing from a node that does not localize
    Bytes payload{};                    //!< A script's own

    /** Rounds the position to a decimeter, and the radius up to one. */
    Bytes Encode() const;

    /** Nothing if the bytes are too few, or are no report. */
    static std::optional<SensorReport> Decode(const Bytes& bytes);
};

/**
 * What the landmarks, joined by a backhaul, know of the sensors: the reports that reached any of
 * them, and nothing else. Whatever transport brings a report hands its bytes to Receive().
 */
class Gateway : public Object
{
  public:
    using ReportTracedCallback = void (*)(const SensorReport& report);

    /** A sensor's newest report. */
    struct Record
    {
        SensorReport report;
        Time arrived;
    };

    static TypeId GetTypeId();

    /** Keeps a report, unless one with the same or a later serial has come from that sensor. */
    void Receive(const Bytes& bytes);

    const std::map<NodeId, Record>& GetRecords() const;

    /** How many of the messages received were too short, or no reports. */
    uint64_t GetUnreadableCount() const;

    /** MatchToSpots() for each sensor on record, afresh from its newest report. */
    std::map<NodeId, SpotMatch> Match(const std::vector<Point>& spots, double area) const;

  private:
    std::map<NodeId, Record> m_records;
    uint64_t m_unreadable = 0;
    TracedCallback<const SensorReport&> m_reportTrace;
};

/**
 * Sends a SensorReport with the node's estimate on request, as a UDP datagram, and receives those
 * of other nodes.
 */
class ReportApplication : public Application
{
  public:
    /** The serial counts one node's reports from zero. */
    using SentTracedCallback = void (*)(Ipv4Address destination, uint32_t serial, bool background);
    using CopyTracedCallback = void (*)(uint32_t serial, Ptr<const Packet> packet);
    using ReceivedTracedCallback = void (*)(Ipv4Address source, uint32_t serial);

    static TypeId GetTypeId();

    /**
     * Does nothing while the application is stopped or the node's radio is off.
     *
     * @param destination usually a landmark
     * @param background marks the report for the statistics, and changes nothing else
     */
    void Report(Ipv4Address destination, bool background = false);

    /** A report that is due, and may be sent later or more than once. */
    struct Draft
    {
        uint32_t serial = 0;
        Bytes bytes;
    };

    /** The first half of Report(). Nothing if that would do nothing. */
    std::optional<Draft> Prepare(Ipv4Address destination, bool background);
    /** The second half. Its copies stay one report to the statistics. */
    void Send(const Draft& draft, Ipv4Address destination) const;
    /** Notes that a report will never be sent. */
    void Abandon(const Draft& draft) const;

    /** The source is asked once for each report, and its bytes follow the report's header. */
    void SetPayloadSource(std::function<Bytes()> source);

    /** Makes this node hand the reports that it receives to a gateway. */
    void SetGateway(Ptr<Gateway> gateway);
    Ptr<Gateway> GetGateway() const;

  private:
    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    bool CanSend() const;
    Bytes Compose() const;

    void Receive(Ptr<Socket> socket);

    uint16_t m_port = 0;
    uint32_t m_size = 0;
    uint32_t m_serial = 0;

    std::function<Bytes()> m_payloadSource;
    Ptr<Gateway> m_gateway;
    Ptr<Socket> m_socket;
    TracedCallback<Ipv4Address, uint32_t, bool> m_sentTrace;
    TracedCallback<uint32_t, Ptr<const Packet>> m_copyTrace;
    TracedCallback<Ipv4Address, uint32_t> m_receivedTrace;
};

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-estimator.h"
#include "ns3/orchard-mac-frame.h"

#include "ns3/application.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <array>
#include <map>
#include <optional>

namespace ns3::orchard
{

/** The size of a network as its planner knows it, and the jitter and timers that suit it. */
struct NetworkScale
{
    double neighbors = 0; //!< That a node is expected to have
    double hops = 1;      //!< Across the network
    MacTiming mac{};

    /** For nodes spread evenly over a rectangle, with the given median range. */
    static NetworkScale Of(size_t nodes, const Bounds& bounds, double range);

    /** Keeps a flood to about a fifth of the airtime around a node, or a third on a slow MAC. */
    Time GetJitter() const;

    /** The time to live of a flood. */
    uint32_t GetDiameter() const;

    /** What a flood may take for one hop. */
    Time GetHopTime(Time jitter) const;

    /** Across the network and back, and never under the 2.8 s of RFC 3561. */
    Time GetRoundTrip(Time jitter) const;

    /** Whole seconds in which a discovery and its retry finish, and their routes expire. */
    Time GetReportInterval() const;

    /** Between the first advertisements of two landmarks. */
    Time GetAdvertisementSlot() const;
};

/**
 * Carries one node's reports, by NodeId, over whatever routing the node has. StackHelper and
 * ZigbeeNetworkHelper each aggregate one to their nodes.
 */
class Transport : public Object
{
  public:
    using Receiver = std::function<void(NodeId source, const Bytes& bytes)>;
    /** An end that is none of the watched sinks is NO_ADDRESS. */
    using SinkFloodTracedCallback = void (*)(NodeId originator, NodeId target);
    using WayBackTracedCallback = void (*)(NodeId sensor);

    static TypeId GetTypeId();

    /** Opens a port, or with a null receiver closes it. A routing without ports has just one. */
    virtual void Listen(uint16_t port, Receiver receiver) = 0;
    /** From an open port to the same one. The packet may wait for a route, or be lost. */
    virtual void Send(uint16_t port, Ptr<Packet> packet, NodeId destination) = 0;
    /** Whether there is a way to a node now. Asking counts as using the route. */
    virtual bool HasRoute(NodeId destination) const = 0;

    /** Tells it that its node takes reports. */
    virtual void BecomeSink()
    {
    }

    /** Gives all nodes a route to this one, if that takes a flood. No two rounds may be equal. */
    virtual void FormRoutes(uint32_t /* round */)
    {
    }

    /** From now on, notes what the node learns of its ways to some sinks. */
    virtual void WatchSinks(const std::vector<NodeId>& /* sinks */)
    {
    }

    /** From now on, keeps a route back to each node whose reports come by, as commands need. */
    virtual void KeepWaysBack()
    {
    }

    /** Puts the most promising sink first. Equals keep their order. */
    virtual void SortSinks(std::vector<NodeId>& sinks) const = 0;

    /** Fits the timers to the network's size, and the routes to a period that they must outlive. */
    virtual void Adapt(const NetworkScale& scale, Time /* period */)
    {
        m_scale = scale;
    }

    /** What the timers of reports and of the routing are derived from. */
    struct Traits
    {
        NetworkScale scale;
        Time jitter{};     //!< The longest that a node waits before it passes a flood on
        Time searchTime{}; //!< Until a search for a route is given up; zero if that is unknown
        bool secondChances = false; //!< Whether a lost report is worth another try
        bool canSleep = true;       //!< Whether the routes outlast a time without any frame
        Time announcements{}; //!< Their shortest interval, if routes come of those and of no flood

        /** The time for one flood or one round of announcements. */
        Time GetRound() const;
    };

    virtual Traits GetTraits() const
    {
        return {m_scale};
    }

  protected:
    TracedCallback<NodeId, NodeId> m_sinkFloodTrace;
    TracedCallback<NodeId> m_wayBackTrace;

  private:
    NetworkScale m_scale;
};

/** Why a report was sent. It changes nothing in the report itself. */
enum class ReportKind
{
    SCHEDULED,
    BACKGROUND,
    ALARM,
    COMMAND //!< From a sink to a sensor
};

/** In the order of ReportKind. */
constexpr std::array<const char*, 4> REPORT_KIND_NAMES{"scheduled",
                                                       "background",
                                                       "alarm",
                                                       "command"};

/** Decides when each sensor has a report. Implement it to try your own. */
class Traffic : public Object
{
  public:
    /** One sensor's next report. Times count from the start of the traffic. */
    struct Turn
    {
        size_t sensor = 0; //!< Its index among the sensors
        Time period{};     //!< The mean time between its reports that is asked for
        Time slot{};       //!< A time within the period that it has to itself
        int64_t count = 0; //!< Of its reports so far
        Time last{};       //!< When the last of those was due, or zero
    };

    static TypeId GetTypeId();
    /** Every kind that is registered, by name: slotted, random, poisson, alarm, or its type's. */
    static std::map<std::string, TypeId> GetTypes();

    /** When that report is due, which is no earlier than the last; Time::Max() for never. */
    virtual Time GetTime(const Turn& turn, UniformRandomVariable& random) = 0;
};

/** What a sensor tells the gateway, as bytes. The statistics keep a Report on the fate of each. */
struct SensorReport
{
    /** The length without a table and a payload. */
    static constexpr size_t HEADER_BYTES = 16;

    uint32_t serial = 0; //!< Counts one sensor's reports from zero
    NodeId sensor = 0;
    std::optional<Estimate> estimate{}; //!< Nothing from a node that does not localize
    Bytes payload{};                    //!< A script's own
    Bytes table{}; //!< Up to 255 bytes with a part of the sensor's table of links, or none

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

    /** The links that each sensor has told of. A table is whole once all its parts have come. */
    std::map<NodeId, NeighborTable> GetTables() const;

    /** How many of the messages received were too short, or no reports. */
    uint64_t GetUnreadableCount() const;

    /** MatchToSpots() for each sensor on record, afresh from its newest report. */
    std::map<NodeId, SpotMatch> Match(const std::vector<Point>& spots, double area) const;

  private:
    /** What has come of one sensor's table. */
    struct Links
    {
        std::map<NodeId, NeighborTable::Line> lines;
        std::map<NodeId, NodeId> ranges; //!< The last id of each part, by its first
        double fadingDb = 0;
        bool restarted = false;
    };

    void ReceiveTable(const SensorReport& report);

    std::map<NodeId, Links> m_links;
    std::map<NodeId, Record> m_records;
    uint64_t m_unreadable = 0;
    TracedCallback<const SensorReport&> m_reportTrace;
};

/**
 * Sends a SensorReport with the node's estimate on request, through its Transport, and receives
 * those of other nodes.
 */
class ReportApplication : public Application
{
  public:
    /** The serial counts one node's reports from zero. */
    using SentTracedCallback = void (*)(NodeId destination, uint32_t serial, ReportKind kind);
    using CopyTracedCallback = void (*)(uint32_t serial, Ptr<const Packet> packet);
    using ReceivedTracedCallback = void (*)(NodeId source, uint32_t serial);

    static TypeId GetTypeId();

    /** Does nothing while the application is stopped or the node's radio is off. */
    void Report(NodeId destination, ReportKind kind = ReportKind::SCHEDULED);

    /** A report that is due, and may be sent later or more than once. */
    struct Draft
    {
        uint32_t serial = 0;
        Bytes bytes;
    };

    /**
     * The first half of Report(). Nothing if that would do nothing.
     * @param withTable whether it carries the next part of the node's table of links
     */
    std::optional<Draft> Prepare(NodeId destination, ReportKind kind, bool withTable = false);
    /** Whether some parts of the table have been told, and others are still to come. */
    bool IsWithinTable() const;
    /** The second half. Its copies stay one report to the statistics. */
    void Send(const Draft& draft, NodeId destination) const;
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
    Bytes Compose(bool withTable);

    void Receive(NodeId source, const Bytes& bytes);

    uint16_t m_port = 0;
    uint32_t m_size = 0;
    uint32_t m_serial = 0;
    NodeId m_tableFrom = 0; //!< Where the next part of the table starts

    std::function<Bytes()> m_payloadSource;
    Ptr<Gateway> m_gateway;
    Ptr<Transport> m_transport; //!< While the application runs
    TracedCallback<NodeId, uint32_t, ReportKind> m_sentTrace;
    TracedCallback<uint32_t, Ptr<const Packet>> m_copyTrace;
    TracedCallback<NodeId, uint32_t> m_receivedTrace;
};

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-mac-frame.h"
#include "ns3/orchard-radio-net-device.h"
#include "ns3/orchard-report-application.h"

#include "ns3/node.h"

#include <functional>
#include <map>

namespace ns3::orchard
{

/** What became of the frames that reached a node. The manual defines each count. */
struct RxLedger
{
    uint64_t audible = 0;                                     //!< Counted as each frame starts
    std::array<uint64_t, RX_OUTCOME_NAMES.size()> outcomes{}; //!< Counted as it ends
    uint64_t belowSensitivity = 0;
    uint64_t captured = 0;
    uint64_t hiddenTerminal = 0;
    uint64_t lockedInaudible = 0; //!< Of those lost to a lock
    uint64_t asleep = 0;          //!< Of those lost while not listening

    uint64_t operator[](RxOutcome outcome) const;
    /** Audible frames that have not ended. */
    int64_t InFlight() const;
    /** Of the audible frames at a listening receiver, the share that was lost to another frame. */
    std::optional<double> GetCollisionRatio() const;

    RxLedger& operator+=(const RxLedger& other);
    void AddTo(CsvRow& row) const;
};

/** What a node sent, of one kind or of all. */
struct TxLedger
{
    std::array<uint64_t, TX_EVENT_NAMES.size()> events{};
    uint64_t frames = 0; //!< Retries included
    uint64_t retries = 0;
    uint64_t airBytes = 0; //!< From the frames' lengths; the parts below are from their content
    uint64_t phyBytes = 0;
    uint64_t macBytes = 0;
    uint64_t ipUdpBytes = 0;
    uint64_t aodvBytes = 0;
    uint64_t beliefBytes = 0;
    uint64_t tuningBytes = 0;
    uint64_t payloadBytes = 0;
    uint64_t beliefFrames = 0;
    uint64_t tuningFrames = 0;
    uint64_t arpDrops = 0; //!< Packets that ARP discarded, and so never offered

    uint64_t operator[](TxEvent event) const;
    /** Packets that were offered and have no fate yet. */
    int64_t Pending() const;

    void Count(const Frame& frame, uint32_t psduBytes, bool retry);
    TxLedger& operator+=(const TxLedger& other);
    void AddTo(CsvRow& row) const;
};

/** 2,500 mAh at 3 V. */
constexpr double TWO_AA_CELLS_J = 27000;

/** A node's energy, in joules, and its radio's time in each RadioState. */
struct EnergyUse
{
    double idle = 0;    //!< Listening for the whole time that the radio was on
    double traffic = 0; //!< What sending and receiving added to that
    double total = 0;
    std::array<Time, 5> time;
    std::optional<double> steadyWatts{};     //!< While on; in a periodic run, once it has settled
    std::optional<double> steadyDutyCycle{}; //!< Over the same time

    Time GetTimeIn(RadioState state) const;
    Time GetAwakeTime() const;
    /** Awake or asleep. */
    Time GetTimeOn() const;

    /** The share of all the time, also that while it was off, in which the radio was awake. */
    std::optional<double> GetDutyCycle() const;

    /** How long a battery lasts: the time so far, and what is left at the steady power. */
    std::optional<double> GetLifetimeDays(double joules = TWO_AA_CELLS_J) const;
};

struct NodeStatistics
{
    RxLedger rx;
    std::vector<TxLedger> tx{FRAME_KIND_NAMES.size()}; //!< By FrameKind
    size_t pending = 0;              //!< Packets that the device still holds, by its own count
    std::optional<EnergyUse> energy; //!< If the radio has an energy model
    std::array<uint64_t, INTERVENTION_NAMES.size()> interventions{}; //!< By Intervention
    uint64_t suppressed = 0; //!< RREQs that its forwarding policy withdrew

    /** The ledger of any kind. */
    TxLedger& GetTx(FrameKind kind);
    TxLedger GetTx(FrameKind kind) const;
};

/** The frames that one node decoded from another, ACKs apart. */
struct HeardLink
{
    NodeId tx = 0;
    NodeId rx = 0;
    double rssiDbm = 0; //!< The mean
    uint64_t frames = 0;
};

/** One node's search for a route, from its first RREQ to the RREP that reaches it. */
struct Discovery
{
    NodeId originator = 0;
    NodeId target = 0; //!< An id that no node has, zero if possible, if that one is not watched
    Time start;
    uint32_t requests = 0;
    std::optional<Time> latency; //!< Nothing if no RREP came
};

/** One RREQ on its way through the network. */
struct FloodRecord
{
    NodeId originator = 0;
    Time start{}; //!< Of its first frame
    Time last{};  //!< The end of its last frame
    uint64_t frames = 0;
    uint64_t airBytes = 0;
    uint64_t suppressed = 0; //!< By the forwarding policies
    uint64_t reached = 0;    //!< The originator, and the nodes that decoded a copy
};

/** What became of a report. The manual defines each term. */
enum class ReportFate
{
    ARRIVED,
    NO_ROUTE,
    LOOP,
    ARP,
    QUEUE,
    BUSY_CHANNEL,
    NO_ACK,
    FALSE_ACK,
    ASLEEP,
    RADIO_OFF,
    UNFINISHED
};

/** In the order of ReportFate. */
constexpr std::array<const char*, 11> REPORT_FATE_NAMES{"arrived",
                                                        "no_route",
                                                        "loop",
                                                        "arp",
                                                        "queue",
                                                        "busy_channel",
                                                        "no_ack",
                                                        "false_ack",
                                                        "asleep",
                                                        "radio_off",
                                                        "unfinished"};

/** The fate of one SensorReport. */
struct Report
{
    NodeId source = 0;
    NodeId destination = 0;
    ReportKind kind = ReportKind::SCHEDULED;
    Time sent;                                //!< When it was due
    std::optional<Time> delay;                //!< Nothing if it did not arrive
    ReportFate fate = ReportFate::UNFINISHED; //!< Of its last copy, unless one arrived
    unsigned hops = 0;                        //!< Of the copy that arrived
};

/** How a group of reports fared. */
class Delivery
{
  public:
    void Add(const Report& report);

    size_t GetSent() const
    {
        return m_sent;
    }

    size_t GetDelivered() const
    {
        return m_delays.size();
    }

    /** Of the delivered reports. */
    std::optional<double> GetMeanHops() const;

    /** The least delay that a share of the delivered reports kept to, in seconds. */
    std::optional<double> GetDelayPercentile(double share) const;

    /** Adds the counts and the percentiles. */
    void AddTo(CsvRow& row) const;

  private:
    size_t m_sent = 0;
    uint64_t m_hops = 0;
    mutable std::vector<double> m_delays; //!< In any order
};

/** All that a StatisticsHelper has counted up to some moment. */
struct Statistics
{
    /** Gives the text for a node in the id columns. */
    using Namer = std::function<std::string(NodeId)>;

    std::map<NodeId, NodeStatistics> nodes;
    std::vector<HeardLink> heard;
    std::vector<Discovery> discoveries;
    std::vector<Report> reports;
    /** The names of all kinds of frames, by FrameKind. */
    std::vector<std::string> kinds{FRAME_KIND_NAMES.begin(), FRAME_KIND_NAMES.end()};
    std::vector<FloodRecord> floods{};

    uint64_t CountSuppressed() const;
    RxLedger TotalRx() const;
    TxLedger TotalTx() const;
    TxLedger TotalTx(FrameKind kind) const;
    EnergyUse TotalEnergy() const;
    /** How the reports of one kind fared, or those of all. */
    Delivery GetDelivery(std::optional<ReportKind> kind = std::nullopt) const;
    /** These two count the scheduled ones. */
    size_t ReportsSent() const;
    size_t ReportsDelivered() const;

    /** Adds the totals, as summary.csv has them. */
    void AddTo(CsvRow& row) const;

    /** The names and contents of the CSV files. By default a node's id is its short address. */
    std::map<std::string, std::string> ToFiles(const Namer& name = nullptr) const;

    /** Writes those files. @throws std::runtime_error naming a file that cannot be written */
    void Write(const std::string& folder) const;
};

/**
 * Tells which of one node's packets begin a search for a route, and which frame ends it. The
 * attribute SearchTracker of StatisticsHelper names the type.
 */
class SearchTracker : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Notes a packet that the node hands down. If it is a request of its own, returns the number of
     * its search: `next`, if it begins one.
     */
    virtual std::optional<size_t> NoteSent(const Node& node, const Frame& packet, size_t next) = 0;

    /** Notes a frame for the node. If it answers a search, returns that search's number. */
    virtual std::optional<size_t> NoteReceived(const Frame& frame) = 0;
};

/** What the module has done for a ZigBee network. */
struct ZigbeeCounts
{
    uint64_t keptAddresses = 0;   //!< Addresses from a parent that it replaced by the node's own
    uint64_t withheldBeacons = 0; //!< Of other routers
    uint64_t weakRequests = 0;    //!< Copies of route requests that it gave the highest cost
    uint64_t ownFrames = 0;       //!< Broadcasts of a carrier, which are not for the network layer
    uint64_t unrouted = 0;        //!< Reports that had no route
};

} // namespace ns3::orchard

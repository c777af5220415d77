// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../model/inference/fit/orchard-fit-checks.h"
#include "../files/orchard-nodes-file.h"
#include "../files/orchard-outline-file.h"

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-report-application.h"
#include "ns3/orchard-report-helper.h"

#include "ns3/propagation-loss-model.h"

namespace ns3::orchard
{

/** What the files that the settings name hold. */
struct Inputs
{
    std::optional<Deployment> deployment; //!< From --nodes
    Outline outline; //!< Where to generate one otherwise; the planting in either case
    std::vector<LinkSample> links;
    DeliveryRatios delivered;
    LinkLog log; //!< Those by direction. Its losses are the negated RSSI
    PathLoss pathLoss;
    std::vector<std::string> paths;
    std::vector<std::string> notes; //!< For the user: what was read from each file, a line each
    bool shortTables = false;  //!< The links are only each node's strongest, whatever the channel
    std::vector<Site> spots{}; //!< The planned ones

    enum class Purpose
    {
        RUN,
        PLAN,
        LOCATE //!< The log's other ids are sensors too, and not mistakes
    };

    /** @throws std::invalid_argument naming the flag, or the file, the line and the cause */
    static Inputs Read(const Settings& settings, Purpose purpose = Purpose::RUN);

    /** The standard deviation of the log's readings about the means of their links. */
    double GetFadingDb() const;

    /**
     * The sensitivity of the radios that made the log of links, or `least` if it shows no worse
     * one. Nodes need it to judge how far away a node is that they do not hear.
     */
    double GetLoggedSensitivityDbm(double least) const;

    /** Adds a note if landmarks stand outside the field, and a warning if they stand in a line. */
    void ReviewLandmarks(const Deployment& placed);

    /** The channel that replays the links, for nodes made by CreateNodes(). */
    Ptr<PropagationLossModel> MakeMeasuredLossModel() const;
};

/**
 * What is behind a Plan: all of a run that is settled before it starts. For one RngRun, the
 * deployment, the channel, the schedule and the faults are the same whatever the estimator, the
 * link and the jitter.
 */
struct Scenario
{
    Settings settings; //!< With the values in effect
    Inputs inputs;
    Deployment deployment;
    Configuration configuration; //!< What the nodes are told
    PathLoss truePathLoss;
    NetworkScale scale;
    Time jitter;
    Time interval;              //!< Between reports
    std::vector<size_t> killed; //!< Indices of sites
    std::vector<size_t> late;
    size_t pmfSite = 0;
    std::vector<size_t> moved{};
    Deployment afterMoves{};

    Time formed{};      //!< When localization starts, after any joining
    Time firstReport{}; //!< Or the first flood, with a period
    Time halfway{};     //!< When nodes die, start or move, unless a flag gives the time
    Time lastReport{};  //!< None starts later
    Time firstEvent{};  //!< Between these two, reports and commands can be due at any time
    Time lastEvent{};
    Time quiet{}; //!< From when the radios start nothing, so that the ledgers close
    Time end{};
    std::optional<Periods> periods{};
    Timetable timetable{}; //!< With those
    std::optional<size_t> snifferSite{};
    std::optional<Time> collection{}; //!< When it starts
    unsigned discoveries = 0;         //!< Or the floods that form the network, with a period
    /** The site that starts each discovery, where the routing does not search for each report. */
    std::vector<size_t> flooders{};
    Time reportSlot{}; //!< Of each sensor in the collection that then follows

    /** @throws std::invalid_argument naming the flag or file at fault */
    explicit Scenario(const Settings& settings);

    /** What the routing of its nodes will derive its timers from. */
    Transport::Traits GetRouting() const;

    /** From when until when the reports of a kind are due, over which their rates are taken. */
    std::pair<Time, Time> GetSpan(ReportKind kind) const;

    /** The true model with the true width of the shadowing. */
    PathLoss GetOraclePathLoss() const;

    /** The true channel. */
    Ptr<PropagationLossModel> MakeLossModel() const;
};

/**
 * Works out a plan's times from its settings, configuration, scale and jitter.
 *
 * @throws std::invalid_argument naming the flag that does not fit
 */
void ScheduleRun(Scenario& plan);

/** Likewise for ZigBee, whose joining and short-lived routes set the times. */
void ScheduleZigbee(Scenario& plan);

/** The whole seconds in which the landmarks advertise themselves. */
Time GetAdvertisingTime(const Scenario& plan);

/** The spots of a deployment whose sensors stand in a grid, named R1C1 from the south-west on. */
std::vector<Site> GridSpots(const Deployment& deployment);

struct ZigbeeResults;

/** Gives the nodes radios and ZigBee, and has them join. Keep the result until the run is over. */
std::function<ZigbeeResults()> InstallZigbee(const Scenario& plan,
                                             const NodeContainer& nodes,
                                             const Ptr<PropagationLossModel>& loss);

} // namespace ns3::orchard

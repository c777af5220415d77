// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-accuracy.h"
#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-report-application.h"
#include "ns3/orchard-report-helper.h"
#include "ns3/orchard-statistics-helper.h"
#include "ns3/orchard-statistics.h"

namespace ns3::orchard
{

struct Scenario;

/**
 * All of a run that is settled before it starts. For one RngRun, the deployment, the channel, the
 * schedule and the faults are the same whatever the estimator, the link and the jitter.
 */
class Plan
{
    std::shared_ptr<const Scenario> m_scenario;

  public:
    /** @throws std::invalid_argument naming the flag or file at fault */
    explicit Plan(const Settings& given);

    /** The files that the run reads, and so must not overwrite. */
    std::vector<std::string> GetInputs() const;
    /** For the module's own use. */
    const Scenario& GetScenario() const;

    const Settings& settings; //!< With the values in effect
    const Deployment& deployment;
    const Configuration& configuration; //!< What the nodes are told
};

/** What a run's accuracy is to be compared with, each as a 2DRMS in meters. */
struct Yardsticks
{
    /** With more sensors, the bound is computed only on request. */
    static constexpr size_t MAX_SENSORS_UNASKED = 500;
    static constexpr size_t MAX_SENSORS = 2000;

    std::optional<double> cramerRao;
    std::optional<double> centralized; //!< The gateway's fit of all that was heard; only on request
    std::optional<double> dvHop;       //!< Only on request
};

/** What a Gateway knew at one moment, with its matches to planned spots. */
struct GatewayMap
{
    Time time;
    std::map<NodeId, Gateway::Record> records;
    uint64_t unreadable = 0;
    std::vector<Site> spots;
    std::map<NodeId, SpotMatch> matches;     //!< Empty without spots
    std::map<NodeId, Estimate> fitted{};     //!< From Refine(); they replace those of the records
    std::optional<std::set<NodeId>> moved{}; //!< Since an earlier log, if there is one

    /** The map as it is now. */
    static GatewayMap Of(const Gateway& gateway,
                         const Field& field,
                         const std::vector<Site>& spots = {});

    /**
     * Fits the positions of all sensors on record at once, and matches those to the spots.
     *
     * @param tables such as ReportHelper::GetTables()
     */
    void Refine(const Configuration& configuration,
                const Drawing& drawing,
                const std::map<NodeId, NeighborTable>& tables,
                const std::vector<Site>& planned = {});

    /** The fitted one, or else the reported one. Nothing for a sensor without either. */
    std::optional<Estimate> GetEstimate(NodeId sensor) const;

    /** Of the sensors that have an estimate. */
    Accuracy GetAccuracy(const Deployment& truth) const;

    /** The sensors that were given a spot with a probability of SURE_MATCH or more. */
    size_t CountSure() const;

    /**
     * The share of the sensors with a true position that got the right spot, or rightly got none.
     * One that did not report or had no fix counts as wrong. Nothing without spots or positions.
     */
    std::optional<double> GetShareCorrect(const Deployment& truth) const;

    /** The text of gateway.csv. The deployment gives only the ids and the frame for degrees. */
    std::string ToCsv(const Deployment& deployment) const;

    /** The waypoints of the sensors that were moved or are not sure of a spot. Needs degrees. */
    std::string ToGpx(const Deployment& deployment) const;

    /**
     * A point for each landmark, and for each sensor that has an estimate. Needs degrees.
     *
     * @param own by site; if given, these stand for the sensors that have not been fitted
     */
    std::string ToGeoJson(const Deployment& deployment,
                          const std::vector<Estimate>& own = {}) const;
};

/** The state of a run at one moment. */
struct Step
{
    Time time;
    uint64_t frames = 0;
    uint64_t airBytes = 0;
    std::optional<double> drms2;
    /** The air bytes of extensions and beacons, if timelineFrames is set. */
    uint64_t localizationBytes = 0;
};

/** How a run's ZigBee network fared. */
struct ZigbeeResults
{
    size_t joined = 0; //!< Nodes, with the one that formed the network
    ZigbeeCounts counts;
};

/** What papers plot, over the reports of every kind. Nothing where a run had none to measure. */
struct Measures
{
    std::optional<double> deliveryRatio;
    std::optional<double> offeredPerSecond;
    std::optional<double> deliveredPerSecond; //!< While reports were due, and so without a backlog
    std::optional<double> medianDelay;        //!< In seconds, from the moment that a report was due
    std::optional<double> delay95;
    std::optional<double> meanHops;
    std::optional<double> collisionRatio;
    std::optional<double> eventWait; //!< The mean, from a random moment until a window takes it
    double sensorJoules = 0;
    std::optional<double> joulesPerReport;       //!< The sensors', for each delivered one
    std::optional<double> steadyJoulesPerReport; //!< Likewise, once the network has formed
    std::optional<double> steadyDutyCycle;       //!< The sensors' mean, likewise
};

/** What a run of a Plan gave. */
struct Results
{
    uint64_t run = 0;  //!< RngRun
    uint32_t seed = 0; //!< RngSeed
    Time duration;
    std::vector<Estimate> estimates; //!< By site
    std::vector<bool> alive;         //!< By site: whether the radio was on at the end
    Accuracy accuracy;
    Yardsticks yardsticks;
    Pmf pmf; //!< Of the plan's pmfSite
    std::vector<Step> timeline;
    Statistics statistics;
    uint64_t ignoredExtensions = 0;
    MemoryUse memory; //!< The most of any sensor, at any step
    size_t tunedSensors = 0;
    double exponent = 0;                      //!< The sensors' mean below-canopy exponent
    std::optional<ChannelEstimate> channel{}; //!< The sensors' mean
    std::optional<double> dutyCycle{};        //!< The sensors' mean
    std::optional<double> lifetimeDays{};     //!< Of the worst sensor
    Time lifetimeRun{};                       //!< How long the run was that gave the lifetime
    std::vector<std::string> traces{};        //!< The files that were written during the run
    GatewayMap gateway{};
    std::optional<ZigbeeResults> zigbee{};
    /** By site: whether it ended with a path to a sink, over links that work both ways. */
    std::vector<bool> connected{};
    std::optional<size_t> worstSensor{}; //!< The site that has lifetimeDays
    Measures measures{};
    std::vector<std::pair<std::string, double>> columns{}; //!< From Scene::AddColumn()

    size_t CountUnlocated() const;
};

/** A run that has been built and has not started, to which a program can add its own parts. */
struct Scene
{
    /** Is called at the end of the run, while the nodes still exist. NaN gives an empty cell. */
    using Column = std::function<double(const Results& results)>;

    const Settings& settings; //!< With the values in effect
    const Deployment& deployment;
    NodeContainer nodes; //!< By site, as are the devices
    NetDeviceContainer devices;
    const ReportHelper& reports;
    StatisticsHelper& statistics;
    Time from;  //!< When the network has formed, so that further traffic can start
    Time until; //!< When the last report may be due
    std::vector<std::pair<std::string, Column>> columns{};

    /** Adds a column to summary.csv, and so a measure to a sweep. */
    void AddColumn(const std::string& name, Column column)
    {
        columns.emplace_back(name, std::move(column));
    }
};

/** Is called again with a new scene if a longer run measures the batteries' life. */
using Setup = std::function<void(Scene& scene)>;

/**
 * Builds a plan's network, simulates it and destroys the simulator.
 *
 * @param plan what to simulate
 * @param progress if not null, gets a line at each step of the timeline, with the time left
 * @param setup if not null, is called before the run starts
 */
Results Simulate(const Plan& plan, std::ostream* progress = nullptr, const Setup& setup = nullptr);

/** The run's row of summary.csv. */
CsvRow Summarize(const Plan& plan, const Results& results);

/** Writes the files into the plan's outputDir, where they replace those of an earlier run. */
void WriteResults(const Plan& plan, const Results& results);

/** The whole of orchard-localization: parses, simulates, writes and prints. Returns the status. */
int RunScenario(CommandLine& commandLine,
                const std::vector<std::string>& arguments,
                const Settings& defaults = {},
                const std::set<std::string>& omitted = {});

/** Likewise, with parts of the program's own. The flags that it has added go into summary.csv. */
int RunScenario(CommandLine& commandLine,
                const std::vector<std::string>& arguments,
                const Setup& setup,
                const Settings& defaults = {},
                const std::set<std::string>& omitted = {});

} // namespace ns3::orchard

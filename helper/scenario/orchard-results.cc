// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-results.h"

#include "../../model/orchard-attributes.h"
#include "../files/orchard-outline-file.h"
#include "orchard-flag.h"
#include "orchard-run-folder.h"

#include "ns3/orchard-config.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-output-folder.h"

#include <boost/algorithm/string.hpp>

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Cells of the pmf with less than this are left out of its file. */
constexpr double LEAST_PROBABILITY = 1e-9;

std::string
EstimatesCsv(const Scenario& plan, const Results& results)
{
    std::vector<CsvRow> rows;
    for (size_t i = 0; i < plan.deployment.sites.size(); ++i)
    {
        const Site& site = plan.afterMoves.sites[i];
        const Estimate& estimate = results.estimates[i];
        const Point truth = site.position.value_or(Point{NAN, NAN});
        rows.emplace_back()
            .Text("id", site.id)
            .Text("role", site.landmark ? "landmark" : "sensor")
            .Number("x_m", truth.x, 4)
            .Number("y_m", truth.y, 4)
            .Number("est_x_m", estimate.position.x, 4)
            .Number("est_y_m", estimate.position.y, 4)
            .Number("error_m", Distance(truth, estimate.position), 4)
            .Number("radius95_m", estimate.radius95, 4)
            .Count("located", estimate.located)
            .Count("alive", results.alive[i])
            .Number("height_m", site.height, 2)
            .Number("tx_power_dbm", site.txPowerDbm, 2);
        if (const auto& frame = plan.deployment.frame)
        {
            const LatLon at = site.position ? frame->ToDegrees(truth) : LatLon{NAN, NAN};
            const LatLon estimated = frame->ToDegrees(estimate.position);
            rows.back()
                .Number("lat_deg", at.latitude, 9)
                .Number("lon_deg", at.longitude, 9)
                .Number("est_lat_deg", estimated.latitude, 9)
                .Number("est_lon_deg", estimated.longitude, 9);
        }
    }
    return ToCsv(rows);
}

std::string
PmfCsv(const Scenario& plan, const Pmf& pmf)
{
    std::vector<CsvRow> rows;
    for (size_t cell = 0; cell < pmf.mass.size(); ++cell)
    {
        if (pmf.mass[cell] >= LEAST_PROBABILITY)
        {
            rows.emplace_back()
                .Text("id", plan.deployment.sites[plan.pmfSite].id)
                .Number("x_m", pmf.grid.Center(cell).x, 4)
                .Number("y_m", pmf.grid.Center(cell).y, 4)
                .Number("width_m", pmf.grid.CellWidth(), 4)
                .Number("height_m", pmf.grid.CellHeight(), 4)
                .Number("probability", pmf.mass[cell], 9);
        }
    }
    return ToCsv(rows);
}

CsvRow
StepRow(const Step& step)
{
    return CsvRow()
        .Number("time_s", step.time.GetSeconds(), 6)
        .Count("frames_sent", step.frames)
        .Count("air_bytes", step.airBytes)
        .Number("drms2_m", step.drms2, 4);
}

/** The reports by the period, or else the interval, in which they were sent. */
std::string
PeriodsCsv(const Scenario& plan, const Statistics& statistics)
{
    const Time start = plan.periods ? plan.timetable.schedule.start : plan.firstReport;
    const Time length = plan.periods ? plan.periods->period : plan.interval;
    std::map<int64_t, Delivery> periods;
    for (const Report& report : statistics.reports)
    {
        if (report.kind == ReportKind::SCHEDULED)
        {
            periods[(report.sent - start).GetTimeStep() / length.GetTimeStep()].Add(report);
        }
    }
    return ToCsv(periods, [&](const auto& period) {
        CsvRow row;
        period.second.AddTo(row.Number("start_s", (start + length * period.first).GetSeconds(), 6));
        return row;
    });
}

template <typename Texts>
std::string
JoinOrNone(const Texts& texts, const char* separator)
{
    return texts.empty() ? "none" : boost::join(texts, separator);
}

/** The mean numbers of landmarks and of sensors that a sensor heard. */
std::pair<double, double>
Degrees(const Scenario& plan, const Statistics& statistics)
{
    const Configuration& configuration = plan.configuration;
    double landmarks = 0;
    double sensors = 0;
    for (const HeardLink& link : statistics.heard)
    {
        if (!configuration.IsLandmark(link.rx))
        {
            landmarks += configuration.IsLandmark(link.tx);
            sensors += !configuration.IsLandmark(link.tx);
        }
    }
    return {landmarks / configuration.sensorCount, sensors / configuration.sensorCount};
}

void
AddMeasures(CsvRow& row, const Scenario& plan, const Results& results)
{
    const Measures& measures = results.measures;
    const Delivery commands = results.statistics.GetDelivery(ReportKind::COMMAND);
    row.Number("delivery_ratio", measures.deliveryRatio, 6)
        .Number("offered_per_s", measures.offeredPerSecond, 8)
        .Number("delivered_per_s", measures.deliveredPerSecond, 8)
        .Number("delay_p50_s", measures.medianDelay, 6)
        .Number("delay_p95_s", measures.delay95, 6)
        .Number("hops_mean", measures.meanHops, 4)
        .Number("collision_ratio", measures.collisionRatio, 6)
        .Number("event_wait_s", measures.eventWait, 3)
        .Count("commands_sent", commands.GetSent())
        .Count("commands_delivered", commands.GetDelivered())
        .Number("command_delay_p95_s", commands.GetDelayPercentile(0.95), 6)
        .Number("sensor_energy_j", measures.sensorJoules, 6)
        .Number("energy_per_report_j", measures.joulesPerReport, 9)
        .Number("steady_energy_per_report_j", measures.steadyJoulesPerReport, 9)
        .Number("steady_duty_cycle", measures.steadyDutyCycle, 6)
        .Text("worst_sensor",
              results.worstSensor ? plan.deployment.sites[*results.worstSensor].id : "");
}

/** Adds the map if it is wanted, and puts the staged files in the place of an earlier run's. */
void
PublishRun(const Scenario& plan, const Results& results, StagedFiles& staged)
{
    const RunFolder folder(plan.settings.outputDir);
    const bool undrawn =
        IsMapWanted() && !DrawMap(std::filesystem::path(staged.PathOf(SUMMARY_FILE)).parent_path());
    if (undrawn && folder.HoldsRun())
    {
        throw std::runtime_error("cannot draw the map, so " + plan.settings.outputDir +
                                 " keeps its earlier run");
    }
    if (IsMapWanted() && !undrawn)
    {
        staged.PathOf(MAP_FILE);
        staged.PathOf(SUMMARY_FILE); // Where that exists, the others belong to it
    }

    folder.RequireRoomFor(staged.GetNames());
    std::vector<std::string> stale = folder.ListPage();
    for (const std::string& name : RunFolder::GetNames())
    {
        if (folder.Owns(name) &&
            std::count(results.traces.begin(), results.traces.end(), name) == 0)
        {
            stale.push_back(name);
        }
    }
    staged.Publish(stale);
    if (undrawn)
    {
        throw std::runtime_error("cannot draw the map; the other results are in " +
                                 plan.settings.outputDir);
    }
}

} // namespace

size_t
Results::CountUnlocated() const
{
    return std::count_if(estimates.begin(), estimates.end(), [](const Estimate& e) {
        return !e.located;
    });
}

void
PrepareOutput(const Scenario& plan, const std::vector<std::string>& written)
{
    std::map<std::string, std::string> flags;
    for (const Flag& flag : Flags())
    {
        flags[flag.name] = flag.get(plan.settings);
    }
    std::vector<std::string> names = RunFolder::GetNames(flags, plan.deployment.frame.has_value());
    if (IsMapWanted())
    {
        names.emplace_back(MAP_FILE);
    }
    const RunFolder folder(plan.settings.outputDir);
    // An input must survive both what is written and what is removed as stale.
    std::vector<std::string> touched = names;
    for (const std::string& name : RunFolder::GetNames())
    {
        if (folder.Owns(name))
        {
            touched.push_back(name);
        }
    }
    PrepareOutputFolder("--outputDir", plan.settings.outputDir, touched, plan.inputs.paths);
    for (const std::string& name : written)
    {
        names.erase(std::remove(names.begin(), names.end(), name), names.end());
    }
    folder.RequireRoomFor(names);
}

void
CheckColumns(const Scenario& plan,
             const std::vector<std::pair<std::string, Scene::Column>>& columns)
{
    Results blank;
    blank.alive = blank.connected = std::vector<bool>(plan.deployment.sites.size());
    std::vector<std::string> names;
    boost::split(names, Summarize(plan, blank).Header(), boost::is_any_of(",\n"));
    names.emplace_back("setting"); // A sweep adds it
    for (const auto& [name, column] : columns)
    {
        const bool plain = boost::all(name, boost::is_alnum() || boost::is_any_of("_"));
        Require(plain && std::count(names.begin(), names.end(), name) == 0,
                "AddColumn: " + Quote(name) + " must be a new name, of letters, digits and _");
        names.push_back(name);
    }
}

CsvRow
Summarize(const Scenario& plan, const Results& results)
{
    // The folder is given from where the file lies, so that a run is the same in any folder.
    Settings settings = plan.settings;
    settings.outputDir = ".";
    settings.discoveries = plan.discoveries;
    CsvRow row;
    for (const Flag& flag : Flags())
    {
        row.Text(flag.name, flag.get(settings));
    }
    for (const auto& [name, value] : settings.ownFlags)
    {
        row.Text(name, value);
    }
    const auto [landmarkDegree, sensorDegree] = Degrees(plan, results.statistics);
    row.Count("RngRun", results.run)
        .Count("RngSeed", results.seed)
        .Text("orchard_version", ORCHARD_VERSION)
        .Text("ns3_version", "3." + std::to_string(ORCHARD_NS3_MINOR))
        .Count("sensors", plan.configuration.sensorCount)
        .Count("landmark_count", plan.configuration.landmarks.size())
        .Number("field_ha", plan.deployment.field.GetArea() / 1e4, 6)
        .Number("jitter_ms", plan.jitter.GetSeconds() * 1000, 3)
        .Number("interval_s", plan.interval.GetSeconds(), 3)
        .Number("duration_s", results.duration.GetSeconds(), 3);
    AddMeasures(row, plan, results);
    row.Number("drms2_m", results.accuracy.Drms2(), 4)
        .Number("rms_m", results.accuracy.rms, 4)
        .Number("inside95", results.accuracy.inside95, 4)
        .Count("radius_trusted",
               plan.settings.estimator == "per-link" || plan.settings.estimator == "none")
        .Number("error_p50_m", results.accuracy.median, 4)
        .Number("error_p95_m", results.accuracy.percentile95, 4)
        .Number("crlb_drms2_m", results.yardsticks.cramerRao, 4)
        .Number("centralized_drms2_m", results.yardsticks.centralized, 4)
        .Number("dv_hop_drms2_m", results.yardsticks.dvHop, 4)
        .Count("unlocated", results.CountUnlocated())
        .Number("landmark_degree", landmarkDegree, 3)
        .Number("sensor_degree", sensorDegree, 3)
        .Number("exponent_estimate", results.exponent, 4)
        .Count("tuned_sensors", results.tunedSensors)
        .Count("state_bytes", results.memory.state)
        .Count("scratch_bytes", results.memory.scratch)
        .Count("ignored_extensions", results.ignoredExtensions);
    results.statistics.AddTo(row);
    const ChannelEstimate learned =
        results.channel.value_or(ChannelEstimate{NAN, NAN, NAN, NAN, NAN, NAN});
    std::vector<std::string> attributes;
    for (const auto& [name, value] : ChosenDefaults())
    {
        attributes.emplace_back(name).append("=").append(value);
    }
    const bool sleeps = plan.periods && plan.periods->sleep;
    row.Number("duty_cycle", results.dutyCycle, 6)
        .Number("lifetime_days", results.lifetimeDays, 6)
        .Number("lifetime_run_s", results.lifetimeRun.GetSeconds(), 3)
        .Number("window_s", sleeps ? plan.timetable.schedule.window.GetSeconds() : NAN, 3)
        .Number("sigma_estimate_db", learned.sigmaDb, 3)
        .Number("row_bearing_estimate_deg", learned.rowBearingDeg, 1)
        .Number("row_strength_estimate", learned.rowStrength, 3)
        .Number("misfit", learned.misfit, 3)
        .Number("canopy_estimate_db", learned.canopyDb, 3)
        .Number("link_correlation", learned.likeness, 3)
        .Text("attributes", JoinOrNone(attributes, ";"));
    const ZigbeeResults zigbee = results.zigbee.value_or(ZigbeeResults{});
    for (const auto& [name, count] : {std::pair<const char*, double>{"joined", zigbee.joined},
                                      {"zigbee_unrouted", zigbee.counts.unrouted},
                                      {"zigbee_kept_addresses", zigbee.counts.keptAddresses},
                                      {"zigbee_withheld_beacons", zigbee.counts.withheldBeacons},
                                      {"zigbee_weak_requests", zigbee.counts.weakRequests},
                                      {"zigbee_own_frames", zigbee.counts.ownFrames}})
    {
        row.Number(name, results.zigbee ? count : NAN, 0);
    }
    std::set<std::string> idle;
    for (const Exclusion& exclusion : FindExclusions(settings))
    {
        idle.insert(exclusion.flags.begin(), exclusion.flags.end());
    }
    const auto warnings = GatherWarnings(plan, results);
    const Accuracy atGateway = results.gateway.GetAccuracy(plan.afterMoves);
    row.Count("gateway_sensors", results.gateway.records.size())
        .Number("gateway_drms2_m", atGateway.Drms2(), 4)
        .Number("gateway_inside95", atGateway.inside95, 4)
        .Count("connected_sensors", CountConnectedSensors(plan, results))
        .Number("spots_correct", results.gateway.GetShareCorrect(plan.afterMoves), 4)
        .Text("idle_flags", JoinOrNone(idle, " "))
        .Text("warnings", JoinOrNone(warnings, " | "));
    for (const auto& [name, value] : results.columns)
    {
        row.Text(name, std::isnan(value) ? "" : FormatNumber(value));
    }
    return row;
}

void
WriteResults(const Scenario& plan, const Results& results, StagedFiles& staged)
{
    auto files = results.statistics.ToFiles(
        [&plan](NodeId id) { return plan.deployment.sites[Deployment::IndexOf(id)].id; });
    files["estimates.csv"] = EstimatesCsv(plan, results);
    files["timeline.csv"] = ToCsv(results.timeline, StepRow);
    files["periods.csv"] = PeriodsCsv(plan, results.statistics);
    files["gateway.csv"] = results.gateway.ToCsv(plan.deployment);
    files["pmf.csv"] = PmfCsv(plan, results.pmf);
    files["outline.csv"] = OutlineToCsv(plan.deployment.field, plan.inputs.outline);
    if (plan.deployment.frame)
    {
        files[GEOJSON_FILE] = results.gateway.ToGeoJson(plan.afterMoves, results.estimates);
    }
    if (plan.deployment.frame && plan.settings.spots != "none")
    {
        files[GPX_FILE] = results.gateway.ToGpx(plan.deployment);
    }
    for (const auto& [name, content] : files)
    {
        staged.Write(name, content);
    }
    staged.Write(SUMMARY_FILE, ToCsv({Summarize(plan, results)}));
    PublishRun(plan, results, staged);
}

} // namespace ns3::orchard

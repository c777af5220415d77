// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Locates the devices in a real log of RSSI, from the positions of the gateways alone.
 *
 *     orchard-locate --nodes=gateways.csv --links=may.csv --field=site.geojson --spots=spots.csv
 */

#include "../../helper/files/orchard-text-file.h"
#include "../../helper/scenario/orchard-results.h"
#include "../../helper/scenario/orchard-run-folder.h"
#include "../../model/orchard-compat.h"
#include "floods/orchard-flood-model.h"
#include "site/orchard-moves.h"
#include "site/orchard-site-tool.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

constexpr const char* HEARD_FILE = "heard.csv";
constexpr size_t FLOODS = 12;

/** Takes a value whole: CommandLine would cut a path at its first space. */
bool
SetEarlier(std::string* text, compat::FlagText value)
{
    *text = value;
    return true;
}

/** The RSSI with which a sender would be heard the other way. */
double
Reversed(const Deployment& deployment, size_t tx, size_t rx, double rssiDbm)
{
    return rssiDbm - deployment.sites[tx].txPowerDbm + deployment.sites[rx].txPowerDbm;
}

/** What the sensors would make of the links by themselves. The fit needs it for a start. */
GatewayMap
LocateByFloods(const Inputs& inputs, const Configuration& configuration)
{
    const Deployment& deployment = inputs.deployment.value();
    const size_t count = deployment.sites.size();
    std::vector<std::vector<float>> lossDb(count, std::vector<float>(count, INFINITY));
    for (const auto& [ends, link] : inputs.log.links)
    {
        const auto [tx, rx] = ends;
        lossDb[tx][rx] = deployment.sites[tx].txPowerDbm - link.rssiDbm;
        if (inputs.log.links.count({rx, tx}) == 0)
        {
            lossDb[rx][tx] = lossDb[tx][rx];
        }
    }
    FloodModel model({}, deployment, lossDb);
    model.Start(configuration, FindEstimator(DEFAULT_ESTIMATOR), Tuning::AUTO);
    model.Flood(FLOODS);
    GatewayMap map;
    for (const size_t site : deployment.Sensors())
    {
        const NodeId id = Deployment::IdOf(site);
        map.records[id].report = {0, id, model.GetLocalizer(site).GetEstimator().GetEstimate()};
    }
    return map;
}

/** A log that lists each pair once stands for both ends. */
std::map<NodeId, NeighborTable>
ToTables(const Inputs& inputs)
{
    const auto& links = inputs.log.links;
    const bool once = std::none_of(links.begin(), links.end(), [&links](const auto& link) {
        return links.count({link.first.second, link.first.first}) > 0;
    });
    std::map<NodeId, NeighborTable> tables;
    for (const auto& [ends, link] : links)
    {
        const auto [tx, rx] = ends;
        const auto frames = static_cast<unsigned>(link.count);
        tables[Deployment::IdOf(rx)].lines.push_back({Deployment::IdOf(tx), link.rssiDbm, frames});
        if (once)
        {
            const double backDbm = Reversed(inputs.deployment.value(), tx, rx, link.rssiDbm);
            tables[Deployment::IdOf(tx)].lines.push_back({Deployment::IdOf(rx), backDbm, frames});
        }
    }
    for (auto& [id, table] : tables)
    {
        table.fadingDb = inputs.GetFadingDb();
    }
    return tables;
}

/** Compares the log with the one in an earlier folder. A gateway that has moved gets a warning. */
std::set<NodeId>
FindMovedSince(const std::string& folder, Inputs& inputs)
{
    const std::string path = std::filesystem::path(folder) / HEARD_FILE;
    Require(std::filesystem::is_regular_file(path),
            "--earlier: " + folder + " has no " + HEARD_FILE +
                "; give the --outputDir of an earlier locate");
    inputs.paths.push_back(path);
    const std::vector<Site>& sites = inputs.deployment.value().sites;
    NodeTable nodes;
    for (const Site& site : sites)
    {
        AddSensor(nodes, site.id);
    }
    nodes.open = true;
    InputContext context;
    LinkLog earlier;
    for (const LinkSample& link : ReadLog(path, nodes, context))
    {
        earlier.links[{link.tx, link.rx}].Add({1, -link.rssiDbm, 0, link.rssiDbm});
    }
    std::string gone;
    for (size_t site = sites.size(); site < nodes.sites.size(); ++site)
    {
        gone += " " + nodes.sites[site].id;
    }
    if (!gone.empty())
    {
        inputs.notes.push_back("Warning: these were in the earlier log, and are not in this one:" +
                               gone);
    }
    std::set<NodeId> moved;
    for (const size_t site : FindMoved(earlier, inputs.log))
    {
        if (sites.at(site).landmark)
        {
            inputs.notes.push_back("Warning: the links of the gateway " + Quote(sites[site].id) +
                                   " have changed as if it was moved; check its position.");
            continue;
        }
        moved.insert(Deployment::IdOf(site));
    }
    return moved;
}

void
WarnOfMap(const Settings& settings, const GatewayMap& map, Inputs& inputs)
{
    if (settings.field == "none")
    {
        inputs.notes.emplace_back("Warning: the sensors are sought only within the box round the "
                                  "listed positions: see --field.");
    }
    const size_t lost = std::count_if(map.fitted.begin(), map.fitted.end(), [](const auto& sensor) {
        return !sensor.second.located;
    });
    if (lost > 0)
    {
        inputs.notes.push_back("Warning: the links do not place " + Counted(lost, "sensor") + ".");
    }
    if (2 * map.CountSure() < map.matches.size())
    {
        inputs.notes.emplace_back(
            "Warning: most matches are doubtful: the positions are too rough for spots this close "
            "together, or the sensors do not hang at them.");
    }
}

std::map<std::string, std::string>
ToFiles(const Inputs& inputs, const GatewayMap& map)
{
    const Deployment& deployment = inputs.deployment.value();
    std::map<std::string, std::string> files{{"gateway.csv", map.ToCsv(deployment)}};
    files[HEARD_FILE] = ToCsv(inputs.log.links, [&deployment](const auto& link) {
        return CsvRow()
            .Text("tx", deployment.sites[link.first.first].id)
            .Text("rx", deployment.sites[link.first.second].id)
            .Number("rssi_dbm", link.second.rssiDbm, 3)
            .Count("frames", link.second.count);
    });
    files["landmarks.csv"] = ToCsv(deployment.Landmarks(), [&deployment](size_t site) {
        return PlaceRow(deployment.sites[site]).Count("chosen", 1);
    });
    if (deployment.frame)
    {
        files[GEOJSON_FILE] = map.ToGeoJson(deployment);
        files[GPX_FILE] = map.ToGpx(deployment);
    }
    return files;
}

void
PrintMap(const Deployment& deployment, const GatewayMap& map)
{
    std::vector<double> radii;
    radii.reserve(map.fitted.size());
    for (const auto& [id, estimate] : map.fitted)
    {
        radii.push_back(estimate.radius95);
    }
    std::sort(radii.begin(), radii.end());
    std::cout << "\nSensors: " << radii.size() << ", with a median 95% radius of "
              << FormatNumber(radii[radii.size() / 2], 1) << " m\n";
    if (const auto drms2 = map.GetAccuracy(deployment).Drms2())
    {
        std::cout << "2DRMS against the listed positions: " << FormatNumber(drms2, 2) << " m\n";
    }
    if (!map.spots.empty())
    {
        std::cout << "Sure of their spot: " << map.CountSure() << '\n';
    }
    if (map.moved)
    {
        std::cout << "Moved:" << (map.moved->empty() ? " none" : "");
        for (const NodeId id : *map.moved)
        {
            std::cout << ' ' << deployment.sites[Deployment::IndexOf(id)].id;
        }
        std::cout << '\n';
    }
}

void
Locate(const Settings& settings, const std::string& earlier)
{
    Require(settings.nodes != "none",
            "--nodes is needed: a table of the gateways and their positions");
    Require(settings.links != "none", "--links is needed: a log of tx,rx,rssi_dbm");
    Require(settings.spots != "grid", "--spots: give a table of spots");
    Inputs inputs = Inputs::Read(settings, Inputs::Purpose::LOCATE);
    const Deployment& deployment = inputs.deployment.value();
    std::optional<std::set<NodeId>> moved;
    if (earlier != "none")
    {
        moved = FindMovedSince(earlier, inputs);
    }
    const SiteFolder folder("locate", settings, inputs);

    Configuration configuration = deployment.Configure();
    configuration.pathLoss = inputs.pathLoss;
    double sensitivityDbm = settings.sensitivity;
    for (const auto& [ends, link] : inputs.log.links)
    {
        sensitivityDbm = std::min(sensitivityDbm, link.rssiDbm + configuration.perLink.reliableDb);
    }
    configuration.sensitivityDbm = inputs.GetLoggedSensitivityDbm(sensitivityDbm);
    GatewayMap map = LocateByFloods(inputs, configuration);
    map.Refine(configuration, inputs.outline.drawing, ToTables(inputs), inputs.spots);
    map.moved = moved;

    WarnOfMap(settings, map, inputs);
    const Accuracy accuracy = map.GetAccuracy(deployment);
    CsvRow summary;
    summary.Number("gateway_drms2_m", accuracy.Drms2(), 4)
        .Number("gateway_inside95", accuracy.inside95, 4)
        .Number("spots_correct", map.GetShareCorrect(deployment), 4);
    folder.Publish(ToFiles(inputs, map), summary);
    PrintMap(deployment, map);
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string earlier = "none";
    CommandLine cmd(__FILE__);
    cmd.Usage("Locates the devices in a log of RSSI. The nodes are the gateways, and every other "
              "id in the log is a sensor.");
    cmd.AddValue(
        "earlier",
        "The folder of an earlier log's results, to find the sensors that were moved since",
        MakeBoundCallback(&SetEarlier, &earlier),
        earlier);
    return RunProgram([&] {
        const Settings settings = ParseSomeSettings(cmd,
                                                    {argv, argv + argc},
                                                    {"nodes",
                                                     "links",
                                                     "field",
                                                     "spots",
                                                     "txPower",
                                                     "landmarkIds",
                                                     "columns",
                                                     "rssiOffset",
                                                     "pathLoss",
                                                     "outputDir"});
        Locate(settings, earlier);
    });
}

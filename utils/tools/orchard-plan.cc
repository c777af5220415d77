// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Chooses where the landmarks should stand, among the places that have power.
 *
 *     orchard-plan --nodes=places.csv --field=site.geojson --spots=spots.csv --landmarks=5
 */

#include "../../helper/files/orchard-text-file.h"
#include "site/orchard-landmark-plan.h"
#include "site/orchard-site-tool.h"

#include <boost/algorithm/string/join.hpp>

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

std::string
NamesOf(const Deployment& deployment, const std::vector<size_t>& sites)
{
    std::vector<std::string> names;
    names.reserve(sites.size());
    for (const size_t site : sites)
    {
        names.push_back(deployment.sites[site].id);
    }
    return boost::join(names, " ");
}

/** A table that --nodes takes. */
std::string
NodesCsv(const Deployment& deployment, const std::vector<size_t>& sites)
{
    return ToCsv(sites, [&deployment](size_t index) {
        const Site& site = deployment.sites[index];
        const Point place = site.position.value();
        CsvRow row;
        row.Text("id", site.id);
        if (deployment.frame)
        {
            const LatLon at = deployment.frame->ToDegrees(place);
            row.Number("lat", at.latitude, 9).Number("lon", at.longitude, 9);
        }
        else
        {
            row.Number("x", place.x, 4).Number("y", place.y, 4);
        }
        return row.Text("role", "landmark")
            .Number("height_m", site.height, 2)
            .Number("tx_power_dbm", site.txPowerDbm, 2);
    });
}

void
PlanSite(Settings settings, unsigned wanted)
{
    Require(settings.nodes != "none", "--nodes is needed: a table of the places that have power");
    Require(settings.spots != "none" && settings.spots != "grid",
            "--spots is needed: a table of where the sensors are to hang");
    settings.layout = "spots";
    Inputs inputs = Inputs::Read(settings, Inputs::Purpose::PLAN);
    const Deployment& deployment = inputs.deployment.value();
    const std::vector<size_t> candidates = deployment.Landmarks();
    Require(wanted >= LEAST_LANDMARKS && wanted <= candidates.size(),
            "--landmarks: give at least " + std::to_string(LEAST_LANDMARKS) +
                ", and no more than the " + Counted(candidates.size(), "place") + " in " +
                settings.nodes);
    const SiteFolder folder("plan", settings, inputs);

    Configuration configuration = deployment.Configure();
    configuration.pathLoss = inputs.pathLoss;
    configuration.sensitivityDbm = settings.sensitivity;
    const auto choices = ChooseLandmarks(deployment, configuration, inputs.outline.drawing, wanted);
    const LandmarkChoice& choice = choices.at(wanted);
    std::vector<size_t> chosen = choice.sites;
    std::sort(chosen.begin(), chosen.end());

    std::map<std::string, std::string> files{{"nodes.csv", NodesCsv(deployment, chosen)}};
    files["landmarks.csv"] = ToCsv(candidates, [&](size_t site) {
        return PlaceRow(deployment.sites[site])
            .Count("chosen", std::count(chosen.begin(), chosen.end(), site));
    });
    files["plan.csv"] = ToCsv(choices, [&](const auto& other) {
        return CsvRow()
            .Count("landmarks", other.first)
            .Number("expected_drms2_m", other.second.drms2, 2)
            .Text("ids", NamesOf(deployment, other.second.sites));
    });
    std::vector<CsvRow> expected;
    expected.reserve(choice.rms.size());
    for (const size_t site : deployment.Sensors())
    {
        expected.push_back(PlaceRow(deployment.sites[site])
                               .Number("expected_rms_m", choice.rms[expected.size()], 2));
    }
    files["expected.csv"] = ToCsv(expected);
    folder.Publish(files, CsvRow().Number("expected_drms2_m", choice.drms2, 2));
    std::cout << "\nLandmarks: " << NamesOf(deployment, chosen)
              << "\nExpected 2DRMS of the gateway's fit, before any matching to spots: "
              << FormatNumber(choice.drms2, 1) << " m\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string wanted = "none";
    CommandLine cmd(__FILE__);
    cmd.Usage("Chooses landmarks among the nodes, which are the places that have power.");
    cmd.AddValue("landmarks", "How many to choose", wanted);
    return RunProgram([&] {
        const Settings settings = ParseSomeSettings(cmd,
                                                    {argv, argv + argc},
                                                    {"nodes",
                                                     "field",
                                                     "spots",
                                                     "txPower",
                                                     "landmarkPower",
                                                     "sensitivity",
                                                     "columns",
                                                     "pathLoss",
                                                     "outputDir"});
        const auto count = ParseNumber(wanted, Quantity::NUMBER);
        Require(count && count->value >= 0 && count->value <= MAX_NODES &&
                    count->value == std::round(count->value),
                "--landmarks: give a whole number of landmarks to choose");
        PlanSite(settings, static_cast<unsigned>(count.value_or(WrittenNumber{}).value));
    });
}

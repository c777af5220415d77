// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/orchard-plan.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-pmf-codec.h"
#include "ns3/orchard-propagation-loss-model.h"
#include "ns3/orchard-recursive-estimator.h"
#include "ns3/orchard-yardsticks.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

namespace ns3::orchard
{

namespace
{

constexpr double MAX_CELLS_ALONG_SIDE = 128;
constexpr double MAX_BACKGROUND_REPORTS = 1e6;
constexpr int64_t FAULT_STREAM = 3;

void
Require(bool condition, const std::string& message)
{
    if (!condition)
    {
        throw std::invalid_argument(message);
    }
}

Deployment
Generate(const Settings& settings, const Outline& outline)
{
    const Field& field = outline.field;
    DeploymentHelper helper;
    helper.field = field;
    helper.density = settings.density;
    helper.grid = settings.layout == "grid";
    helper.landmarks = settings.landmarks;
    helper.centralLandmarks = settings.landmarkLayout == "center";
    helper.txPowerDbm = settings.txPower;

    const auto requireFew = [](double nodes) {
        Require(nodes <= MAX_NODES,
                "--hectares and --density give " + FormatNumber(nodes, 0) +
                    " nodes; the limit is " + std::to_string(MAX_NODES));
    };
    requireFew(std::round(field.GetArea() / 1e4 * settings.density) + settings.landmarks);
    Deployment deployment = helper.Generate();
    deployment.frame = outline.frame;
    requireFew(deployment.sites.size());
    Require(!deployment.Sensors().empty(), "--hectares and --density give no sensor");
    return deployment;
}

void
CheckCells(const Settings& settings, const Configuration& configuration)
{
    const Bounds& bounds = configuration.field.GetBounds();
    const double least = std::max(bounds.Width(), bounds.Height()) / MAX_CELLS_ALONG_SIDE;
    Require(settings.cellSize == 0 || settings.cellSize >= least,
            "--cellSize=" + FormatNumber(settings.cellSize) + ": the limit is " +
                FormatNumber(MAX_CELLS_ALONG_SIDE) +
                " cells along a side, so this field needs at least " +
                FormatNumber(std::ceil(least * 1000) / 1000, 3) + " m");
    Require(configuration.pmfCoding != PmfCoding::LOSSLESS ||
                RecursiveEstimator::ChooseGrid(configuration).Size() <=
                    PmfCodec::MAX_LOSSLESS_CELLS,
            "--cellSize: the lossless codec takes at most " +
                std::to_string(PmfCodec::MAX_LOSSLESS_CELLS) + " cells");
}

size_t
FindSite(const Deployment& deployment, const std::string& flag, const std::string& id)
{
    const auto& sites = deployment.sites;
    const auto found =
        std::find_if(sites.begin(), sites.end(), [&id](const Site& site) { return site.id == id; });
    Require(found != sites.end(), flag + "=" + id + ": no node has this id");
    return found - sites.begin();
}

/** One shuffle gives the dying from its front and the late from its back. */
void
ChooseFaults(Plan& plan)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(FAULT_STREAM);
    std::vector<size_t> sensors = plan.deployment.Sensors();
    for (size_t i = sensors.size() - 1; i > 0; --i)
    {
        std::swap(sensors[i], sensors[random->GetInteger(0, i)]);
    }
    const Settings& settings = plan.settings;
    Require(
        settings.killSensors + settings.lateSensors <= 1 + 1e-9,
        "--killSensors and --lateSensors are different sensors, so their sum must not exceed 1");
    const auto killed = sensors.begin() + std::lround(settings.killSensors * sensors.size());
    plan.killed.assign(sensors.begin(), killed);
    plan.late.assign(
        std::max(killed, sensors.end() - std::lround(settings.lateSensors * sensors.size())),
        sensors.end());
    if (settings.killLandmark != "none")
    {
        plan.killed.push_back(FindSite(plan.deployment, "--killLandmark", settings.killLandmark));
        Require(plan.deployment.sites[plan.killed.back()].landmark,
                "--killLandmark=" + settings.killLandmark + ": this node is a sensor");
    }
}

} // namespace

Plan::Plan(const Settings& given)
    : settings(given)
{
    Validate(settings);
    inputs = Inputs::Read(settings);
    deployment = inputs.deployment ? *inputs.deployment : Generate(settings, inputs.outline);

    configuration = deployment.Configure();
    const PathLoss assumed = configuration.pathLoss = inputs.pathLoss;
    truePathLoss = assumed.Shifted(settings.exponentOffset, settings.lossOffset);
    if (settings.tuning == "oracle")
    {
        configuration.pathLoss = truePathLoss;
    }
    if (settings.link == "ideal" && inputs.links.empty())
    {
        configuration.hardRange = HardRange{};
    }
    configuration.sensitivityDbm = inputs.GetLoggedSensitivityDbm(configuration.sensitivityDbm);
    configuration.cellSize = settings.cellSize;
    configuration.connectedOnly = settings.connectedOnly;
    configuration.pmfCoding = settings.codec == "dct" ? PmfCoding::DCT : PmfCoding::LOSSLESS;
    CheckCells(settings, configuration);
    Require(!settings.yardsticks || configuration.sensorCount <= Yardsticks::MAX_SENSORS,
            "--yardsticks: the limit is " + std::to_string(Yardsticks::MAX_SENSORS) + " sensors");

    const RadioSettings& radio = configuration.sensorRadio;
    const double range =
        assumed.Mode(radio.aboveCanopy).DistanceAt(radio.txPowerDbm - configuration.sensitivityDbm);
    scale = NetworkScale::Of(deployment.sites.size(), deployment.field.GetBounds(), range);
    jitter = settings.jitter ? Seconds(*settings.jitter / 1000) : scale.GetJitter();
    interval =
        settings.reportInterval ? Seconds(*settings.reportInterval) : scale.GetReportInterval();
    Require(settings.background * interval.GetSeconds() * settings.discoveries <=
                MAX_BACKGROUND_REPORTS,
            "--background: the limit is a million reports in a run");

    ChooseFaults(*this);
    pmfSite = settings.pmfId == "none" ? deployment.Sensors().front()
                                       : FindSite(deployment, "--pmfId", settings.pmfId);
}

Ptr<PropagationLossModel>
Plan::MakeLossModel() const
{
    if (!inputs.links.empty())
    {
        return inputs.MakeMeasuredLossModel();
    }
    const auto model = CreateObject<OrchardPropagationLossModel>();
    model->SetPathLoss(truePathLoss);
    model->SetAttribute("PerPacketShadowing", BooleanValue(settings.shadowing == "per-packet"));
    model->SetAttribute("FadingSigma", DoubleValue(settings.fading));
    model->SetAttribute("GainSigma", DoubleValue(settings.gainError));
    model->SetAttribute("WeakLinkShare", DoubleValue(settings.weakLinks));
    return model;
}

std::vector<std::string>
Plan::GetInputs() const
{
    return inputs.paths;
}

} // namespace ns3::orchard

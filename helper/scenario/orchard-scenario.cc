// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-scenario.h"

#include "../../model/inference/recursive/orchard-pmf-codec.h"
#include "../../model/inference/recursive/orchard-recursive-estimator.h"
#include "../../model/orchard-attributes.h"
#include "../../model/tree/orchard-tree-transport.h"
#include "orchard-flag.h"

#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-propagation-loss-model.h"
#include "ns3/orchard-radio-energy-model.h"
#include "ns3/orchard-simulation.h"

#include "ns3/rectangle.h"

namespace ns3::orchard
{

namespace
{

constexpr double MAX_CELLS_ALONG_SIDE = 128;

constexpr unsigned AUTO_DISCOVERIES = 12;
constexpr int64_t FAULT_STREAM = 3;
constexpr int64_t MOVE_STREAM = 4;

constexpr const char* LOSS_MODEL = "ns3::orchard::OrchardPropagationLossModel";

Deployment
Generate(const Settings& settings, const Inputs& inputs)
{
    const Outline& outline = inputs.outline;
    const Field& field = outline.field;
    DeploymentHelper helper;
    helper.field = field;
    helper.density = settings.density;
    helper.grid = settings.layout == "grid";
    helper.landmarks = settings.landmarks;
    helper.centralLandmarks = settings.landmarkLayout == "center";
    helper.txPowerDbm = settings.txPower;
    helper.landmarkPowerDbm = settings.landmarkPower;

    const auto requireFew = [](double nodes) {
        Require(nodes <= MAX_NODES,
                "--hectares and --density give " + FormatNumber(nodes, 0) +
                    " nodes; the limit is " + std::to_string(MAX_NODES));
    };
    requireFew(std::round(field.GetArea() / 1e4 * settings.density) + settings.landmarks);
    Deployment deployment = helper.Generate();
    deployment.frame = outline.frame;
    if (settings.layout == "spots")
    {
        deployment.sites.resize(settings.landmarks);
        for (size_t i = 0; i < deployment.sites.size(); ++i)
        {
            deployment.sites[i].id = "landmark-" + deployment.sites[i].id;
        }
        for (const Site& spot : inputs.spots)
        {
            deployment.sites.push_back({spot.id,
                                        false,
                                        field.Nearest(spot.position.value()),
                                        SENSOR_HEIGHT,
                                        settings.txPower});
        }
    }
    requireFew(deployment.sites.size());
    Require(!deployment.Sensors().empty(), "--hectares and --density give no sensor");
    return deployment;
}

void
ChooseSinks(const Settings& settings, Deployment& deployment)
{
    const std::vector<size_t> landmarks = deployment.Landmarks();
    const size_t sinks = settings.sinks.value_or(landmarks.size());
    Require(sinks <= landmarks.size(),
            "--sinks=" + std::to_string(sinks) + ": the field has only " +
                Counted(landmarks.size(), "landmark"));
    for (size_t i = sinks; i < landmarks.size(); ++i)
    {
        deployment.sites[landmarks[i]].takesReports = false;
    }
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
    const auto found = SiteIndex(deployment.sites).Find(id);
    Require(found.has_value(), flag + "=" + id + ": no node has this id");
    return found.value_or(0);
}

std::vector<size_t>
ShuffleSensors(const Deployment& deployment, UniformRandomVariable& random)
{
    std::vector<size_t> sensors = deployment.Sensors();
    for (size_t i = sensors.size() - 1; i > 0; --i)
    {
        std::swap(sensors[i], sensors[random.GetInteger(0, i)]);
    }
    return sensors;
}

void
ChooseMoves(Scenario& plan)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(MOVE_STREAM);
    plan.moved = ShuffleSensors(plan.deployment, *random);
    plan.moved.resize(std::lround(plan.settings.movedSensors * plan.moved.size()));
    plan.afterMoves = plan.deployment;
    const auto places = AtRandom(plan.deployment.field, plan.moved.size(), MOVE_STREAM + 1);
    for (size_t i = 0; i < places.size(); ++i)
    {
        plan.afterMoves.sites[plan.moved[i]].position = places[i];
    }
}

/** The given model, with the offsets or else with the attributes that the user chose. */
PathLoss
FindTruePathLoss(const Settings& settings, const PathLoss& assumed)
{
    const auto model = CreateObject<OrchardPropagationLossModel>();
    const PathLoss shifted = assumed.Shifted(settings.exponentOffset, settings.lossOffset);
    model->SetPathLoss(shifted);
    bool changed = false;
    for (const auto& [name, value] : ChosenDefaults())
    {
        if (name.rfind(LOSS_MODEL, 0) == 0)
        {
            Require(settings.links == "none",
                    name + " needs a modeled channel, which --links replaces");
            model->SetAttribute(name.substr(name.rfind(':') + 1), *ChosenDefault(name));
            changed = true;
        }
    }
    return changed ? model->GetPathLoss() : shifted;
}

void
CheckCurrents(const Settings& settings, const Deployment& deployment)
{
    const std::string model = "ns3::orchard::RadioEnergyModel::";
    Require(!ChosenDefault(model + "TransmitLevels") || !ChosenDefault(model + "TransmitCurrent"),
            "TransmitLevels and the attribute TransmitCurrent disagree: set only one");
    const auto levels = RadioEnergyModel::ParseLevels(settings.txCurrent); // Nothing for auto
    for (size_t site : deployment.Sensors())
    {
        const double dbm = deployment.sites[site].txPowerDbm;
        Require(!levels || (dbm >= levels->begin()->first && dbm <= levels->rbegin()->first),
                "--txCurrent=" + settings.txCurrent + ": a sensor sends at " + FormatNumber(dbm) +
                    " dBm, which is beyond these levels; add that level, or change --txPower");
    }
}

MacTiming
FindTiming(const Settings& settings)
{
    if (settings.mac == "csma")
    {
        return {};
    }
    const ScopedDefaults flags(AttributesOf(settings));
    const auto mac = ObjectFactory(Mac::GetTypes().at(settings.mac).GetName()).Create<Mac>();
    return mac->GetTiming();
}

/** One shuffle gives the dying from its front and the late from its back. */
void
ChooseFaults(Scenario& plan)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(FAULT_STREAM);
    const std::vector<size_t> sensors = ShuffleSensors(plan.deployment, *random);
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

Scenario::Scenario(const Settings& given)
    : settings(PutInEffect(given))
{
    inputs = Inputs::Read(settings);
    deployment = inputs.deployment ? *inputs.deployment : Generate(settings, inputs);
    if (!inputs.deployment)
    {
        inputs.ReviewLandmarks(deployment);
    }

    if (ChosenDefault("ns3::orchard::Radio::TxPower"))
    {
        for (Site& site : deployment.sites) // Unlike the flag, the attribute is the landmarks' too
        {
            Require(site.txPowerDbm == DEFAULT_TX_POWER_DBM || site.txPowerDbm == settings.txPower,
                    "--nodes and the attribute TxPower disagree on node " + site.id);
            site.txPowerDbm = settings.txPower;
        }
    }
    CheckCurrents(settings, deployment);
    ChooseSinks(settings, deployment);
    if (settings.spots == "grid")
    {
        inputs.spots = GridSpots(deployment);
    }
    configuration = deployment.Configure();
    const PathLoss assumed = configuration.pathLoss = inputs.pathLoss;
    truePathLoss = FindTruePathLoss(settings, assumed);
    if (settings.tuning == "oracle")
    {
        configuration.pathLoss = GetOraclePathLoss();
    }
    if (settings.link == "ideal" && inputs.links.empty())
    {
        configuration.hardRange = HardRange{};
    }
    configuration.sensitivityDbm = inputs.GetLoggedSensitivityDbm(settings.sensitivity);
    configuration.cellSize = settings.cellSize;
    configuration.connectedOnly = settings.connectedOnly;
    configuration.pmfCoding = settings.codec == "dct" ? PmfCoding::DCT : PmfCoding::LOSSLESS;
    CheckCells(settings, configuration);
    if (settings.refine)
    {
        const auto shared = std::make_shared<const Configuration>(configuration);
        Require(FindEstimator(settings.estimator)(shared, 1)->GetNeighbors().has_value(),
                "--refine needs a table of links, and --estimator=" + settings.estimator +
                    " keeps none");
    }
    Require(!settings.yardsticks || configuration.sensorCount <= Yardsticks::MAX_SENSORS,
            "--yardsticks: the limit is " + std::to_string(Yardsticks::MAX_SENSORS) + " sensors");

    const RadioSettings& radio = configuration.sensorRadio;
    const double range =
        assumed.Mode(radio.aboveCanopy).DistanceAt(radio.txPowerDbm - configuration.sensitivityDbm);
    scale = NetworkScale::Of(deployment.sites.size(), deployment.field.GetBounds(), range);
    scale.mac = FindTiming(settings);
    const bool aided = settings.aodv != "stock" && settings.routing != "tree" &&
                       AgreesWithChosen("ns3::orchard::RadioNetDevice::RoutingAid", "true");
    jitter = aided ? scale.GetJitter() : Time();
    if (settings.jitter)
    {
        jitter = NanoSeconds(std::llround(*settings.jitter * 1e6));
    }
    discoveries = settings.discoveries.value_or(AUTO_DISCOVERIES);
    ScheduleRun(*this);

    ChooseFaults(*this);
    ChooseMoves(*this);
    if (settings.sniffer != "none")
    {
        snifferSite = FindSite(deployment, "--sniffer", settings.sniffer);
    }
    pmfSite = settings.pmfId == "none" ? deployment.Sensors().front()
                                       : FindSite(deployment, "--pmfId", settings.pmfId);
}

Transport::Traits
Scenario::GetRouting() const
{
    Transport::Traits routing{scale, jitter};
    if (settings.routing == "tree")
    {
        routing.announcements = TreeTransport::GetInterval(scale);
    }
    return routing;
}

PathLoss
Scenario::GetOraclePathLoss() const
{
    PathLoss model = truePathLoss;
    for (LogDistance* mode : {&model.below, &model.above})
    {
        mode->sigmaDb =
            std::max(mode->sigmaDb * settings.sigmaFactor, 0.01); // A likelihood needs a width
    }
    return model;
}

Ptr<PropagationLossModel>
Scenario::MakeLossModel() const
{
    if (!inputs.links.empty())
    {
        return inputs.MakeMeasuredLossModel();
    }
    const ScopedDefaults flags(AttributesOf(settings));
    const auto model = CreateObject<OrchardPropagationLossModel>();
    model->SetPathLoss(truePathLoss);
    model->SetPlanting(inputs.outline.planting);
    if (!ChosenDefault(LOSS_MODEL + std::string("::Block")))
    {
        const auto [low, high] = deployment.field.GetBounds();
        model->SetAttribute("Block",
                            RectangleValue({high.x - settings.blockShare * (high.x - low.x),
                                            high.x + 1,
                                            low.y - 1,
                                            high.y + 1}));
    }
    return model;
}

} // namespace ns3::orchard

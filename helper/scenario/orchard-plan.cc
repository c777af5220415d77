// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-plan.h"

#include "ns3/orchard-attributes.h"
#include "ns3/orchard-csv-writer.h"
#include "ns3/orchard-deployment-helper.h"
#include "ns3/orchard-energy-account.h"
#include "ns3/orchard-flags.h"
#include "ns3/orchard-forwarding-policy.h"
#include "ns3/orchard-gateway-map.h"
#include "ns3/orchard-nodes-file.h"
#include "ns3/orchard-pmf-codec.h"
#include "ns3/orchard-propagation-loss-model.h"
#include "ns3/orchard-recursive-estimator.h"
#include "ns3/orchard-yardsticks.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/rectangle.h"
#include "ns3/string.h"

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
ChooseMoves(Plan& plan)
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
    Require(settings.blockShare == Settings().blockShare ||
                !ChosenDefault(LOSS_MODEL + std::string("::Block")),
            "--blockShare and the attribute Block disagree: set only one");
    bool changed = false;
    for (const auto& [name, value] : ChosenDefaults())
    {
        if (name.rfind(LOSS_MODEL, 0) == 0)
        {
            const auto has = [&name = name](const char* part) {
                return name.find(part) != std::string::npos;
            };
            Require(settings.links == "none",
                    name + " needs a modeled channel, which --links replaces");
            Require(settings.exponentOffset == 0 || !(has("BelowExponent") || has("AboveExponent")),
                    "--exponentOffset and " + name + " disagree: set only one");
            Require(settings.lossOffset == 0 || !has("ReferenceLoss"),
                    "--lossOffset and " + name + " disagree: set only one");
            model->SetAttribute(name.substr(name.rfind(':') + 1), *ChosenDefault(name));
            changed = true;
        }
    }
    return changed ? model->GetPathLoss() : shifted;
}

/** Puts a value in the place of each `auto` that follows from the other flags alone. */
void
PutValuesInEffect(Settings& settings)
{
    const bool stock = settings.aodv == "stock";
    const auto chosenHellos =
        DynamicCast<const BooleanValue>(ChosenDefault("ns3::aodv::RoutingProtocol::EnableHello"));
    const bool hellos = chosenHellos ? chosenHellos->Get() : stock;
    Require(settings.hello != 0 || !chosenHellos || !hellos,
            "--hello=0 and the attribute EnableHello disagree: set only one");
    settings.hello = settings.hello.value_or(hellos ? 1 : 0);
    settings.expandingRing = settings.expandingRing.value_or(stock);
    settings.collect = settings.collect.value_or(settings.spots != "none" && !settings.period);
    const double leastDbm = std::min(settings.sensitivity, settings.cca.value_or(0));
    settings.cutoff = settings.cutoff.value_or(leastDbm - CulledSpectrumChannel::CUTOFF_MARGIN_DB);
}

/** The level is the first attribute of the policy. Returns its name. */
std::string
FindPolicyLevel(const Settings& settings)
{
    if (!settings.forwardingLevel || settings.forwarding == "flood")
    {
        return "";
    }
    const TypeId type = ForwardingPolicy::GetTypes().at(settings.forwarding);
    const std::string text = FormatNumber(*settings.forwardingLevel);
    const std::string flag = "--forwardingLevel=" + text;
    Require(type.GetAttributeN() > 0, flag + ": " + settings.forwarding + " has no attribute");
    const auto attribute = type.GetAttribute(0);
    const bool whole = attribute.checker->GetValueTypeName().find("nteger") != std::string::npos;
    const auto value = whole && text.find_first_not_of("0123456789") != std::string::npos
                           ? nullptr
                           : attribute.checker->CreateValidValue(StringValue(text));
    Require(static_cast<bool>(value),
            flag + ": " + settings.forwarding + " takes " + attribute.name + ", as " +
                attribute.checker->GetUnderlyingTypeInformation());
    Decide({{flag, ToAttributeText(*value)},
            SettingChoice::OfDefault(type.GetName() + "::" + attribute.name)});
    return attribute.name;
}

/** One shuffle gives the dying from its front and the late from its back. */
void
ChooseFaults(Plan& plan)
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

Plan::Plan(const Settings& given)
    : settings(Reconcile(given))
{
    Validate(settings);
    PutValuesInEffect(settings);
    inputs = Inputs::Read(settings);
    deployment = inputs.deployment ? *inputs.deployment : Generate(settings, inputs.outline);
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
    DescribeEnergyModel(settings, deployment); // Refuses what it cannot obey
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
    Require(!settings.yardsticks || configuration.sensorCount <= Yardsticks::MAX_SENSORS,
            "--yardsticks: the limit is " + std::to_string(Yardsticks::MAX_SENSORS) + " sensors");

    const RadioSettings& radio = configuration.sensorRadio;
    const double range =
        assumed.Mode(radio.aboveCanopy).DistanceAt(radio.txPowerDbm - configuration.sensitivityDbm);
    scale = NetworkScale::Of(deployment.sites.size(), deployment.field.GetBounds(), range);
    using Text = std::optional<std::string>;
    const bool aided =
        Decide({{"--aodv", settings.aodv == "stock" ? Text("false") : Text()},
                {"--forwarding", settings.forwarding != "flood" ? Text("true") : Text()},
                {"--jitter", settings.jitter > 0 ? Text("true") : Text()},
                SettingChoice::OfDefault("ns3::orchard::RadioNetDevice::RoutingAid")}) != "false";
    jitter = settings.jitter ? NanoSeconds(std::llround(*settings.jitter * 1e6))
             : aided         ? scale.GetJitter()
                             : Time();
    discoveries = settings.discoveries.value_or(AUTO_DISCOVERIES);
    ScheduleRun(*this);
    settings.discoveries = discoveries;

    ChooseFaults(*this);
    ChooseMoves(*this);
    policyLevel = FindPolicyLevel(settings);
    if (settings.sniffer != "none")
    {
        snifferSite = FindSite(deployment, "--sniffer", settings.sniffer);
    }
    pmfSite = settings.pmfId == "none" ? deployment.Sensors().front()
                                       : FindSite(deployment, "--pmfId", settings.pmfId);
}

PathLoss
Plan::GetOraclePathLoss() const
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
Plan::MakeLossModel() const
{
    if (!inputs.links.empty())
    {
        return inputs.MakeMeasuredLossModel();
    }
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
    for (const auto& [name, value] : AttributesFor(settings, LOSS_MODEL))
    {
        model->SetAttribute(name, StringValue(value));
    }
    return model;
}

std::vector<std::string>
Plan::GetInputs() const
{
    return inputs.paths;
}

} // namespace ns3::orchard

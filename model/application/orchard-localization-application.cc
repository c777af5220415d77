// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-localization-application.h"

#include "../inference/orchard-localizer.h"
#include "../orchard-attributes.h"
#include "../radio/orchard-node-map.h"
#include "orchard-extensions.h"

#include "ns3/orchard-radio.h"
#include "ns3/orchard-report-application.h"

#include "ns3/log.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

NS_LOG_COMPONENT_DEFINE("OrchardLocalizationApplication");
NS_OBJECT_ENSURE_REGISTERED(LocalizationApplication);

namespace
{

Tuning
ToTuning(const std::string& name)
{
    NS_ABORT_MSG_UNLESS(name == "off" || name == "auto" || name == "cayley-menger",
                        "Tuning must be off, auto or cayley-menger, not " << name);
    if (name == "off")
    {
        return Tuning::OFF;
    }
    return name == "auto" ? Tuning::AUTO : Tuning::CAYLEY_MENGER;
}

} // namespace

TypeId
Carrier::GetTypeId()
{
    static TypeId tid = TypeId("ns3::orchard::Carrier").SetParent<Object>().SetGroupName("Orchard");
    return tid;
}

std::map<std::string, TypeId>
Carrier::GetTypes()
{
    auto types = FindTypes(GetTypeId(), "Carrier");
    types["beacons"] = types.extract("beacon").mapped();
    return types;
}

TypeId
LocalizationApplication::GetTypeId()
{
    using App = LocalizationApplication;
    static TypeId tid =
        TypeId("ns3::orchard::LocalizationApplication")
            .SetParent<Application>()
            .SetGroupName("Orchard")
            .AddConstructor<App>()
            .AddAttribute("Estimator",
                          "per-link, recursive, landmarks, none, or one added by RegisterEstimator",
                          StringValue(DEFAULT_ESTIMATOR),
                          MakeStringAccessor(&App::m_estimatorName),
                          MakeStringChecker())
            .AddAttribute("Tuning",
                          "How the path loss model is corrected: off, auto or cayley-menger",
                          StringValue("auto"),
                          MakeStringAccessor(&App::m_tuningName),
                          MakeStringChecker())
            .AddAttribute(
                "Carrier",
                "What takes the beliefs to the neighbors: aodv, tree, beacons, tdma, zigbee, "
                "or the name of a TypeId",
                StringValue("aodv"),
                MakeStringAccessor(&App::m_carrierName),
                MakeStringChecker())
            .AddAttribute("Advertisements",
                          "How often a landmark advertises itself; with 0 it sends no packet",
                          UintegerValue(3),
                          MakeUintegerAccessor(&App::m_advertisements),
                          MakeUintegerChecker<uint32_t>())
            .AddAttribute("AdvertisementSlot",
                          "Landmarks that start together advertise in turn, this far apart. A slow "
                          "MAC lengthens the default",
                          TimeValue(NetworkScale().GetAdvertisementSlot()),
                          MakeTimeAccessor(&App::m_advertisementSlot),
                          MakeTimeChecker(Time()))
            .AddTraceSource("Estimate",
                            "The estimate after each belief heard; computing that often is slow",
                            MakeTraceSourceAccessor(&App::m_estimateTrace),
                            "ns3::orchard::LocalizationApplication::EstimateTracedCallback")
            .AddTraceSource("Ignored",
                            "An extension was short, corrupt or foreign",
                            MakeTraceSourceAccessor(&App::m_ignoredTrace),
                            "ns3::orchard::LocalizationApplication::IgnoredTracedCallback");
    return tid;
}

LocalizationApplication::LocalizationApplication()
    : m_heard(std::make_unique<NodeMap<Heard>>())
{
}

LocalizationApplication::~LocalizationApplication() = default;

void
LocalizationApplication::SetConfiguration(std::shared_ptr<const Configuration> configuration)
{
    m_configuration = std::move(configuration);
    m_localizer.reset();
}

const Configuration&
LocalizationApplication::GetConfiguration() const
{
    NS_ABORT_MSG_UNLESS(m_configuration, "LocalizationApplication needs a configuration");
    return *m_configuration;
}

NodeId
LocalizationApplication::GetNodeId() const
{
    const Ptr<Radio> radio = GetNode() ? Radio::Of(GetNode()) : nullptr;
    NS_ABORT_MSG_UNLESS(
        radio,
        "LocalizationApplication needs a node with a device from RadioHelper or StackHelper");
    return radio->GetId();
}

Localizer&
LocalizationApplication::Localize() const
{
    if (!m_localizer)
    {
        NS_ABORT_MSG_UNLESS(m_configuration, "LocalizationApplication needs a configuration");
        const auto names = EstimatorNames();
        NS_ABORT_MSG_UNLESS(std::count(names.begin(), names.end(), m_estimatorName) > 0,
                            "There is no estimator named '" << m_estimatorName
                                                            << "': see RegisterEstimator()");
        m_localizer = std::make_unique<Localizer>(m_configuration,
                                                  GetNodeId(),
                                                  FindEstimator(m_estimatorName),
                                                  ToTuning(m_tuningName));
    }
    return *m_localizer;
}

std::optional<PathLoss>
LocalizationApplication::GetTunedPathLoss() const
{
    return Localize().GetTunedPathLoss();
}

const Estimator&
LocalizationApplication::GetEstimator() const
{
    return Localize().GetEstimator();
}

Estimate
LocalizationApplication::GetEstimate() const
{
    return Localize().GetEstimator().GetEstimate();
}

std::vector<KnownNeighbor>
LocalizationApplication::GetNeighbors() const
{
    std::vector<KnownNeighbor> neighbors;
    m_heard->ForEach([&](NodeId id, const Heard& heard) {
        const auto estimate = Localize().GetEstimator().ReadBelief(id, heard.belief);
        neighbors.push_back(
            {id, static_cast<double>(heard.rssiSum) / heard.frames, estimate.value_or(Estimate{})});
    });
    std::sort(neighbors.begin(), neighbors.end(), [](auto& a, auto& b) { return a.id < b.id; });
    return neighbors;
}

uint64_t
LocalizationApplication::GetIgnoredCount() const
{
    return m_ignored;
}

Time
LocalizationApplication::GetAdvertisementSlot(MacTiming timing) const
{
    NetworkScale scale;
    if (m_advertisementSlot != scale.GetAdvertisementSlot())
    {
        return m_advertisementSlot;
    }
    scale.mac = GetNode() ? Radio::Of(GetNode())->GetMac().GetTiming() : timing;
    return scale.GetAdvertisementSlot();
}

Time
LocalizationApplication::GetAdvertisingTime(MacTiming timing) const
{
    return GetAdvertisementSlot(timing) *
           static_cast<int64_t>(1 + m_advertisements * GetConfiguration().landmarks.size());
}

void
LocalizationApplication::StartApplication()
{
    Localize();
    m_carrier = ObjectFactory(FindType(Carrier::GetTypes(), m_carrierName, "Carrier").GetName())
                    .Create<Carrier>();
    m_carrier->Start(
        GetNode(),
        {[this](size_t room) { return WriteExtensions(Localize().Announce(RoomForMessage(room))); },
         [this](NodeId sender, int rssiDbm, const Bytes& bytes) { Hear(sender, rssiDbm, bytes); },
         [this] { return Localize().HasNews(); },
         [this] { return Localize().GetEstimator().IsUrgent(); },
         m_configuration->sensorCount + m_configuration->landmarks.size()});

    const auto& landmarks = m_configuration->landmarks;
    const auto self = landmarks.find(GetNodeId());
    if (self != landmarks.end() && m_advertisements > 0)
    {
        const int64_t turn = 1 + std::distance(landmarks.begin(), self);
        m_nextAdvertisement = Simulator::Schedule(GetAdvertisementSlot() * turn,
                                                  &LocalizationApplication::Advertise,
                                                  this,
                                                  0);
    }
}

void
LocalizationApplication::StopApplication()
{
    m_nextAdvertisement.Cancel();
    if (m_carrier)
    {
        m_carrier->Stop();
    }
}

void
LocalizationApplication::DoDispose()
{
    m_nextAdvertisement.Cancel();
    m_carrier = nullptr;
    Application::DoDispose();
}

void
LocalizationApplication::Advertise(uint32_t round)
{
    m_carrier->Advertise();

    if (round + 1 < m_advertisements)
    {
        const auto turns = static_cast<int64_t>(m_configuration->landmarks.size());
        m_nextAdvertisement = Simulator::Schedule(GetAdvertisementSlot() * turns,
                                                  &LocalizationApplication::Advertise,
                                                  this,
                                                  round + 1);
    }
}

void
LocalizationApplication::Hear(NodeId sender, int rssiDbm, const Bytes& bytes)
{
    Heard& heard = (*m_heard)[sender];
    heard.rssiSum += rssiDbm;
    ++heard.frames;
    if (bytes.empty())
    {
        Localize().Notice(sender, rssiDbm);
        return;
    }
    const Extensions extensions = ReadExtensions(bytes);
    const bool ours = extensions.beliefBytes + extensions.tuningBytes > 0;
    const bool readable = !ours || Localize().Hear(sender, rssiDbm, extensions.message);
    if (readable && !extensions.message.belief.empty())
    {
        heard.belief = extensions.message.belief;
    }
    NS_LOG_DEBUG(GetNodeId() << " hears " << sender << " at " << rssiDbm << " dBm"
                             << (readable ? "" : ", unreadable") << ", and is then within "
                             << std::lround(GetEstimate().radius95) << " m of "
                             << std::lround(GetEstimate().position.x) << ','
                             << std::lround(GetEstimate().position.y));
    for (size_t i = 0; i < extensions.ignored + (readable ? 0 : 1); ++i)
    {
        ++m_ignored;
        m_ignoredTrace(sender);
    }
    if (ours && readable && !m_estimateTrace.IsEmpty())
    {
        m_estimateTrace(GetEstimate());
    }
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-localization-helper.h"

#include "orchard-radio-group.h"

#include <utility>

namespace ns3::orchard
{

namespace
{

/** How a mote's radio is set is part of its configuration. */
Configuration
FollowRadios(const Configuration& given, const Ptr<Radio>& own)
{
    Configuration configuration = given;
    if (given.sensitivityDbm == DEFAULT_SENSITIVITY_DBM)
    {
        configuration.sensitivityDbm = own->GetSensitivity();
    }
    bool first = true;
    std::map<NodeId, RadioSettings> all;
    for (const auto& radio : RadioGroup::Of(own)->GetRadios())
    {
        const NodeId id = radio->GetId();
        if (radio->GetChannelNumber() != own->GetChannelNumber())
        {
            continue;
        }
        RadioSettings& settings = all[id] = given.RadioOf(id);
        if (settings.txPowerDbm == DEFAULT_TX_POWER_DBM)
        {
            settings.txPowerDbm = radio->GetTxPower();
        }
        if (!given.IsLandmark(id) && given.otherRadios.count(id) == 0 &&
            std::exchange(first, false))
        {
            configuration.sensorRadio = settings;
        }
    }
    for (const auto& [id, settings] : all)
    {
        if (settings.txPowerDbm != configuration.RadioOf(id).txPowerDbm)
        {
            configuration.otherRadios[id] = settings;
        }
    }
    return configuration;
}

} // namespace

LocalizationHelper::LocalizationHelper(Configuration configuration)
    : m_configuration(std::make_shared<const Configuration>(std::move(configuration)))
{
    m_factory.SetTypeId(LocalizationApplication::GetTypeId());
}

void
LocalizationHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

ApplicationContainer
LocalizationHelper::Install(const NodeContainer& nodes) const
{
    ApplicationContainer applications;
    std::map<std::pair<uint8_t, double>, std::shared_ptr<const Configuration>> configurations;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto configuration = m_configuration;
        if (const Ptr<Radio> radio = Radio::Of(nodes.Get(i)))
        {
            auto& shared = configurations[{radio->GetChannelNumber(), radio->GetSensitivity()}];
            if (!shared)
            {
                shared =
                    std::make_shared<const Configuration>(FollowRadios(*m_configuration, radio));
            }
            configuration = shared;
        }
        const auto application = m_factory.Create<LocalizationApplication>();
        application->SetConfiguration(configuration);
        nodes.Get(i)->AddApplication(application);
        applications.Add(application);
    }
    return applications;
}

} // namespace ns3::orchard

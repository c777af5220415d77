// SPDX-License-Identifier: GPL-2.0-only

/** @file Every attribute of a device, through every way of setting it. */

#include "../../model/aodv/orchard-aodv-gate.h"
#include "../../model/orchard-attributes.h"
#include "testbed.h"

#include "ns3/orchard-radio-helper.h"

#include "ns3/string.h"

namespace ns3::orchard
{

namespace
{

using AttributesTest = SimulationTest;

enum class Way
{
    HELPER,
    DEFAULT,
    OBJECT,
    PATH
};

const std::map<std::string, std::string> VALUES{{"TxPower", "3"},
                                                {"Sensitivity", "-95"},
                                                {"ChannelNumber", "15"},
                                                {"Phy", "stock"},
                                                {"Capture", "4"},
                                                {"Cca", "-80"},
                                                {"CcaEnergyOnly", "true"},
                                                {"RssiFloor", "-90"},
                                                {"RssiStep", "2"},
                                                {"QueueLimit", "5"},
                                                {"MinBe", "2"},
                                                {"MaxBe", "6"},
                                                {"MaxBackoffs", "1"},
                                                {"MaxRetries", "5"},
                                                {"RoutingAid", "false"},
                                                {"Compress", "true"},
                                                {"Jitter", "+7e+06ns"},
                                                {"WeakLinkMargin", "6"},
                                                {"LinkFeedback", "false"},
                                                {"SecondChances", "false"}};

/** Sets an attribute one way, runs, and returns what its owner then has. */
template <typename Helper>
std::string
SetAndRun(Helper helper, TypeId type, const std::string& name, Way way)
{
    const StringValue value(VALUES.at(name));
    way == Way::HELPER ? helper.SetDeviceAttribute(name, value) : void();
    way == Way::DEFAULT ? Config::SetDefault(type.GetName() + "::" + name, value) : void();
    Deployment deployment;
    deployment.sites.resize(2, Site{"", false, Point{}});
    const auto owner =
        helper.Install(CreateNodes(deployment)).Get(0)->template GetObject<Object>(type);
    way == Way::OBJECT ? owner->SetAttribute(name, value) : void();
    way == Way::PATH
        ? Config::Set("/NodeList/*/DeviceList/*/$" + type.GetName() + "/" + name, value)
        : void();
    RunUntil(1);
    std::string result = GetAttributeText(*owner, name);
    Simulator::Destroy();
    Config::Reset();
    return result;
}

TEST_F(AttributesTest, EachWayReachesEachAttribute)
{
    const TypeId csma = Mac::GetTypes().at("csma");
    StackHelper ideal;
    ideal.SetMac("ideal");
    for (const TypeId& type :
         {Radio::GetTypeId(), csma, RadioNetDevice::GetTypeId(), AodvGate::GetTypeId()})
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const std::string name = type.GetAttribute(i).name;
            for (const Way way : {Way::HELPER, Way::DEFAULT, Way::OBJECT, Way::PATH})
            {
                SCOPED_TRACE(type.GetName() + "::" + name + ", way " +
                             std::to_string(static_cast<int>(way)));
                const auto expected =
                    type.GetAttribute(i).checker->CreateValidValue(StringValue(VALUES.at(name)));
                const std::string text = expected->SerializeToString(type.GetAttribute(i).checker);
                EXPECT_EQ(SetAndRun(StackHelper(), type, name, way), text);
                if (type != csma)
                {
                    EXPECT_EQ(SetAndRun(ideal, type, name, way), text);
                }
                if (type == Radio::GetTypeId() || type == csma)
                {
                    EXPECT_EQ(SetAndRun(RadioHelper(), type, name, way), text);
                }
            }
        }
    }
}

TEST_F(AttributesTest, EveryOtherObjectTakesItsDefaults)
{
    size_t checked = 0;
    for (uint32_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0;
             type.GetGroupName() == "Orchard" && type.HasConstructor() && j < type.GetAttributeN();
             ++j)
        {
            const auto attribute = type.GetAttribute(j);
            const std::string usual = attribute.initialValue->SerializeToString(attribute.checker);
            for (const char* text : {"0.75", "12", "true", "false", "1|2|3|4"})
            {
                if (attribute.checker->GetValueTypeName() == (text[1] == '|' ? "ns3::RectangleValue"
                                                              : text[1] == '.' ? "ns3::DoubleValue"
                                                              : text[0] == '1'
                                                                  ? "ns3::UintegerValue"
                                                                  : "ns3::BooleanValue") &&
                    text != usual &&
                    Config::SetDefaultFailSafe(type.GetName() + "::" + attribute.name,
                                               StringValue(text)))
                {
                    const auto object = ObjectFactory(type.GetName()).Create();
                    EXPECT_EQ(GetAttributeText(*object, attribute.name), text) << attribute.name;
                    Config::Reset();
                    ++checked;
                }
            }
        }
    }
    EXPECT_GT(checked, 30U);
}

} // namespace

} // namespace ns3::orchard

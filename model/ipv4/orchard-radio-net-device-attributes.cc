// SPDX-License-Identifier: GPL-2.0-only

/** @file The attributes and trace sources of RadioNetDevice, some of which are its radio's. */

#include "orchard-radio-net-device.h"

#include "ns3/orchard-attributes.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/uinteger.h"

namespace ns3::orchard
{

NS_OBJECT_ENSURE_REGISTERED(RadioNetDevice);

namespace
{

/** A trace source of the device's Radio. */
class RadioTrace : public TraceSourceAccessor
{
  public:
    explicit RadioTrace(const char* name)
        : m_name(name)
    {
    }

    bool ConnectWithoutContext(ObjectBase* device, const CallbackBase& sink) const override
    {
        return static_cast<RadioNetDevice*>(device)->GetRadio().TraceConnectWithoutContext(m_name,
                                                                                           sink);
    }

    bool Connect(ObjectBase* device, std::string context, const CallbackBase& sink) const override
    {
        return static_cast<RadioNetDevice*>(device)->GetRadio().TraceConnect(m_name, context, sink);
    }

    bool DisconnectWithoutContext(ObjectBase* device, const CallbackBase& sink) const override
    {
        return static_cast<RadioNetDevice*>(device)->GetRadio().TraceDisconnectWithoutContext(
            m_name,
            sink);
    }

    bool Disconnect(ObjectBase* device,
                    std::string context,
                    const CallbackBase& sink) const override
    {
        return static_cast<RadioNetDevice*>(device)->GetRadio().TraceDisconnect(m_name,
                                                                                context,
                                                                                sink);
    }

  private:
    std::string m_name;
};

} // namespace

TypeId
RadioNetDevice::GetTypeId()
{
    using Device = RadioNetDevice;
    static TypeId tid =
        TypeId("ns3::orchard::RadioNetDevice")
            .SetParent<ShortAddressNetDevice>()
            .SetGroupName("Orchard")
            .AddAttribute("TxPower",
                          "Transmit power (dBm)",
                          DoubleValue(DEFAULT_TX_POWER_DBM),
                          MakeDoubleAccessor(&Device::SetTxPower, &Device::GetTxPower),
                          MakeDoubleChecker<double>())
            .AddAttribute(
                "Sensitivity",
                "The power at which 1% of 20-byte PSDUs are lost (dBm)",
                DoubleValue(DEFAULT_SENSITIVITY_DBM),
                MakeDoubleAccessor(&Device::SetSensitivity, &Device::GetSensitivity),
                MakeDoubleChecker<double>(compat::STOCK_SENSITIVITY_DBM, MAX_SENSITIVITY_DBM))
            .AddAttribute("Jitter",
                          "A forwarded RREQ waits a uniform random time up to this, beyond AODV's "
                          "own 0 to 10 ms",
                          TimeValue(Time()),
                          MakeTimeAccessor(&Device::m_jitter),
                          MakeTimeChecker(Time()))
            .AddAttribute(
                "WeakLinkMargin",
                "A new RREQ less than this over the sensitivity reaches AODV late, by three times "
                "Jitter at the sensitivity, so that routes form on strong links (dB)",
                DoubleValue(15),
                MakeDoubleAccessor(&Device::m_weakLinkMarginDb),
                MakeDoubleChecker<double>(0))
            .AddAttribute("QueueLimit",
                          "Packets that can wait for the MAC",
                          UintegerValue(Radio::DEFAULT_QUEUE_LIMIT),
                          MakeUintegerAccessor(&Device::SetQueueLimit, &Device::GetQueueLimit),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("LinkFeedback",
                          "Make AODV drop its routes by a neighbor that the MAC or ARP gives up on",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Device::m_linkFeedback),
                          MakeBooleanChecker())
            .AddAttribute("RoutingAid",
                          "Adapt the routing protocol to the link; without it nothing is held, "
                          "withheld or injected",
                          BooleanValue(true),
                          MakeBooleanAccessor(&Device::m_aided),
                          MakeBooleanChecker())
            .AddAttribute("Compress",
                          "Compress the IPv4 and UDP headers, and resolve addresses without ARP",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Device::m_compress),
                          MakeBooleanChecker())
            .AddTraceSource("Intervention",
                            "The routing aid did something to the routing protocol",
                            MakeTraceSourceAccessor(&Device::m_interventionTrace),
                            "ns3::orchard::RadioNetDevice::InterventionTracedCallback")
            .AddTraceSource("Rssi",
                            "A frame with a source address was decoded; its own power in whole dBm",
                            Create<RadioTrace>("Rssi"),
                            "ns3::orchard::RadioNetDevice::RssiTracedCallback")
            .AddTraceSource("Overheard",
                            "A frame was decoded, whoever it was for; no ACKs or repeated copies",
                            MakeTraceSourceAccessor(&Device::m_overheardTrace),
                            "ns3::orchard::RadioNetDevice::OverheardTracedCallback")
            .AddTraceSource("FrameSent",
                            "A frame went on the air",
                            MakeTraceSourceAccessor(&Device::m_frameSentTrace),
                            "ns3::orchard::RadioNetDevice::FrameSentTracedCallback")
            .AddTraceSource("TxEvent",
                            "A packet took a step on its way out",
                            MakeTraceSourceAccessor(&Device::m_txEventTrace),
                            "ns3::orchard::RadioNetDevice::TxEventTracedCallback")
            .AddTraceSource("Audible",
                            "A frame began to arrive at or above the sensitivity",
                            Create<RadioTrace>("Audible"),
                            "ns3::orchard::RadioNetDevice::AudibleTracedCallback")
            .AddTraceSource("Reception",
                            "An audible frame ended, or a weaker one was decoded",
                            Create<RadioTrace>("Reception"),
                            "ns3::orchard::RadioNetDevice::ReceptionTracedCallback")
            .AddTraceSource("RadioState",
                            "The radio entered a state",
                            Create<RadioTrace>("RadioState"),
                            "ns3::orchard::RadioNetDevice::RadioStateTracedCallback");
    return tid;
}

void
RadioNetDevice::Forward(const std::string& name, const AttributeValue& value, bool isDefault)
{
    if (m_newRadio) // A default, which must not overwrite one that was chosen for the Radio
    {
        if (isDefault && !ChosenDefault("ns3::orchard::RadioNetDevice::" + name))
        {
            return;
        }
        const auto other = ChosenDefault("ns3::orchard::Radio::" + name);
        NS_ABORT_MSG_IF(other && ChosenDefault("ns3::orchard::RadioNetDevice::" + name) &&
                            other->SerializeToString(nullptr) != value.SerializeToString(nullptr),
                        "Radio::" << name << " and RadioNetDevice::" << name
                                  << " disagree: set one");
    }
    m_radio->SetAttribute(name, value);
}

void
RadioNetDevice::SetTxPower(double dbm)
{
    Forward("TxPower", DoubleValue(dbm), dbm == DEFAULT_TX_POWER_DBM);
}

double
RadioNetDevice::GetTxPower() const
{
    return m_radio->GetTxPower();
}

void
RadioNetDevice::SetSensitivity(double dbm)
{
    Forward("Sensitivity", DoubleValue(dbm), dbm == DEFAULT_SENSITIVITY_DBM);
}

double
RadioNetDevice::GetSensitivity() const
{
    return m_radio->GetSensitivity();
}

void
RadioNetDevice::SetQueueLimit(uint32_t limit)
{
    Forward("QueueLimit", UintegerValue(limit), limit == Radio::DEFAULT_QUEUE_LIMIT);
}

uint32_t
RadioNetDevice::GetQueueLimit() const
{
    UintegerValue limit;
    m_radio->GetAttribute("QueueLimit", limit);
    return limit.Get();
}

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

/** @file The names under which RadioNetDevice offers what belongs to its radio and to AodvGate. */

#include "ns3/orchard-aodv-gate.h"
#include "ns3/orchard-attributes.h"
#include "ns3/orchard-radio-net-device.h"

namespace ns3::orchard
{

namespace
{

using FindOwner = Object& (*)(RadioNetDevice& device);

/** The radio's FrameSent and TxEvent, with each frame classified. */
class ClassifiedTraces : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::orchard::ClassifiedTraces")
                .SetParent<Object>()
                .SetGroupName("Orchard")
                .AddTraceSource("FrameSent",
                                "A frame went on the air",
                                MakeTraceSourceAccessor(&ClassifiedTraces::m_frameSent),
                                "ns3::orchard::RadioNetDevice::FrameSentTracedCallback")
                .AddTraceSource("TxEvent",
                                "A packet took a step on its way out",
                                MakeTraceSourceAccessor(&ClassifiedTraces::m_txEvent),
                                "ns3::orchard::RadioNetDevice::TxEventTracedCallback");
        return tid;
    }

    static Object& Of(RadioNetDevice& device)
    {
        using Self = ClassifiedTraces;
        if (!device.GetObject<Self>())
        {
            const auto made = CreateObject<Self>();
            device.AggregateObject(made);
            Radio& radio = device.GetRadio();
            Self* self = PeekPointer(made);
            radio.TraceConnectWithoutContext("FrameSent", MakeCallback(&Self::OnSent, self));
            radio.TraceConnectWithoutContext("TxEvent", MakeCallback(&Self::OnEvent, self));
        }
        return *device.GetObject<Self>();
    }

  private:
    void OnSent(Ptr<const Packet> psdu, bool retry)
    {
        m_frameSent(DissectFrame(*psdu), psdu, retry);
    }

    void OnEvent(const MacFrame& frame, TxEvent event)
    {
        m_txEvent(Classify(frame), event);
    }

    TracedCallback<const Frame&, Ptr<const Packet>, bool> m_frameSent;
    TracedCallback<const Frame&, TxEvent> m_txEvent;
};

/** A trace source of the device that is another object's. */
class ForwardedTrace : public TraceSourceAccessor
{
  public:
    ForwardedTrace(FindOwner owner, std::string name)
        : m_owner(owner),
          m_name(std::move(name))
    {
    }

    bool ConnectWithoutContext(ObjectBase* device, const CallbackBase& sink) const override
    {
        return Owner(device).TraceConnectWithoutContext(m_name, sink);
    }

    bool Connect(ObjectBase* device, std::string context, const CallbackBase& sink) const override
    {
        return Owner(device).TraceConnect(m_name, context, sink);
    }

    bool DisconnectWithoutContext(ObjectBase* device, const CallbackBase& sink) const override
    {
        return Owner(device).TraceDisconnectWithoutContext(m_name, sink);
    }

    bool Disconnect(ObjectBase* device,
                    std::string context,
                    const CallbackBase& sink) const override
    {
        return Owner(device).TraceDisconnect(m_name, context, sink);
    }

  private:
    Object& Owner(ObjectBase* device) const
    {
        return m_owner(*static_cast<RadioNetDevice*>(device));
    }

    FindOwner m_owner;
    std::string m_name;
};

/** An attribute of the device that is another object's. */
class ForwardedAttribute : public AttributeAccessor
{
  public:
    ForwardedAttribute(FindOwner owner, TypeId::AttributeInformation attribute)
        : m_owner(owner),
          m_attribute(std::move(attribute))
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto& device = *static_cast<RadioNetDevice*>(object);
        Object& owner = m_owner(device);
        // A device without its radio is under construction, and is being given its defaults. One
        // that the user left alone must not overwrite a default that was chosen for the owner.
        if (!device.GetObject<Radio>() &&
            ToAttributeText(value) == ToAttributeText(*m_attribute.originalInitialValue))
        {
            return true;
        }
        return owner.SetAttributeFailSafe(m_attribute.name, value);
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        auto& device = *static_cast<RadioNetDevice*>(const_cast<ObjectBase*>(object));
        return m_attribute.accessor->Get(&m_owner(device), value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    FindOwner m_owner;
    TypeId::AttributeInformation m_attribute;
};

} // namespace

TypeId
RadioNetDevice::AddSupersededNames(TypeId tid)
{
    const auto addAttribute = [&tid](TypeId type, FindOwner owner, const std::string& name) {
        TypeId::AttributeInformation attribute;
        type.LookupAttributeByName(name, &attribute);
        tid.AddAttribute(name,
                         "Superseded by " + type.GetName() + "::" + name,
                         *attribute.originalInitialValue,
                         Create<ForwardedAttribute>(owner, attribute),
                         attribute.checker);
        AddFormerName(type.GetName() + "::" + name, tid.GetName() + "::" + name);
    };
    const auto addTrace = [&tid](FindOwner owner, const std::string& name) {
        tid.AddTraceSource(name,
                           "Superseded by ns3::orchard::Radio::" + name,
                           Create<ForwardedTrace>(owner, name),
                           tid.GetName() + "::" + name + "TracedCallback");
    };
    const FindOwner radio = [](RadioNetDevice& device) -> Object& { return device.GetRadio(); };
    const FindOwner gate = [](RadioNetDevice& device) -> Object& { return AodvGate::Of(device); };
    for (const char* name : {"TxPower", "Sensitivity", "QueueLimit"})
    {
        addAttribute(Radio::GetTypeId(), radio, name);
    }
    for (const char* name : {"Jitter", "WeakLinkMargin", "LinkFeedback"})
    {
        addAttribute(AodvGate::GetTypeId(), gate, name);
    }
    for (const char* name : {"Rssi", "Audible", "Reception", "RadioState"})
    {
        addTrace(radio, name);
    }
    addTrace(&ClassifiedTraces::Of, "FrameSent");
    addTrace(&ClassifiedTraces::Of, "TxEvent");
    return tid;
}

RadioNetDevice::RadioNetDevice()
    : m_audibleTrace(
          [this](NodeId sender, Time duration) { m_radio->NotifyAudible(sender, duration); }),
      m_receptionTrace([this](const Reception& reception) { m_radio->NotifyReception(reception); })
{
}

Time
RadioNetDevice::GetJitter() const
{
    return GetObject<AodvGate>()->GetJitter();
}

void
RadioNetDevice::SetEnergyMeter(std::function<void(RadioState)> meter)
{
    m_radio->SetEnergyMeter(std::move(meter));
}

void
RadioNetDevice::SetEnabled(bool enabled)
{
    m_radio->SetEnabled(enabled);
}

void
RadioNetDevice::SetPowered(bool powered)
{
    m_radio->SetPowered(powered);
}

bool
RadioNetDevice::IsOn() const
{
    return m_radio->IsOn();
}

void
RadioNetDevice::Quiesce()
{
    m_radio->Quiesce();
}

size_t
RadioNetDevice::GetPending() const
{
    return m_radio->GetPending();
}

void
RadioNetDevice::NotifyFrameSent(Ptr<const Packet> psdu)
{
    m_radio->NotifyFrameSent(psdu);
}

void
RadioNetDevice::NotifyStep(TxEvent event)
{
    m_radio->NotifyStep(event);
}

void
RadioNetDevice::NotifyDone(TxEvent event)
{
    m_radio->NotifyDone(event);
}

void
RadioNetDevice::NotifyDecoded(Ptr<const Packet> psdu, double powerDbm)
{
    m_radio->NotifyDecoded(psdu, powerDbm);
}

void
RadioNetDevice::NotifyState(RadioState state)
{
    m_radio->NotifyState(state);
}

void
RadioNetDevice::SetTxPower(double dbm)
{
    m_radio->SetTxPower(dbm);
}

double
RadioNetDevice::GetTxPower() const
{
    return m_radio->GetTxPower();
}

void
RadioNetDevice::SetSensitivity(double dbm)
{
    m_radio->SetSensitivity(dbm);
}

double
RadioNetDevice::GetSensitivity() const
{
    return m_radio->GetSensitivity();
}

void
RadioNetDevice::AddLouderPeer(NodeId peer, double txPowerDbm)
{
    m_radio->AddLouderPeer(peer, txPowerDbm);
}

bool
RadioNetDevice::IsLouder(NodeId peer) const
{
    return m_radio->IsLouder(peer);
}

double
RadioNetDevice::GetWayBackDbm(NodeId peer, double rssiDbm) const
{
    return m_radio->GetWayBackDbm(peer, rssiDbm);
}

} // namespace ns3::orchard

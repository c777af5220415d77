// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * A MAC of your own: slotted ALOHA. The program runs the orchard on it, with all flags and files of
 * orchard-localization. It then checks the MAC's throughput against G exp(-G).
 */

#include "ns3/orchard-module.h"

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"

#include <cstdio>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

// [mac]
/** Sends in the next slot, whatever is on the air. Without an ACK, it tries a later one. */
class AlohaMac : public PlainMac
{
  public:
    static constexpr int64_t SLOT_US = 5200; //!< For the longest frame and its ACK

    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("AlohaMac").SetParent<PlainMac>().AddConstructor<AlohaMac>();
        return tid;
    }

    void OnQueueChanged() override
    {
        if (const auto frame = TakeFrame(true))
        {
            m_frame = frame;
            m_retries = 0;
            WaitForSlot(0);
        }
    }

  private:
    void WaitForSlot(int64_t skipped)
    {
        const int64_t slot = Simulator::Now().GetMicroSeconds() / SLOT_US + 1 + skipped;
        Simulator::Schedule(MicroSeconds(slot * SLOT_US) - Simulator::Now(), &AlohaMac::Send, this);
    }

    void Send()
    {
        Transmit(m_frame);
    }

    void OnSent(bool acknowledged) override
    {
        if (acknowledged || GetDestination() == BROADCAST)
        {
            GetRadio().NotifyDone(TxEvent::COMPLETED);
        }
        else if (++m_retries > 3)
        {
            GetRadio().NotifyDone(TxEvent::NO_ACK);
        }
        else
        {
            WaitForSlot(GetRandom().GetInteger(0, 15));
        }
    }

    Ptr<const Packet> m_frame;
    unsigned m_retries = 0;
};

// [end]

/** The frames that node 0 decodes in a slot, if fifty others of equal power offer so many. */
double
MeasureThroughput(double load)
{
    constexpr uint32_t SENDERS = 50;
    constexpr int64_t SLOTS = 6000;
    const NodeContainer nodes(1 + SENDERS);
    MobilityHelper().Install(nodes);
    RadioHelper radios;
    radios.SetMac("AlohaMac");
    radios.AddPropagationLossModel("ns3::FixedRssLossModel", "Rss", DoubleValue(-60));
    const auto ledgers = CreateObject<StatisticsHelper>();
    ledgers->Install(NetDeviceContainer(radios.Install(nodes).Get(0)));

    const auto random = CreateObject<UniformRandomVariable>();
    const Time duration = MicroSeconds(SLOTS * AlohaMac::SLOT_US);
    for (int64_t i = 0; i < std::llround(load * SLOTS); ++i)
    {
        const Ptr<Radio> radio = Radio::Of(nodes.Get(random->GetInteger(1, SENDERS)));
        Simulator::Schedule(Seconds(random->GetValue(0, duration.GetSeconds())),
                            &Radio::Send,
                            radio,
                            Radio::Request{Create<Packet>(40)});
    }
    Simulator::Run();
    const double decoded = ledgers->Collect().TotalRx()[RxOutcome::RECEIVED];
    Simulator::Destroy();
    return decoded / SLOTS;
}

} // namespace

int
main(int argc, char* argv[])
{
    Settings defaults;
    defaults.mac = AlohaMac::GetTypeId().GetName();
    defaults.hectares = 6;
    CommandLine commandLine(__FILE__);
    const int status = RunScenario(commandLine, {argv, argv + argc}, defaults);
    if (status == 0)
    {
        std::puts("\nload G  throughput  G exp(-G)");
        for (const double load : {0.25, 0.5, 1.0, 2.0, 3.0})
        {
            std::printf("%6.2f %11.3f %10.3f\n",
                        load,
                        MeasureThroughput(load),
                        load * std::exp(-load));
        }
    }
    return status;
}

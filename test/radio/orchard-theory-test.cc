// SPDX-License-Identifier: GPL-2.0-only

/** @file The radio against formulas. Each test prints the table that the manual shows. */

#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "testbed.h"

#include "ns3/orchard-plain-mac.h"
#include "ns3/orchard-radio-helper.h"

#include "ns3/double.h"
#include "ns3/lr-wpan-csmaca.h"

#include <cstdio>
#include <random>

namespace ns3::orchard
{

namespace
{

/** IEEE 802.15.4-2006, annex E.4.1.8. */
double
BitErrorRate(double sinr)
{
    double sum = 0;
    double binomial = 16;
    for (int k = 2; k <= 16; ++k)
    {
        binomial *= (17.0 - k) / k;
        sum += (k % 2 == 0 ? 1 : -1) * binomial * std::exp(20 * sinr * (1.0 / k - 1));
    }
    return sum * 8 / 15 / 16;
}

/** Four standard errors of a share. */
double
Tolerance(double share, double trials)
{
    return 4 * std::sqrt(share * (1 - share) / trials) + 1e-3;
}

/** The standard's unslotted CSMA/CA for broadcasts, on the receiver of the other MACs. */
struct PlainCsma : PlainMac
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("PlainCsma").SetParent<PlainMac>().AddConstructor<PlainCsma>();
        return tid;
    }

    void OnQueueChanged() override
    {
        if (const auto frame = TakeFrame(false))
        {
            BackOff(frame, 0);
        }
    }

    void BackOff(const Ptr<const Packet>& frame, unsigned backoffs)
    {
        const uint32_t slots =
            GetRandom().GetInteger(0, (1U << std::min(minBe + backoffs, 5U)) - 1);
        Simulator::Schedule(MicroSeconds(320 * slots + 128),
                            &PlainCsma::Assess,
                            this,
                            frame,
                            backoffs);
    }

    void Assess(const Ptr<const Packet>& frame, unsigned backoffs)
    {
        if (!WasBusy(Simulator::Now() - MicroSeconds(128)))
        {
            Transmit(frame);
        }
        else if (backoffs < maxBackoffs)
        {
            BackOff(frame, backoffs + 1);
        }
        else
        {
            GetRadio().NotifyDone(TxEvent::CCA_FAILURE);
        }
    }

    void OnSent(bool /* acknowledged */) override
    {
        GetRadio().NotifyDone(TxEvent::COMPLETED);
    }

    unsigned minBe = 0;
    unsigned maxBackoffs = 0;
};

/** Bare radios: node 0 listens, and the others send. The parameter puts them on PlainCsma. */
class TheoryTest : public SimulationTest, public testing::WithParamInterface<bool>
{
  protected:
    void Build(uint32_t senders, double rssiAmongSendersDbm, uint8_t minBe, uint8_t maxBackoffs)
    {
        Simulator::Destroy();
        Deployment deployment;
        deployment.sites.resize(senders + 1, Site{"", false, Point{}});
        m_nodes = CreateNodes(deployment);
        m_loss = CreateObject<MatrixPropagationLossModel>();
        m_loss->SetDefaultLoss(DEFAULT_TX_POWER_DBM - rssiAmongSendersDbm);
        const auto channel = CreateObject<CulledSpectrumChannel>();
        channel->AddPropagationLossModel(m_loss);
        RadioHelper helper;
        helper.SetChannel(channel);
        helper.SetMac(GetParam() ? PlainCsma::GetTypeId().GetName() : "csma");
        const NetDeviceContainer devices = helper.Install(m_nodes);
        for (uint32_t i = 1; i <= senders; ++i)
        {
            SetRssi(i, -60);
            if (const auto plain = devices.Get(i)->GetObject<PlainCsma>())
            {
                plain->minBe = minBe;
                plain->maxBackoffs = maxBackoffs;
                continue;
            }
            const auto csma =
                DynamicCast<compat::wpan::LrWpanNetDevice>(devices.Get(i))->GetCsmaCa();
            csma->SetMacMinBE(minBe);
            csma->SetMacMaxCSMABackoffs(maxBackoffs);
        }
        m_statistics = CreateObject<StatisticsHelper>();
        m_statistics->Install(devices);
    }

    void SetRssi(uint32_t sender, double dbm)
    {
        m_loss->SetLoss(m_nodes.Get(0)->GetObject<MobilityModel>(),
                        m_nodes.Get(sender)->GetObject<MobilityModel>(),
                        DEFAULT_TX_POWER_DBM - dbm);
    }

    /** A frame of so many bytes on the air, 17 of which are the PHY's and the MAC's. */
    void SendAt(double seconds, uint32_t sender, uint32_t airBytes)
    {
        At(seconds, [=, &nodes = m_nodes] {
            Radio::Of(nodes.Get(sender))->Send({Create<Packet>(airBytes - 17)});
        });
    }

    /** The share of the frames at node 0 that no other overlapped. */
    double GetUndisturbedShare() const
    {
        const RxLedger rx = m_statistics->Collect().nodes.at(1).rx;
        return 1.0 * (rx[RxOutcome::RECEIVED] - rx.captured) / rx.audible;
    }

    NodeContainer m_nodes;
    Ptr<MatrixPropagationLossModel> m_loss;
    Ptr<StatisticsHelper> m_statistics;
};

TEST_P(TheoryTest, TwoFramesFollowAnnexE)
{
    constexpr int TRIALS = 1500;

    struct Case
    {
        double ratioDb; //!< Of the first frame over the second
        int lateBytes;
        uint32_t secondBytes; //!< The first has 120
    };

    std::vector<Case> cases{{0, 10, 120},
                            {-1, 10, 120},
                            {-1, 80, 120},
                            {-2, 10, 30},
                            {-3, 40, 20},
                            {-6, 118, 50}};
    std::mt19937 random(1);
    for (int i = 0; i < 4; ++i)
    {
        cases.push_back({-0.1 * (random() % 30),
                         1 + static_cast<int>(random() % 115),
                         20 + static_cast<uint32_t>(random() % 100)});
    }
    for (const auto& [ratioDb, lateBytes, secondBytes] : cases)
    {
        Build(2, -300, 0, 4);
        SetRssi(2, -60 - ratioDb);
        for (int i = 0; i < TRIALS; ++i)
        {
            SendAt(1 + 0.02 * i, 1, 120);
            SendAt(1 + 0.02 * i + 32e-6 * lateBytes, 2, secondBytes);
        }
        RunUntil(2 + 0.02 * TRIALS);
        const int bits = 8 * std::min<int>(secondBytes, 120 - lateBytes);
        const double expected = std::pow(1 - BitErrorRate(std::pow(10, ratioDb / 10)), bits);
        const double measured =
            1.0 * m_statistics->Collect().nodes.at(1).rx[RxOutcome::RECEIVED] / TRIALS;
        std::printf("%4.1f dB, %3d bits: formula %.3f, simulated %.3f\n",
                    ratioDb,
                    bits,
                    expected,
                    measured);
        EXPECT_NEAR(measured, expected, Tolerance(expected, TRIALS));
    }
}

/** Walks through every draw that unslotted CSMA/CA can make. Times are in microseconds. */
struct Contest
{
    static constexpr int FRAME = 41 * 32;

    struct Contender
    {
        int assessed = 0; //!< When its latest assessment ends
        int backoffs = 0;
        bool drawn = false;
    };

    int maxBackoffs;
    double sent = 0; //!< Expected numbers of frames
    double overlapped = 0;

    // NOLINTNEXTLINE(misc-no-recursion): one level for each draw and each assessment
    void Walk(std::vector<Contender> open, std::vector<int> starts, double chance)
    {
        for (Contender& contender : open)
        {
            if (!std::exchange(contender.drawn, true))
            {
                const int choices = 1 << std::min(3 + contender.backoffs, 5);
                contender.assessed += 128;
                for (int slot = 0; slot < choices; ++slot, contender.assessed += 320)
                {
                    Walk(open, starts, chance / choices);
                }
                return;
            }
        }
        if (open.empty())
        {
            for (int start : starts)
            {
                sent += chance;
                overlapped +=
                    chance * (std::count_if(starts.begin(), starts.end(), [start](int other) {
                                  return std::abs(other - start) < FRAME;
                              }) > 1);
            }
            return;
        }
        const auto next =
            std::min_element(open.begin(), open.end(), [](const auto& a, const auto& b) {
                return a.assessed < b.assessed;
            });
        const bool busy =
            std::any_of(starts.begin(), starts.end(), [now = next->assessed](int start) {
                return start < now && now - 128 < start + FRAME;
            });
        if (!busy)
        {
            starts.push_back(next->assessed + 192);
        }
        next->drawn = false;
        if (!busy || ++next->backoffs > maxBackoffs)
        {
            open.erase(next);
        }
        Walk(open, starts, chance);
    }
};

TEST_P(TheoryTest, NeighborsThatStartTogetherCollideAndFailAsOftenAsCsmaCaSays)
{
    constexpr int TRIALS = 4000;
    for (const auto& [senders, maxBackoffs] : {std::pair(2, 4), {3, 1}, {4, 0}, {5, 0}})
    {
        Contest contest{maxBackoffs};
        contest.Walk(std::vector<Contest::Contender>(senders), {}, 1);
        Build(senders, -60, 3, maxBackoffs);
        for (int i = 0; i < TRIALS * senders; ++i)
        {
            const int trial = i / senders;
            SendAt(1 + 0.1 * trial, 1 + i % senders, Contest::FRAME / 32);
        }
        RunUntil(2 + 0.1 * TRIALS);
        const double collision = contest.overlapped / contest.sent;
        const double failure = std::max(0.0, 1 - contest.sent / senders);
        const double failed =
            1.0 * m_statistics->GetSent()[TxEvent::CCA_FAILURE] / (TRIALS * senders);
        std::printf(
            "%d nodes, %d backoffs: collided %.3f, simulated %.3f; failed %.3f, simulated %.3f\n",
            senders,
            maxBackoffs,
            collision,
            1 - GetUndisturbedShare(),
            failure,
            failed);
        EXPECT_NEAR(1 - GetUndisturbedShare(), collision, Tolerance(collision, TRIALS));
        EXPECT_NEAR(failed, failure, Tolerance(failure, TRIALS));
    }
}

TEST_P(TheoryTest, HiddenPoissonSendersFollowAloha)
{
    constexpr int SENDERS = 40;
    constexpr int FRAMES = 8000;
    constexpr double FRAME_S = 100 * 32e-6;
    std::mt19937 random(1);
    for (double load : {0.1, 0.5, 1.0})
    {
        Build(SENDERS, -300, 0, 4);
        double time = 1;
        for (int i = 0; i < FRAMES; ++i)
        {
            time -= std::log((random() + 1.0) / 4294967296.0) * FRAME_S / load;
            SendAt(time, 1 + random() % SENDERS, 100);
        }
        RunUntil(time + 1);
        // A sender's own frames queue, so only the others' share of the load can hit one.
        const double expected = std::exp(-2 * load * (SENDERS - 1) / SENDERS);
        std::printf("load %.1f: formula %.3f, simulated %.3f\n",
                    load,
                    expected,
                    GetUndisturbedShare());
        EXPECT_NEAR(GetUndisturbedShare(), expected, Tolerance(expected, FRAMES / 2.0));
    }
}

INSTANTIATE_TEST_SUITE_P(TheoryOfBothReceivers, TheoryTest, testing::Bool());

using PlainReceiverTest = TheoryTest;

TEST_P(PlainReceiverTest, OfFramesThatStartTogetherTheStrongerWinsInEitherOrderOrNeither)
{
    for (const auto& [marginDb, decoded] : {std::pair(20.0, 1U), {3.5, 1U}, {2.5, 0U}, {0.0, 0U}})
    {
        for (const uint32_t strong : {1, 2})
        {
            Build(2, -300, 0, 0);
            SetRssi(strong, -60 + marginDb);
            SendAt(1, 1, 30);
            SendAt(1, 2, 30);
            RunUntil(2);
            const Statistics statistics = m_statistics->Collect();
            const RxLedger rx = statistics.nodes.at(1).rx;
            EXPECT_EQ(rx[RxOutcome::RECEIVED], decoded) << marginDb;
            EXPECT_EQ(rx[RxOutcome::LOST_INTERFERENCE], 2 - decoded) << marginDb;
            ASSERT_EQ(statistics.heard.size(), decoded);
            EXPECT_TRUE(decoded == 0 || statistics.heard[0].tx == strong + 1);
        }
    }
}

TEST_P(PlainReceiverTest, ALaterFrameTakesItOverOnlyWithCapture)
{
    for (const bool capture : {false, true})
    {
        Build(2, -300, 0, 0);
        Radio::Of(m_nodes.Get(0))
            ->SetAttribute("Capture", DoubleValue(capture ? 6 : Radio::NO_CAPTURE));
        SetRssi(2, -40);
        SendAt(1, 1, 100);
        SendAt(1.001, 2, 30);
        RunUntil(2);
        const RxLedger rx = m_statistics->Collect().nodes.at(1).rx;
        EXPECT_EQ(rx[RxOutcome::RECEIVED], capture ? 1U : 0U);
        EXPECT_EQ(rx[RxOutcome::LOST_LOCKED], capture ? 0U : 1U);
        EXPECT_EQ(rx[RxOutcome::LOST_INTERFERENCE], 1U);
    }
}

TEST_P(PlainReceiverTest, OnePercentOfShortFramesAreLostAtTheSensitivity)
{
    constexpr int TRIALS = 20000;
    Build(1, -300, 0, 0);
    SetRssi(1, DEFAULT_SENSITIVITY_DBM);
    for (int i = 0; i < TRIALS; ++i)
    {
        SendAt(1 + 0.01 * i, 1, 20);
    }
    RunUntil(2 + 0.01 * TRIALS);
    const double lost = m_statistics->Collect().nodes.at(1).rx[RxOutcome::LOST_NOISE];
    EXPECT_NEAR(lost / TRIALS, 0.01, Tolerance(0.01, TRIALS));
}

INSTANTIATE_TEST_SUITE_P(Plain, PlainReceiverTest, testing::Values(true));

} // namespace

} // namespace ns3::orchard

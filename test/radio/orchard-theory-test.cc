// SPDX-License-Identifier: GPL-2.0-only

/** @file The radio against formulas. Each test prints the table that the manual shows. */

#include "../../model/channel/orchard-culled-spectrum-channel.h"
#include "testbed.h"

#include "ns3/orchard-radio-helper.h"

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

/** Bare radios: node 0 listens, and the others send. */
class TheoryTest : public SimulationTest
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
        const NetDeviceContainer devices = helper.Install(m_nodes);
        for (uint32_t i = 1; i <= senders; ++i)
        {
            const auto csma =
                DynamicCast<compat::wpan::LrWpanNetDevice>(devices.Get(i))->GetCsmaCa();
            csma->SetMacMinBE(minBe);
            csma->SetMacMaxCSMABackoffs(maxBackoffs);
            SetRssi(i, -60);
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

TEST_F(TheoryTest, TwoFramesFollowAnnexE)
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

TEST_F(TheoryTest, NeighborsThatStartTogetherCollideAndFailAsOftenAsCsmaCaSays)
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

TEST_F(TheoryTest, HiddenPoissonSendersFollowAloha)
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

} // namespace

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "../../utils/tools/fit/orchard-site-fit.h"
#include "helper/files/input-files.h"

#include <algorithm>
#include <random>

namespace ns3::orchard
{
namespace
{

/** Fits of logs that are drawn from a model with an n of 3.5, a PL0 of 75 and a sigma of 5. */
class LinkLogs : public InputFiles
{
  protected:
    struct Row
    {
        size_t tx;
        size_t rx;
        double rssiDbm;
    };

    /** Both directions of every link over -105 dBm, each receiver's strongest first. */
    std::vector<Row> Draw(size_t count, double side, unsigned seed = 1)
    {
        std::mt19937 random(seed);
        std::uniform_real_distribution<double> place(0, side);
        std::normal_distribution<double> normal;
        std::vector<Point> at;
        std::vector<Row> rows;
        std::string nodes = "id,x,y\n";
        for (size_t a = 0; a < count; ++a)
        {
            at.push_back({place(random), place(random)});
            nodes += std::to_string(a) + "," + std::to_string(at[a].x) + "," +
                     std::to_string(at[a].y) + "\n";
            for (size_t b = 0; b < a; ++b)
            {
                const double dbm = 15 - LogDistance{75, 3.5, 5}.MeanLossDb(Distance(at[a], at[b])) +
                                   5 * normal(random);
                if (dbm > -105)
                {
                    rows.push_back({a, b, dbm + 0.5 * normal(random)});
                    rows.push_back({b, a, dbm + 0.5 * normal(random)});
                }
            }
        }
        m_settings.nodes = Write("nodes", nodes);
        std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
            return std::tie(a.rx, b.rssiDbm) < std::tie(b.rx, a.rssiDbm);
        });
        return rows;
    }

    LogDistance Fit(const std::vector<Row>& rows, const std::string& header = "tx,rx,rssi\n")
    {
        std::string links = header;
        for (const auto& [tx, rx, dbm] : rows)
        {
            links += std::to_string(tx) + "," + std::to_string(rx) + "," +
                     std::to_string(std::lround(std::min(dbm, -20.0))) + "\n";
        }
        m_settings.links = Write("links", links);
        const SiteFit survey(m_settings);
        m_text = survey.Describe();
        return survey.GetFits().at(0).fit.model;
    }

    testing::AssertionResult Said(const std::string& words) const
    {
        return testing::AssertionResult(m_text.find(words) != std::string::npos) << m_text;
    }

    SiteFitSettings m_settings;
    std::string m_text;
};

TEST_F(LinkLogs, ShortTablesAreNamedAndAllowedFor)
{
    const auto all = Draw(200, 500);
    for (const size_t size : {4, 8, 16})
    {
        std::vector<Row> rows;
        for (size_t i = 0; i < all.size(); ++i)
        {
            if (i < size || all[i - size].rx != all[i].rx)
            {
                rows.push_back(all[i]);
            }
        }
        for (const char* header : {"tx,rx,rssi\n", "rx,tx,rssi\n"})
        {
            const LogDistance model = Fit(rows, header);
            EXPECT_TRUE(Said("only their " + std::to_string(size) + " strongest"));
            EXPECT_FALSE(Said("FOUND"));
            EXPECT_FALSE(Said("Warning"));
            EXPECT_NEAR(model.exponent, 3.5, 0.15);
            EXPECT_NEAR(model.referenceLossDb, 75, 1);
            EXPECT_NEAR(model.sigmaDb, 5, 0.35);
        }
    }
}

TEST_F(LinkLogs, WholeLogsAreNotTakenForShortTables)
{
    for (unsigned seed = 1; seed <= 30; ++seed)
    {
        auto rows = Draw(12 + seed, seed % 2 == 0 ? 60 : 500, seed);
        Fit(rows);
        EXPECT_FALSE(Said("short"));
        EXPECT_FALSE(Said("Warning: node"));
        const auto reversed = [](const Row& row) { return row.tx > row.rx; };
        rows.erase(std::remove_if(rows.begin(), rows.end(), reversed), rows.end());
        Fit(rows);
        EXPECT_FALSE(Said("short")) << "each pair once";
    }
}

TEST_F(LinkLogs, ARadioThatIsOffInOneDirectionIsNamedAndCorrected)
{
    const auto clean = Draw(25, 120);
    const LogDistance truth = Fit(clean);
    auto rows = clean;
    for (Row& row : rows)
    {
        row.rssiDbm += (row.rx == 3 ? -15 : row.rx == 4 ? 8 : 0) + (row.tx == 7 ? -10 : 0);
    }
    const LogDistance model = Fit(rows);
    EXPECT_TRUE(Said("node '3' reads 15 dB low, in receiving only"));
    EXPECT_TRUE(Said("node '4' reads 8 dB high, in receiving only"));
    EXPECT_TRUE(Said("node '7' is heard 10 dB low, in sending only"));
    EXPECT_FALSE(Said("FOUND"));
    EXPECT_NEAR(model.exponent, truth.exponent, 0.03);
    EXPECT_NEAR(model.sigmaDb, truth.sigmaDb, 0.05);

    rows = clean;
    for (Row& row : rows)
    {
        row.rssiDbm -= row.rx == 3 || row.tx == 3 ? 15 : 0;
    }
    Fit(rows);
    EXPECT_FALSE(Said("Warning: node")) << "a poor antenna is as poor in both directions";
    EXPECT_TRUE(Said("from '3' (-1"));
}

TEST_F(LinkLogs, EachRowMayHaveAPowerOfItsOwn)
{
    const auto rows = Draw(15, 200);
    const LogDistance truth = Fit(rows);
    std::string links = "tx,rx,rssi,tx_power\n";
    for (const auto& [tx, rx, dbm] : rows)
    {
        for (const int power : {0, 8})
        {
            links += std::to_string(tx) + "," + std::to_string(rx) + "," +
                     std::to_string(std::lround(std::min(dbm, -20.0)) - 15 + power) + "," +
                     std::to_string(power) + "\n";
        }
    }
    m_settings.links = Write("links", links);
    m_settings.txPowerDbm = 3;
    const LogDistance model = SiteFit(m_settings).GetFits().at(0).fit.model;
    EXPECT_NEAR(model.exponent, truth.exponent, 1e-9);
    EXPECT_NEAR(model.referenceLossDb, truth.referenceLossDb, 1e-9);
    EXPECT_NEAR(model.sigmaDb, truth.sigmaDb, 1e-9);
}

} // namespace
} // namespace ns3::orchard

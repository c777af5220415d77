// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-nodes-file.h"
#include "../../../utils/tools/fit/orchard-site-fit.h"
#include "input-files.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>
#include <random>

namespace ns3::orchard
{
namespace
{

using Losses = std::vector<double>;
using Links = std::vector<std::tuple<size_t, size_t, double>>;
using Texts = std::vector<std::string>;

/** Logs as people keep them. */
class Logs : public InputFiles
{
  protected:
    Losses ReadLosses(const std::string& content, const std::string& columns = "")
    {
        InputContext context(columns, m_offsetDb);
        Losses losses;
        for (const auto& sample : ReadRangeSamples(Write("s", content), 15, context).samples)
        {
            losses.push_back(sample.lossDb);
        }
        Finish(context);
        return losses;
    }

    NodeTable ReadSites(const std::string& content, const std::string& columns = "")
    {
        InputContext context(columns);
        NodeTable nodes = ReadNodes({Write("n", content)}, context);
        Finish(context);
        return nodes;
    }

    Links ReadPairs(const std::string& content, const std::string& columns = "")
    {
        NodeTable nodes = ReadSites("id,x,y\n1,0,0\n2,30,0\n3,0,40\n");
        InputContext context(columns, m_offsetDb);
        Links links;
        for (const auto& [tx, rx, rssiDbm] : ReadLog(Write("l", content), nodes, context))
        {
            links.emplace_back(tx + 1, rx + 1, rssiDbm);
        }
        Finish(context);
        std::sort(links.begin(), links.end());
        return links;
    }

    testing::AssertionResult Said(const std::string& words) const
    {
        return testing::AssertionResult(m_notes.find(words) != std::string::npos) << m_notes;
    }

    double m_offsetDb = 0;

  private:
    void Finish(const InputContext& context)
    {
        m_notes.clear();
        for (const std::string& note : context.Finish())
        {
            m_notes += note + '\n';
        }
    }

    std::string m_notes;
};

TEST_F(Logs, ATitleHoldsTheQuantityAndNoStatistic)
{
    for (const char* content : {
             "distance,rssi,Loss (%)\n10,-65,40\n20,-75,60\n",
             "distance,rssi,Packet loss\n10,-65,40\n20,-75,60\n",
             "distance,last RSSI,Free space path loss,noise_rssi\n10,-65,60,-99\n20,-75,66,-98\n",
             "distance,RSSI std,RSSI min,Median RSSI\n10,2,-70,-65\n20,3,-80,-75\n",
             "Distance test, RSSI log\nTx-Rx separation [m],measuredRSSIdBm\n10,-65\n20,-75\n",
             "distance,rssi\nm,(dBm)\n10,-65\n20,-75\n",
             "Distance in m\tMean RSSI (dBm)\n10\t-65\n20\t-75\n",
         })
    {
        EXPECT_EQ(ReadLosses(content), (Losses{80, 90})) << content;
    }
}

TEST_F(Logs, TwoSuchTitlesStopTheRunAndColumnsSettlesIt)
{
    for (const auto& item : std::vector<std::array<std::string, 3>>{
             {"d,rssi,loss\n10,-65,70\n20,-75,99\n", "'rssi' and 'loss'", "rssi=rssi"},
             {"d,rssi,loss\n10,-65,5\n20,-75,15\n", "--columns=samples.rssi=#2", "samples.rssi=#2"},
             {"d,last RSSI,loss\n10,-65,40\n20,-75,60\n", "'last RSSI' and 'loss'", "loss=none"},
             {"d,rssi,path_loss\n10,40,80\n20,30,90\n", "--columns=samples.loss=#3", "loss=#3"},
             {"d,loss,path_loss\n10,2,80\n20,3,90\n", "'loss' and 'path_loss'", "loss=path_loss"},
             {"d,signal,mean_rssi\n10,4,-65\n20,3,-75\n", "'signal' and 'mean_rssi'", "rssi=#3"},
             {"d,rssi,loss,ptx\n10,-60,80,15\n20,-70,90,15\n", "'rssi' and 'loss'", "loss=loss"},
             {"d,RSSI A,RSSI B\n10,-60,-65\n20,-70,-75\n", "'RSSI A' and 'RSSI B'", "RSSI=rssi b"},
             {"d,rssi,rssi\n10,-60,-65\n20,-70,-75\n", "--columns=samples.rssi=#3", "rssi=#3"},
             {"dist,range,rssi\n10,7,-65\n20,8,-75\n", "'dist' and 'range'", "distance=range"},
             {"Abstand;Pegel\n10;-65\n20;-75\n", "--columns", "distance=Abstand,rssi_dbm=Pegel"},
             {"d,rssi,power (mW),tx_power_mw\n10,-65,1,1\n20,-75,1,1\n",
              "the unit",
              "tx_power=none"},
         })
    {
        EXPECT_TRUE(Refuses([&] { ReadLosses(item[0]); }, item[1]));
        EXPECT_EQ(ReadLosses(item[0], item[2]), (Losses{80, 90})) << item[0];
    }
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,loss\n10,4\n20,9\n"); }, "too small for a path loss"));
}

TEST_F(Logs, AChoiceOfColumnsIsObeyedOrRefused)
{
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {"rssi", "--columns: expected MEANING=NAME"},
             {"colour=d", "--columns: 'colour' is none of"},
             {"rssi=a,rss=b", "--columns: rssi is given twice"},
             {"rssi=level", "has a column 'level'"},
             {"height=d", "--columns: no table that is read for height"},
             {"rssi=d,distance=d", "for rssi has a column 'd' that can be used"},
         })
    {
        EXPECT_TRUE(
            Refuses([&] { ReadLosses("d,rssi\n10,-65\n", refusal.first); }, refusal.second));
    }
    const std::string both = "id,E,N,lat,lon,height,z\na,5,6,1,1,2,3\nb,9,9,1,1.001,2,3\n";
    const NodeTable nodes = ReadSites(both, "x=E,y=N,z=z");
    EXPECT_EQ(nodes.sites[0].position.value().y, 6);
    EXPECT_EQ(nodes.sites[0].height, 3);
}

TEST_F(Logs, APowerOrAHeightIsReadOrPointedOut)
{
    for (const std::string title :
         {"tx_dbm", "TxPwr", "Transmission power [dBm]", "Power (dBm)", "P_tx", "Output power"})
    {
        EXPECT_EQ(ReadLosses("d,rssi," + title + "\n10,-77,3\n"), Losses{80}) << title;
    }
    for (const std::string title :
         {"power", "PA level", "tx_power_level", "Tx (mW)", "EIRP", "TX", "P_t"})
    {
        EXPECT_EQ(ReadLosses("d,rssi," + title + "\n10,-65,3\n"), Losses{80}) << title;
        EXPECT_TRUE(Said("'" + title + "' looks like a transmit power, but was not read"));
    }
    for (const std::string title :
         {"Height AGL (m)", "antennaHeightM", "Height (AGL)", "h_m", "mast height"})
    {
        EXPECT_EQ(ReadSites("id,x,y," + title + "\na,0,0,1.5\n").sites[0].height, 1.5) << title;
    }
    for (const std::string title : {"Elevation", "Tree height", "Height (m asl)", "alt", "h"})
    {
        EXPECT_EQ(ReadSites("id,x,y," + title + "\na,0,0,9\n").sites[0].height, SENSOR_HEIGHT);
        EXPECT_TRUE(Said("'" + title + "' looks like a height, but was not read"));
    }
    ReadLosses("d,rssi,rx_height\n10,-65,2\n");
    EXPECT_TRUE(Said("'rx_height' looks like a height"));
}

TEST_F(Logs, SummariesAreSkippedButNotTheirNamesakes)
{
    const std::string six = "d,rssi,note\n10,-60\n20,-70\n30,-75\n40,-80\n50,-81\n60,-85\n";
    for (const char* last :
         {"Mean,-75.2", "35,-75.2", "35,-75", "35,-75.17,Schnitt", ",-75.2", "Std. dev.,9.1"})
    {
        EXPECT_EQ(ReadLosses(six + last).size(), 6U) << last;
    }
    EXPECT_EQ(ReadLosses(six + "35,-72,average").size(), 7U);
    EXPECT_EQ(ReadLosses(six + "35,-75\n35,-75").size(), 8U);
    EXPECT_EQ(ReadLosses("stat,d,rssi\nmean,10,-65\nmean,20,-75\n").size(), 2U);
    EXPECT_EQ(ReadSites("id,x,y\na,0,0\nb,2,2\nAverage:,1,1\nMax,2,2\n").sites.size(), 2U);
    EXPECT_TRUE(Said("2 rows with a summary (first on line 4)"));
    EXPECT_EQ(ReadSites("id,x,y\nmean,0,0\nb,2,2\nMax,1,1\n").sites.size(), 3U);
}

TEST_F(Logs, AWeakReadingAmongOthersIsKept)
{
    EXPECT_EQ(ReadLosses("d,rssi\n900,-124\n1000,-128\n2000,-131\n").size(), 3U);
    EXPECT_EQ(ReadLosses("d,rssi\n90,-97\n100,-110\n").size(), 2U);
    EXPECT_EQ(ReadLosses("d,rssi\n90,-97\n100,-110\n110,-110\n").size(), 1U);
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,rssi\n10,-60\n20,-\uFF17\uFF10\n"); }, "not a number"));
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,rssi\nmiles,dBm\n1,-60\n"); }, "line 2: the unit of"));
    EXPECT_TRUE(
        Refuses([&] { ReadLosses("d (m),rssi\nft,dBm\n1,-60\n"); }, "line 2: the unit 'ft'"));
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,rssi\n1,-60\nd,rssi\nft,dBm\n9,-70\n"); },
                        "line 4: the unit 'ft'"));
    EXPECT_TRUE(Refuses([&] { ReadSites("id,lat (\u00B0N),lon (\u00B0W)\na,46,120\n"); },
                        "line 1: the unit of"));

    EXPECT_TRUE(Refuses([&] { ReadLosses("d,rssi\n\u0444\u0442,dBm\n1,-60\n"); }, "line 2: d '"));
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,rssi\n10,-3\n20,12\n"); }, "line 3: rssi '12' is out"));
    EXPECT_TRUE(
        Refuses([&] { ReadLosses("d,rssi\n10,-60\n20,-7o\n"); }, "line 3: rssi '-7o' is not"));
}

TEST_F(Logs, LinksMayComeInAnyShape)
{
    for (const char* content : {
             ",1,2,3,Remarks\n1,,-61,-62,wet\n2,-63,,\n3,,-64,\n",
             "RSSI of "
             "May\ntx/rx;3;2;1;Mean\n1;-62;-61;0;-61,5\n2;n/a;0;-63;-63\n3;0;-64;-128;\nMean;;;;\n",
             "to\\from,1,2,3\n1,-,-63,-\n2,-61,-,-64\n3,-62,-,-\n",
             "   1   2   3\n1  NA -61 -62\n2 -63  NA  NA\n3  NA -64  NA\n",
             "Sending node,Receiver address,Link "
             "RSSI\n1,2,-61\n1,3,-62\n2,1,-63\n3,2,-64\n2,2,-9\n",
             "src,dst,tx_count,rx_count,rssi\n1,2,50,49,-61\n1,3,50,7,-62\n2,1,50,9,-63\n3,2,50,8,-"
             "64\n"
             "3,1,50,0,\nTotal,,250,73,-62.5\n",
         })
    {
        EXPECT_EQ(ReadPairs(content), (Links{{1, 2, -61}, {1, 3, -62}, {2, 1, -63}, {3, 2, -64}}))
            << content;
    }
    EXPECT_TRUE(
        Refuses([&] { ReadPairs(",1,2,3\n1,,-61,-62\n4,-63,,\n"); }, "line 3: unknown id '4'"));
    EXPECT_TRUE(
        Refuses([&] { ReadPairs("src,dst,tx,rx,rssi\n1,2,50,49,-61\n"); }, "'src' and 'tx'"));
    EXPECT_TRUE(Refuses([&] { ReadPairs("tx,rx\n1,2\n1,3\n"); }, "expected a header"));
    EXPECT_TRUE(Refuses([&] { ReadPairs("1,2,-61\n1,3,-62\n"); }, "expected a header"));
}

TEST_F(Logs, WithColumnsByPositionATableNeedsNoHeader)
{
    for (const char* content : {"a,10,-65\nb,20,-75\n",
                                "a;10,0;-65,0;\nb;20,5;-75,0;late\n",
                                "12:00:01  10 -65\n12:00:02  20 -75\n",
                                "Started\n\na\t10\t-65\nb\t15\ttimeout\nc\t20\t-75\n",
                                "a,5,NaN\nb,10,-65\nc,20,-75\n",
                                "when,far,value\na,10,-65\nb,20,-75\n",
                                "Started, today, ok\nwhen;far, m;level, dBm\na;10;-65\nb;20;-75\n"})
    {
        EXPECT_EQ(ReadLosses(content, "distance=#2,rssi=#3"), (Losses{80, 90})) << content;
    }
    EXPECT_TRUE(
        Refuses([&] { ReadLosses("channel,26,15\nwhen,far,level\na,10,-65\n", "d=#2,rssi=#3"); },
                "line 2: #2 'far' is not a number"));
    EXPECT_EQ(ReadPairs("L 1 2 -61\nL 3 2 -64\n", "tx=#2,rx=#3,rssi=#4"),
              (Links{{1, 2, -61}, {3, 2, -64}}));
    EXPECT_TRUE(
        Refuses([&] { ReadLosses("1o,-65\n20,-75\n", "d=#1,rssi=#2"); }, "line 1: #1 '1o'"));
    EXPECT_TRUE(Refuses([&] { ReadLosses("10,-65\n", "d=#1,rssi=#3"); }, "expected a header"));
    const auto sites = ReadSites("s,,\na,5,6\n", "id=#1,x=#2,y=#3").sites;
    ASSERT_EQ(sites.size(), 2U);
    EXPECT_EQ(sites[1].position.value().y, 6);
    EXPECT_TRUE(
        Refuses([&] { ReadLosses("10,-65\n20,-75,5\n", "d=#1,rssi=#2"); }, "line 2: 3 cells"));
}

TEST_F(Logs, AChoiceCanHoldForOneFileOnly)
{
    const auto read = [this](const std::string& columns) {
        InputContext context(columns);
        NodeTable nodes = ReadNodes({Write("n", "id,x,y,row\n1,0,0,7\n2,30,0,9\n")}, context);
        ReadLog(Write("l", "1,2,-70,7\n"), nodes, context);
        return std::pair(nodes.sites[1].txPowerDbm, context.Finish().size());
    };
    EXPECT_EQ(read("tx=#1,rx=#2,rssi=#3,links.tx_power=#4"), std::pair(15.0, size_t{2}));
    EXPECT_EQ(read("tx=#1,rx=#2,rssi=#3,tx_power=#4"), std::pair(9.0, size_t{3})) << "a warning";
    EXPECT_TRUE(Refuses([&] { read("tx=#1,rx=#2,rssi=#3,field.x=#1"); }, "field.x"));
}

TEST_F(Logs, ANumberIsTheSameIdHoweverItIsPrinted)
{
    EXPECT_EQ(ReadPairs("tx;rx;rssi\n1.0;2,00;-61\n0x0003;2.000000e+00;-64\n"),
              (Links{{1, 2, -61}, {3, 2, -64}}));
    for (const std::string id : {"1.5", "01", "1e0", "0x"})
    {
        EXPECT_TRUE(Refuses([&] { ReadPairs("tx,rx,rssi\n" + id + ",2,-61\n"); }, "unknown id"));
    }
}

TEST_F(Logs, ReadingsThatCannotBeDbmAreRefusedUntilAnOffsetConvertsThem)
{
    const Texts readings{"-68", "-72", "-73", "-74", "-76", "-80", "-83", "-85", "-90", "-93"};
    const auto log = [&](int shift, const std::string& title = "rssi") {
        std::string text = "d," + title + "\n";
        for (const std::string& dbm : readings)
        {
            text += "40," + std::to_string(std::stoi(dbm) + shift) + "\n";
        }
        return text;
    };
    const Losses clean = ReadLosses(log(0));
    for (const int shift : {66, 73, 91, 164, 256})
    {
        m_offsetDb = 0;
        EXPECT_TRUE(Refuses([&] { ReadLosses(log(shift)); }, "--rssiOffset")) << shift;
        m_offsetDb = -shift;
        EXPECT_EQ(ReadLosses(log(shift)), clean) << shift;
        EXPECT_EQ(ReadLosses(log(shift, "RSSI (raw)")), clean);
        EXPECT_FALSE(Said("Warning"));
    }
    EXPECT_TRUE(Refuses([&] { ReadLosses("d,loss\n10,80\n"); }, "--rssiOffset has no effect"));
    m_offsetDb = -3;
    EXPECT_EQ(ReadLosses("d,rssi\n10,-62\n20,0\n30,-128\n"), Losses{80}) << "marks stay marks";
    m_offsetDb = 0;
    ReadLosses(log(45));
    EXPECT_TRUE(Said("stronger than in free space"));
    EXPECT_TRUE(Refuses([&] { ReadPairs("tx,rx,rssi\n1,2,-4\n1,3,-9\n"); }, "not in dBm"));
    EXPECT_TRUE(Refuses([&] { ReadPairs("tx,rx,lqi\n1,2,90\n"); }, "LQI is a link quality"));
}

TEST_F(Logs, DroppingMoreThanAStrayRowIsAWarning)
{
    const std::string log = "d,rssi\n10,-65\n20,-75\n30,-80\n40,127\n";
    ReadLosses(log + "Mean,-70\n");
    EXPECT_FALSE(Said("Warning"));
    for (const char* second : {"50,127", "50,", ",-90"})
    {
        ReadLosses(log + second);
        EXPECT_TRUE(Said("2 of 5 rows have no usable measurement")) << second;
    }
    ReadPairs(",1,2,3\n1,,-61,\n2,-63,,\n3,,-64,\n");
    EXPECT_FALSE(Said("Warning")) << "the empty cells of a matrix";
}

TEST_F(Logs, TwoPositionsCanStandForADistance)
{
    const auto distances = [this](const std::string& content) {
        std::vector<long> meters;
        for (const auto& sample : ReadRangeSamples(Write("s", content), 15, m_context).samples)
        {
            meters.push_back(std::lround(sample.distance));
        }
        return meters;
    };
    for (const char* content : {
             "tx_x,tx_y,rx_x,rx_y,rssi\n1,1,41,31,-70\n0,111,0,0,-80\n",
             "X1 (m);Y1 (m);X2 (m);Y2 (m);path loss\n1;1;41;31;85\n0;111;0;0;95\n",
             "lat,lon,gw_lat,gw_lon,rssi\n60,7.0009,60,7,-70\n0,0,60,7,-75\n60.001,7,60,7,-80\n",
             "distance,tx_x,tx_y,rx_x,rx_y,rssi\n50,0,0,1,1,-70\n111,0,0,1,1,-80\n",
         })
    {
        EXPECT_EQ(distances(content), (std::vector<long>{50, 111})) << content;
    }
    EXPECT_TRUE(
        Refuses([&] { distances("lat,lon,rx_lat,rx_lon,rssi\n7,60,60,7,-70\n"); }, "50 km"));
}

TEST_F(Logs, AGainThatIsNotReadGetsAWarningWithItsCost)
{
    for (const std::string title : {"antenna_gain_dbi", "Gain (dB)", "rssi_offset", "RSSIOffset"})
    {
        ReadSites("id,x,y," + title + "\na,0,0,6\n");
        EXPECT_TRUE(Said("is taken for distance")) << title;
    }
}

TEST_F(Logs, NoWayOfKeepingALogChangesItsSamples)
{
    for (unsigned seed = 1; seed <= 150; ++seed)
    {
        std::mt19937 random(seed);
        const auto pick = [&random](const Texts& texts) { return texts[random() % texts.size()]; };
        const std::string delimiter = pick({",", ";", "\t", "|"});
        std::array<size_t, 5> order{0, 1, 2, 3, 4};
        std::shuffle(order.begin() + 1, order.end(), random);
        std::string text = pick({"", "Distance and RSSI, north block\n\n"});
        const auto add = [&](const Texts& cells) {
            for (size_t column : order)
            {
                text.append(cells[column]).append(column == order.back() ? "\n" : delimiter);
            }
        };
        add({pick({"point", "Remark", ""}),
             pick({"distance", "Dist (m)", "Distance to the gateway", "linkLength_m"}),
             pick({"rssi", "Average RSSI value", "RX power [dBm]", "rssi_median_dbm"}),
             pick({"tx_power", "tx_dbm", "Transmitted power (dBm)"}),
             pick({"lost", "Loss (%)", "packet_loss", "lqi", "rssi_sd"})});
        Losses expected;
        size_t junk = 0;
        for (int row = 0; row < 20; ++row)
        {
            const double power = random() % 16;
            const double rssi = -50.0 - random() % 50;
            const std::string distance = std::to_string(6 + random() % 200);
            expected.push_back(power - rssi);
            add({"P", distance, FormatNumber(rssi), FormatNumber(power), pick({"0", "3", "17"})});
            if (random() % 4 == 0)
            {
                ++junk;
                add({"P",
                     distance,
                     pick({"",
                           "-128",
                           "-127",
                           "0",
                           "-1",
                           "127",
                           "255",
                           "-999",
                           "NaN",
                           "#N/A",
                           "--"}),
                     "0",
                     "100"});
            }
        }
        add({pick({"Average", "MEAN", "Grand total", "Std dev", "Mittelwert"}),
             "99",
             "-75",
             "7",
             "6"});
        ASSERT_EQ(ReadLosses(text), expected) << text;
        EXPECT_TRUE(Said("Read 20 rows"));
        EXPECT_TRUE(Said("1 row with a summary"));
        EXPECT_EQ(bool(Said("no reading")) || bool(Said("impossible")), junk > 0);
    }
}

} // namespace
} // namespace ns3::orchard

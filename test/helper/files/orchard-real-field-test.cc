// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-table.h"
#include "../../../helper/files/orchard-text-file.h"
#include "../../../helper/scenario/orchard-results.h"
#include "../../../helper/scenario/orchard-scenario.h"
#include "input-files.h"

#include "ns3/orchard-simulation.h"

namespace ns3::orchard
{
namespace
{

const std::string MODEL_HEADER = "format_version,mode,exponent,reference_loss_db,sigma_db,"
                                 "reference_distance_m,assumed_tx_power_dbm\n";

/** Whole runs from users' files. */
class RealField : public InputFiles
{
  protected:
    RealField()
    {
        m_settings.discoveries = 3;
        m_settings.outputDir = Path("out");
    }

    Results Run() const
    {
        const Plan plan(m_settings);
        Results results = Simulate(plan);
        WriteResults(plan, results);
        return results;
    }

    /** A column of an output file. */
    std::vector<std::string> Cells(const std::string& file, const std::string& column) const
    {
        const Table table(m_settings.outputDir + "/" + file, {"", {{column}}, {{0}}}, m_context);
        std::vector<std::string> cells;
        for (size_t row = 0; row < table.Size(); ++row)
        {
            cells.emplace_back(table.Text(row, 0));
        }
        return cells;
    }

    static std::map<std::pair<int, int>, double> Heard(const Results& results)
    {
        std::map<std::pair<int, int>, double> heard;
        for (const HeardLink& link : results.statistics.heard)
        {
            heard[{link.tx, link.rx}] = link.rssiDbm;
        }
        return heard;
    }

    Settings m_settings;
};

TEST_F(RealField, NodesHearTheMeasuredRssiWhateverTheirPowerAndDistance)
{
    m_settings.nodes = Write("n", "id,x,y,power\na,0,0,-7.5\nb,900,0,-7.5\nc,0,1,20\n");
    m_settings.links = Write("l", "tx,rx,rssi\na,b,-61\nb,c,-72\nc,b,-83\n");
    m_settings.landmarkIds = "a";
    m_settings.discoveries = 12;
    for (const char* link : {"lr-wpan", "ideal"})
    {
        m_settings.link = link;
        const decltype(Heard(
            {})) expected{{{1, 2}, -61}, {{2, 1}, -61}, {{2, 3}, -72}, {{3, 2}, -83}};
        EXPECT_EQ(Heard(Run()), expected) << link;
    }
}

TEST_F(RealField, LocatesASensorWithoutCoordinatesInDegrees)
{
    // Corners of 111.3 by 110.6 m. By the model, -57, -64 and -66 dBm are at 40, 89 and 112 m,
    // which is near a quarter of the way along the diagonal.
    m_settings.nodes =
        Write("n", "id,lat,lon\nsw,0,0\nse,0,0.001\nnw,0.001,0\nne,0.001,0.001\n=1+1,,\n");
    m_settings.links =
        Write("l", "tx,rx,rssi\nsw,=1+1,-57\nse,=1+1,-64\nnw,=1+1,-64\nne,=1+1,-66\n");
    m_settings.pathLoss = Write("m", MODEL_HEADER + "1,all,2,60,0.7,10,15\n");
    m_settings.landmarkIds = "sw,se,nw,ne";
    m_settings.cellSize = 3;
    m_settings.tuning = "off"; // Four links cannot give both a model and a position
    m_settings.discoveries = 12;
    Run();
    EXPECT_EQ(Cells("estimates.csv", "id").at(4), "=1+1");
    EXPECT_NEAR(std::stod(Cells("estimates.csv", "est_lat_deg").at(4)), 0.00025, 0.00005);
    EXPECT_NEAR(std::stod(Cells("estimates.csv", "est_lon_deg").at(4)), 0.00025, 0.00005);
    EXPECT_EQ(Cells("estimates.csv", "lat_deg").at(2), "0.001000000");
    EXPECT_EQ(Cells("estimates.csv", "lat_deg").at(4), "");
    EXPECT_EQ(Cells("estimates.csv", "error_m").at(4), "");
    EXPECT_EQ(Cells("summary.csv", "rms_m").at(0), "");
    EXPECT_NE(ReadTextFile(Path("out/estimates.geojson")).find(R"("id": "=1+1")"),
              std::string::npos);

    m_settings.nodes = Path("out/estimates.csv");
    m_settings.outputDir = Path("again");
    Run();
    EXPECT_EQ(Cells("estimates.csv", "x_m").at(4), "");
    EXPECT_EQ(Cells("estimates.csv", "lon_deg").at(1), "0.001000000");
}

TEST_F(RealField, ReplaysItsOwnOutputButNeverOverwritesIt)
{
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\n-b,40,30,\nc,40,30,\nd,9,50,\n");
    m_settings.txPower = 10;
    const auto heard = Heard(Run());
    ASSERT_EQ(heard.size(), 12U);

    m_settings.nodes = Path("out/estimates.csv");
    m_settings.links = Path("out/heard.csv");
    m_settings.field = Path("out/outline.csv");
    m_settings.txPower = 15;
    EXPECT_TRUE(Refuses([&] { Run(); }, "would overwrite the input"));
    m_settings.outputDir = Path("again");
    EXPECT_EQ(Heard(Run()), heard);
}

TEST_F(RealField, AnOutlineBoundsAGeneratedDeployment)
{
    m_settings.field =
        Write("f", "ring,x,y\n0,0,0\n0,400,0\n0,0,400\n1,50,50\n1,150,50\n1,150,150\n1,50,150\n");
    const Scenario plan(m_settings);
    EXPECT_EQ(plan.configuration.sensorCount, (8U - 1) * 7);
    for (const Site& site : plan.deployment.sites)
    {
        const Point p = site.position.value();
        EXPECT_LE(p.x + p.y, 400 + 1e-9);
        EXPECT_GE(std::max(std::fabs(p.x - 100), std::fabs(p.y - 100)), 50);
    }
}

TEST_F(RealField, AFieldOfTwoBlocksIsFilledBorderedAndWrittenBack)
{
    // Two squares of one hectare, 50 m apart.
    m_settings.field = Write("f",
                             "block,x,y\nw,0,0\nw,100,0\nw,100,100\nw,0,100\n"
                             "e,150,0\ne,250,0\ne,250,100\ne,150,100\n");
    m_settings.discoveries = 0;
    for (const char* layout : {"center", "border"})
    {
        m_settings.landmarkLayout = layout;
        const Deployment deployment = Scenario(m_settings).deployment;
        EXPECT_EQ(deployment.Sensors().size(), 14U);
        size_t eastern = 0;
        for (const Site& site : deployment.sites)
        {
            EXPECT_GE(std::fabs(site.position.value().x - 125), 25) << layout;
            eastern += site.landmark && site.position.value().x > 125;
        }
        EXPECT_EQ(eastern, 4U) << layout;
    }
    Run();
    EXPECT_EQ(Cells("outline.csv", "ring").back(), "0");
    EXPECT_EQ(ReadOutline(Path("out/outline.csv"), false, m_context).field.GetArea(), 20000);
}

TEST_F(RealField, TakesPowersFromTheLogAndSaysWhatItRead)
{
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\nb,6,8,\n");
    m_settings.links = Write("l", "tx,rx,level,tx_dbm\na,b,-61,3\nb,a,-64,0\n");
    m_settings.columns = "rssi=level";
    const Scenario plan(m_settings);
    EXPECT_EQ(plan.deployment.sites[0].txPowerDbm, 3);
    EXPECT_EQ(plan.deployment.sites[1].txPowerDbm, 0);
    EXPECT_NE(plan.inputs.notes.at(1).find("rssi from 'level'"), std::string::npos);
    m_settings.columns += ",distance=d";
    EXPECT_TRUE(Refuses([&] { Run(); }, "--columns: no table that is read for distance"));
}

TEST_F(RealField, AModelFileIsBothAssumedAndTrue)
{
    m_settings.nodes = Write("n", "id,x,y,role,height\na,0,0,landmark,2\nb,60,80,,2\n");
    m_settings.pathLoss = Write("m", MODEL_HEADER + "1,all,2,60,0.1,10,\n");
    EXPECT_EQ(Scenario(m_settings).configuration.pathLoss.below.exponent, 2);
    EXPECT_EQ(Heard(Run()).at({1, 2}), 15 - 80);
}

TEST_F(RealField, NodesLearnTheSensitivityOfALogThatLacksPairs)
{
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\nb,6,8,\nc,9,9,\n");
    const auto sensitivity = [this](const std::string& rows) {
        m_settings.links = Write("l", "tx,rx,rssi\na,b,-60\n" + rows);
        return Scenario(m_settings).configuration.sensitivityDbm;
    };
    EXPECT_EQ(sensitivity("b,c,-79\nc,b,-81\n"), -78);
    EXPECT_EQ(Heard(Run()).at({3, 2}), -81) << "the simulated radios still hear all of the log";
    EXPECT_EQ(sensitivity("b,c,-120\n"), -103);
    EXPECT_EQ(sensitivity("b,c,-80\na,c,-70\n"), -103);
}

TEST_F(RealField, TheFloorOfARegisterIsNotTakenForTheSensitivity)
{
    std::string nodes = "id,x,y,role\na,0,9,landmark\n";
    std::string links = "tx,rx,rssi\n";
    for (int i = 1; i <= 40; ++i)
    {
        nodes += std::to_string(i) + "," + std::to_string(3 * i) + ",0,\n";
        links += "a," + std::to_string(i) + "," + std::to_string(std::max(-91, -70 - i)) + "\n";
    }
    m_settings.nodes = Write("n", nodes);
    m_settings.links = Write("l", links);
    EXPECT_EQ(Scenario(m_settings).configuration.sensitivityDbm, -103);
}

TEST_F(RealField, ReportsItsYardsticks)
{
    // In the middle of four landmarks at distance r, the bound on the RMS error is r times the
    // relative error of one range. DV-Hop is exact there by symmetry.
    m_settings.nodes = Write("n", "id,x,y\na,0,0\nb,60,0\nc,0,60\nd,60,60\ns,30,30\n");
    m_settings.landmarkIds = "a,b,c,d";
    m_settings.exponentOffset = 0.5;
    Run();
    const double bound = std::hypot(30, 30) * M_LN10 * 4.14 / (10 * (2.91 + 0.5));
    EXPECT_NEAR(std::stod(Cells("summary.csv", "crlb_drms2_m").at(0)), 2 * bound, 1e-3);
    EXPECT_EQ(Cells("summary.csv", "centralized_drms2_m").at(0), "");

    m_settings.yardsticks = true;
    Run();
    EXPECT_EQ(Cells("summary.csv", "dv_hop_drms2_m").at(0), "0.0000");
    EXPECT_LT(std::stod(Cells("summary.csv", "centralized_drms2_m").at(0)), 2 * 3 * bound);
}

TEST_F(RealField, RefusesFlagsThatContradictTheFiles)
{
    m_settings.links = Write("l", "tx,rx,rssi\na,b,-61\n");
    EXPECT_TRUE(Refuses([&] { Run(); }, "--links needs --nodes"));
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\nb,6,8,\n");
    m_settings.pathLoss = Write("m", MODEL_HEADER + "1,all,2,60,4,10,0\n");
    EXPECT_TRUE(Refuses([&] { Run(); }, "--txPower must be 0"));
    m_settings.lossOffset = 3;
    EXPECT_TRUE(Refuses([&] { Run(); }, "--lossOffset needs a modeled channel"));
}

TEST_F(RealField, APlantingThatWouldHaveNoEffectIsNamed)
{
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\nb,6,8,\n");
    m_settings.field = Write("f", "x,y,row_bearing\n0,0,45\n50,0\n0,50\n");
    const auto says = [this](const std::string& text) {
        const auto notes = Scenario(m_settings).inputs.notes;
        return std::any_of(notes.begin(), notes.end(), [&text](const std::string& note) {
            return note.find(text) != note.npos;
        });
    };
    EXPECT_TRUE(says("gives no strength for 1 of its rows"));
    m_settings.rowStrength = 0.3;
    EXPECT_EQ(Scenario(m_settings).inputs.outline.planting.blocks.at(0).rowBearingDeg, 45);
    EXPECT_FALSE(says("gives no strength"));
    m_settings.rowStrength = 0;
    m_settings.links = Write("l", "tx,rx,rssi\na,b,-61\n");
    m_settings.field = Write("f", "x,y,exponent_offset\n0,0,1\n50,0\n0,50\n");
    EXPECT_TRUE(says("only the shapes and the row bearings"));
}

TEST_F(RealField, LandmarksMayStandBesideTheField)
{
    m_settings.field = Write("f", "x,y\n0,0\n80,0\n80,80\n0,80\n");
    const std::string nodes =
        "id,x,y,role\ns,20,30,\na,-30,-40,landmark\nb,95,0,landmark\nc,40,99,landmark\n";
    m_settings.nodes = Write("n", nodes);
    m_settings.pathLoss = Write("m", MODEL_HEADER + "1,all,3,70,0.5,10,\n");
    EXPECT_EQ(Scenario(m_settings).inputs.notes.back(),
              "Outside the outline: 3 landmarks, by up to 50 m.");
    const Results results = Run();
    EXPECT_EQ(results.estimates[1].position.y, -40);
    EXPECT_LT(Distance(results.estimates[0].position, {20, 30}), 8);
    m_settings.nodes = Write("n", nodes + "d,40,980,landmark\n");
    EXPECT_TRUE(Refuses([&] { Run(); }, "line 6: the landmark 'd' is 900.0 m outside"));
}

TEST_F(RealField, AnOffsetConvertsTheLogAndNeedsOne)
{
    m_settings.nodes = Write("n", "id,x,y,role\na,0,0,landmark\ns,40,30,\n");
    m_settings.rssiOffset = -73;
    EXPECT_TRUE(Refuses([&] { Run(); }, "--rssiOffset needs --links"));
    m_settings.links = Write("l", "tx,rx,rssi\na,s,3\n");
    EXPECT_EQ(Run().statistics.heard.at(0).rssiDbm, -70);
}

TEST_F(RealField, ALogOfShortTablesIsNamed)
{
    // Each node lists both its neighbors by number, and has room for only one node more.
    std::string nodes = "id,x,y\n";
    std::string links = "tx,rx,rssi\n";
    for (int i = 0; i < 12; ++i)
    {
        nodes += std::to_string(i) + "," + std::to_string(i % 4 * 30) + "," +
                 std::to_string(i / 4 * 30) + "\n";
        for (const auto& [step, rssi] : {std::pair{1, "-70"}, {11, "-70"}, {2, "-80"}})
        {
            links += std::to_string((i + step) % 12) + "," + std::to_string(i) + "," + rssi + "\n";
        }
    }
    m_settings.nodes = Write("n", nodes);
    m_settings.links = Write("l", links);
    m_settings.landmarkIds = "0,3,9";
    const Inputs inputs = Inputs::Read(m_settings);
    EXPECT_TRUE(inputs.shortTables);
    EXPECT_NE(inputs.notes.back().find("12 of 12 nodes list only their 3"), std::string::npos);
    EXPECT_EQ(inputs.GetLoggedSensitivityDbm(-103), -103);
}

TEST_F(RealField, AScriptThatWritesAfterSimulatingKeepsItsOwnTracesOnly)
{
    m_settings.hectares = 0.5;
    m_settings.discoveries = 0;
    for (const bool pcap : {true, false})
    {
        m_settings.pcap = pcap;
        Run();
        EXPECT_EQ(std::filesystem::exists(Path("out/frames.pcap")), pcap);
    }
}

TEST_F(RealField, AScriptsTraceNeverReplacesAUsersFile)
{
    m_settings.pcap = true;
    std::filesystem::create_directory(Path("out"));
    Write("out/frames.pcap", "mine");
    EXPECT_THROW(Run(), std::invalid_argument);
    EXPECT_EQ(std::filesystem::file_size(Path("out/frames.pcap")), 4U);
}

TEST_F(RealField, WarnsOfLandmarksInALine)
{
    m_settings.landmarkIds = "a,b,c";
    const auto warns = [this](const std::string& rows) {
        m_settings.nodes = Write("n", "id,x,y\n" + rows);
        return Scenario(m_settings).inputs.notes.back().find("stand in a line") !=
               std::string::npos;
    };
    const std::string sensors = "s,0,200\nt,200,0\n";
    EXPECT_TRUE(warns(sensors + "a,0,80\nb,70,80\nc,200,80\n"));
    EXPECT_TRUE(warns(sensors + "a,100,108\nb,0,0\nc,200,200\n"));
    EXPECT_FALSE(warns(sensors + "a,100,160\nb,0,0\nc,200,200\n"));
    EXPECT_FALSE(warns("s,30,0\na,0,0\nb,70,0\nc,200,0\n")) << "all nodes in one row";
}

} // namespace
} // namespace ns3::orchard

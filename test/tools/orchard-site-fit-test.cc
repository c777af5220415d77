// SPDX-License-Identifier: GPL-2.0-only

#include "../../utils/tools/fit/orchard-site-fit.h"
#include "helper/files/input-files.h"

namespace ns3::orchard
{
namespace
{

using SurveyTest = InputFiles;

/** Written by the first release. It must stay readable, so never edit it. */
constexpr const char* VERSION_1 =
    "format_version,mode,exponent,reference_loss_db,sigma_db,reference_distance_m,"
    "assumed_tx_power_dbm,r_squared,exponent_low95,exponent_high95,reference_loss_low95_db,"
    "reference_loss_high95_db,samples\n"
    "1,all,2.9762,78.9358,6.3015,10.0000,15.00,0.5796,2.7072,3.2452,76.4267,81.4448,547\n"
    "1,below,3.2953,77.4184,5.2080,10.0000,15.00,0.6954,3.0241,3.5665,74.9843,79.8524,373\n"
    "1,above,3.0125,71.7220,4.3264,10.0000,15.00,0.7534,2.7141,3.3109,68.1872,75.2568,174\n";

TEST_F(SurveyTest, OpensAVersion1File)
{
    const auto stored = ReadPathLoss(Write("model.csv", VERSION_1), m_context);
    EXPECT_EQ(stored.pathLoss.below.exponent, 3.2953);
    EXPECT_EQ(stored.pathLoss.below.referenceLossDb, 77.4184);
    EXPECT_EQ(stored.pathLoss.above.sigmaDb, 4.3264);
    EXPECT_EQ(stored.pathLoss.above.referenceDistance, 10);
    EXPECT_EQ(stored.assumedTxPowerDbm, 15);
}

TEST_F(SurveyTest, AModelWithoutAModeIsForAllLinks)
{
    const std::string file = "format_version,exponent,reference_loss_db,sigma_db,reference_"
                             "distance_m\n1,3.2,78,4.5,10\n";
    const PathLoss model = ReadPathLoss(Write("m", file), m_context).pathLoss;
    EXPECT_EQ(model.below.exponent, 3.2);
    EXPECT_EQ(model.above.exponent, 3.2);
    EXPECT_TRUE(Refuses([&] { ReadPathLoss(Write("m", file + "1,3,70,4,10\n"), m_context); },
                        "line 3: a second model needs a mode"));
}

TEST_F(SurveyTest, RefusesABadModelFile)
{
    const std::string header =
        "format_version,mode,exponent,reference_loss_db,sigma_db,reference_distance_m\n";
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {"format_version,slope\n2,3\n", "line 2: format version '2' is unknown"},
             {header + "1,below,3,75,5,10\n", "no row has the mode 'above'"},
             {header + "1,all,3,75,5,10\n1,all,3,75,5,10\n", "line 3: the mode 'all' is repeated"},
             {header + "1,all,3,75,0,10\n", "line 2: sigma_db '0' is out of the range"},
         })
    {
        EXPECT_TRUE(
            Refuses([&] { ReadPathLoss(Write("m", refusal.first), m_context); }, refusal.second));
    }
}

TEST_F(SurveyTest, TakesEachSamplesOwnTransmitPower)
{
    // Losses of 40, 60 and 80 dB.
    SiteFitSettings settings;
    settings.samples = Write("s", "distance,rssi,tx_power_dbm\n1,-40,0\n10,-50,10\n100,-85,-5\n");
    const LogDistance model = SiteFit(settings).GetFits().at(0).fit.model;
    EXPECT_NEAR(model.exponent, 2, 1e-9);
    EXPECT_NEAR(model.referenceLossDb, 60, 1e-9);
}

TEST_F(SurveyTest, CountsAPairOnceHoweverOftenItWasMeasured)
{
    // Losses of 40, 60 and 80 dB at 1, 10 and 100 m; the last scatters by 3 dB either way.
    SiteFitSettings settings{
        Write("nodes", "id,x,y,power\na,0,0,\nb,1,0,\nc,10,0,\nd,100,0,10\ne,,,\nf,0,0,\n"),
        Write("links", "tx,rx,rssi\na,b,-40\na,c,-60\na,d,-83\nd,a,-67\na,e,-50\na,f,-9\n")};
    settings.txPowerDbm = 0;
    const SiteFit survey(settings);
    EXPECT_EQ(survey.GetFits().at(0).fit.samples, 3U);
    EXPECT_NE(survey.Describe().find("unknown or zero distance: 2."), std::string::npos);

    survey.Save(Path("new/model.csv"));
    const auto stored = ReadPathLoss(Path("new/model.csv"), m_context);
    EXPECT_NEAR(stored.pathLoss.above.exponent, 2, 1e-4);
    EXPECT_NEAR(stored.pathLoss.below.referenceLossDb, 60, 1e-4);
    EXPECT_NEAR(stored.pathLoss.below.sigmaDb, std::sqrt(9.0 / 3), 1e-4);
    EXPECT_EQ(stored.assumedTxPowerDbm, 0);
}

TEST_F(SurveyTest, FitsEachModeThatHasSamplesEnough)
{
    std::string nodes = "id,x,y,height\nlow,0,0,2\nhigh,0,0,4\n";
    std::string links = "tx,rx,rssi\n";
    for (int d = 1; d <= 30; ++d)
    {
        const std::string id = std::to_string(d);
        nodes.append(id).append(",").append(id).append(",0,2\n");
        links += "low," + id + "," + std::to_string(-30 - 40 * std::log10(d)) + "\n";
        links += "high," + id + "," + std::to_string(-30 - 20 * std::log10(d)) + "\n";
    }
    SiteFit({Write("nodes", nodes), Write("links", links)}).Save(Path("model.csv"));
    const PathLoss model = ReadPathLoss(Path("model.csv"), m_context).pathLoss;
    EXPECT_NEAR(model.below.exponent, 4, 1e-4);
    EXPECT_NEAR(model.above.exponent, 2, 1e-4);
}

TEST_F(SurveyTest, FitsATableOfDistanceAndLossOrRssi)
{
    SiteFitSettings settings;
    settings.referenceDistance = 1;
    for (const char* table : {"Distance (m);Path loss (dB)\n1;40\n10;70\n100;100\n",
                              "d,RSSI\n1,-25\n10,-55\n100,-85\n"})
    {
        settings.samples = Write("samples.csv", table);
        const LogDistance model = SiteFit(settings).GetFits().at(0).fit.model;
        EXPECT_NEAR(model.exponent, 3, 1e-9);
        EXPECT_NEAR(model.referenceLossDb, 40, 1e-9);
    }
    EXPECT_TRUE(Refuses([&] { SiteFit(settings).Save(settings.samples); }, "overwrite the input"));
    settings.sensitivityDbm = -80;
    EXPECT_TRUE(Refuses([&] { SiteFit{settings}; }, "samples.csv: a fit needs 3 samples"));
    settings.samples = Write("samples.csv", "d,loss\n1,90\n10,70\n100,50\n");
    EXPECT_TRUE(Refuses([&] { SiteFit{settings}; }, "n = -2.00"));
    EXPECT_TRUE(Refuses([] { SiteFit{SiteFitSettings{}}; }, "give --nodes with --links"));
}

TEST_F(SurveyTest, WarnsOfAFitThatIsTooPoorToUse)
{
    const auto describe = [this](int rows, double exponent, double scatterDb) {
        std::string table = "distance,loss\n";
        for (int row = 0; row < rows; ++row)
        {
            const double decades = 3.0 * row / rows;
            const double loss = 50 + 10 * exponent * decades + (row % 2 ? scatterDb : -scatterDb);
            table += std::to_string(std::pow(10, decades)) + "," + std::to_string(loss) + "\n";
        }
        SiteFitSettings settings;
        settings.samples = Write("s", table);
        return SiteFit(settings).Describe();
    };
    EXPECT_EQ(describe(100, 3, 5).find("Warning"), std::string::npos);
    EXPECT_NE(describe(4, 3, 5).find("too poor to use: n is uncertain"), std::string::npos);
    EXPECT_NE(describe(999, 1.1, 20).find("distance explains only"), std::string::npos);
    EXPECT_NE(describe(999, 2, 10).find("within a factor of 3.2"), std::string::npos);
    EXPECT_NE(describe(100, 0.5, 1).find("an n from 1 to 7"), std::string::npos);
}

} // namespace
} // namespace ns3::orchard

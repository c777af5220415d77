// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-nodes-file.h"
#include "../../../helper/files/orchard-outline-file.h"
#include "input-files.h"

#include "ns3/orchard-simulation.h"

namespace ns3::orchard
{
namespace
{

/** A thousandth of a degree at the equator of WGS 84, in meters. */
constexpr double EAST = 111.3195;
constexpr double NORTH = 110.5743;

const std::string POLYGON = R"({"type": "Polygon", "coordinates": [
    [[0, 0], [0.004, 0], [0.004, 0.002, 17], [0, 0.002], [0, 0]],
    [[0.001, 0.0005], [0.002, 0.0005], [0.002, 0.0015], [0.001, 0.0015], [0.001, 0.0005]]]})";

class DeploymentFilesTest : public InputFiles
{
  protected:
    Deployment Read(const std::string& nodes, const std::string& field = "")
    {
        m_files.nodes = Write("nodes.csv", nodes);
        m_files.field = field.empty() ? "" : Write("field", field);
        return ToDeployment(ReadNodes(m_files, m_context), m_files);
    }

    DeploymentFiles m_files;
};

TEST_F(DeploymentFilesTest, FillsInWhatTheFileLeavesOut)
{
    m_files.sensorTxPowerDbm = 3;
    const auto deployment = Read("MAC,X,Y,Role,Height (ft),Tx power (dBm)\n"
                                 "aa:01,-5,2,Anchor\naa:02,15,12,,10,-7\n007,15,12,sensor\n");
    const auto& sites = deployment.sites;
    EXPECT_EQ(deployment.Landmarks(), std::vector<size_t>{0});
    EXPECT_EQ(sites[0].height, LANDMARK_HEIGHT);
    EXPECT_EQ(sites[0].txPowerDbm, 15);
    EXPECT_DOUBLE_EQ(sites[1].height, 3.048);
    EXPECT_EQ(sites[1].txPowerDbm, -7);
    EXPECT_EQ(sites[2].id, "007");
    EXPECT_EQ(sites[2].txPowerDbm, 3);
    EXPECT_EQ(deployment.field.GetBounds().min.x, -5);
    EXPECT_EQ(deployment.field.GetArea(), 200);
    EXPECT_FALSE(deployment.frame);
}

TEST_F(DeploymentFilesTest, LandmarkIdsReplaceTheRoles)
{
    const std::string nodes = "id,x,y,role\na,0,0,landmark\nb,5,5,pump\n\"c,d\",9,1,\n";
    m_files.landmarkIds = "b, \"c,d\"";
    EXPECT_EQ(Read(nodes).Landmarks(), (std::vector<size_t>{1, 2}));
    m_files.landmarkIds = "b,z";
    EXPECT_TRUE(Refuses([&] { Read(nodes); }, "--landmarkIds: the id 'z' is not in"));
    m_files.landmarkIds = "b,b";
    EXPECT_TRUE(Refuses([&] { Read(nodes); }, "'b' is repeated"));
}

TEST_F(DeploymentFilesTest, ProjectsDegreesAcrossThe180thMeridian)
{
    const auto deployment =
        Read("id,Latitude,Longitude,role\na,0.001,-179.999,landmark\nb,0,179.999,\n");
    EXPECT_NEAR(deployment.sites[0].position.value().x, 2 * EAST, 1e-3);
    EXPECT_NEAR(deployment.sites[0].position.value().y, NORTH, 1e-3);
    EXPECT_NEAR(deployment.field.GetArea(), 2 * EAST * NORTH, 0.1);
}

TEST_F(DeploymentFilesTest, GivesAnAreaToNodesInOneRowOrAtOneSpot)
{
    const Bounds row = Read("id,x,y,role\na,0,7,landmark\nb,100,7,\n").field.GetBounds();
    EXPECT_EQ(row.Width(), 100);
    EXPECT_EQ(row.min.y, 6);
    EXPECT_EQ(row.max.y, 8);
    EXPECT_EQ(Read("id,x,y,role\na,3,3,landmark\nb,3,3,\n").field.GetArea(), 1);
}

TEST_F(DeploymentFilesTest, SensorsWithoutCoordinatesNeedAnAreaToBeIn)
{
    m_files.positionsOptional = true;
    EXPECT_FALSE(Read("id,x,y,role\na,0,0,landmark\nb,9,9,landmark\nc,,,\n").sites[2].position);
    const std::string collinear = "id,x,y,role\na,0,0,landmark\nb,9,0,landmark\nc,,,\n";
    EXPECT_TRUE(Refuses([&] { Read(collinear); }, "--field"));
    EXPECT_EQ(Read(collinear, "x,y\n0,0\n9,0\n0,8\n").field.GetArea(), 36);
}

TEST_F(DeploymentFilesTest, RefusesNodesThatCannotBeSimulated)
{
    const std::string start = "id,x,y,role\na,0,0,landmark\n";
    std::string crowd = start;
    for (size_t i = 0; i < MAX_NODES; ++i)
    {
        crowd += std::to_string(i) + ",1,1\n";
    }
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {start + "a,1,1\n", "nodes.csv, line 3: the id 'a' is repeated from line 2"},
             {start + ",1,1\n", "line 3: the id is empty"},
             {start + "b,1,\n", "line 3: y is empty"},
             {start + "b,,\n", "line 3: the sensor 'b' has no coordinates"},
             {start + "b,,,landmark\n", "line 3: the landmark 'b' has no coordinates"},
             {start + "b,1,1,landmrak\n", "line 3: the role 'landmrak'"},
             {start + "b,30000,25000\n", "spans 75000 ha, and the limit is 10000 ha"},
             {start + "b,0.001,0.002\n", "if they are degrees"},
             {start + "b,1,600000\nc,1,1\n", "line 3: 'b' is 600 km from the other nodes"},
             {start + "b,1,40000\nc,1,-40000\n", "span 80 km"},
             {"id,x,y,Z\na,0,0,41.7\n", "line 2: Z '41.7' is out of the range 0 to 10; name"},
             {start, "no sensor"},
             {crowd, "line 20002: more than the limit of 20000 nodes"},
             {"id,x,y\na,0,0\nb,1,1\n", "nodes.csv: no landmark"},
             {"id,lat,lon\na,91,0\n", "line 2: lat '91' is out of the range -90 to 90"},
         })
    {
        EXPECT_TRUE(Refuses([&] { Read(refusal.first); }, refusal.second));
    }
}

TEST_F(DeploymentFilesTest, ReadsAnOutlineWithAHoleInEveryForm)
{
    const std::string feature = R"({"type": "Feature", "geometry": )" + POLYGON + "}";
    for (const std::string& content :
         {POLYGON,
          feature,
          R"({"type": "FeatureCollection", "features": [{"geometry": null}, )" + feature + "]}",
          std::string("ring,lon,lat\n0,0,0\n0,0,0.002\n0,0.004,0.002\n0,0.004,0\n"
                      "pond,0.001,0.0005\npond,0.003,0.0005\npond,0.001,0.0015\n")})
    {
        const Outline outline = ReadOutline(Write("field", content), false, m_context);
        EXPECT_TRUE(outline.frame);
        EXPECT_NEAR(outline.field.GetArea(), 7 * EAST * NORTH, 0.5) << content;
    }
}

TEST_F(DeploymentFilesTest, ReadsAFieldOfSeveralBlocks)
{
    const std::string east = "[[[0.005, 0], [0.006, 0], [0.006, -0.002], [0.005, -0.002]]]";
    const std::string west =
        POLYGON.substr(POLYGON.find('['), POLYGON.rfind(']') - POLYGON.find('[') + 1);
    const std::vector<std::string> contents{
        R"({"type": "MultiPolygon", "coordinates": [)" + west + "," + east + "]}",
        R"({"features": [{"geometry": )" + POLYGON +
            R"(}, {"geometry": {"type": "Polygon", "coordinates": )" + east + "}}]}",
        "block,ring,lon,lat\nw,0,0,0\nw,0,0,0.002\nw,0,0.004,0.002\nw,0,0.004,0\n"
        "w,1,0.001,0.0005\nw,1,0.003,0.0005\nw,1,0.001,0.0015\n"
        "e,0,0.005,0\ne,0,0.007,0\ne,0,0.005,-0.002\n"};
    for (const std::string& content : contents)
    {
        const Field field = ReadOutline(Write("field", content), false, m_context).field;
        EXPECT_EQ(field.GetBlocks().size(), 2U) << content;
        EXPECT_NEAR(field.GetArea(), 9 * EAST * NORTH, 0.5) << content;
        EXPECT_NEAR(field.GetBounds().min.y, 0, 0.01) << "meters count from the south of both";
    }
}

TEST_F(DeploymentFilesTest, SaysHowToBringNodesAndOutlineIntoOneSystem)
{
    const std::string nodes = "id,easting,northing,role\na,296040,5453470,landmark\n";
    EXPECT_TRUE(Refuses([&] { Read(nodes, "lon,lat\n-119.8,49.2\n-119.79,49.2\n-119.8,49.21\n"); },
                        "the outline is in degrees, but the positions in"));
    EXPECT_TRUE(Refuses([&] { Read("id,lat,lon\na,-33.1,-68.5\n", "E,x,y\n,0,0\n,9,0\n,0,9\n"); },
                        "give both files in one system"));
}

TEST_F(DeploymentFilesTest, SaysWhatToDoWithAForeignFormat)
{
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {"\uFEFF<?xml version=\"1.0\"?>\n<kml>", "The orchard command converts a GIS file"},
             {std::string("\0\0\x27\x0A\0\0", 6), "The orchard command converts a GIS file"},
             {std::string("SQLite format 3\0", 16), "The orchard command converts a GIS file"},
             {"\x1F\x8B\x08", "unpack an archive"},
             {"\xFD\x37zXZ", "unpack an archive"},
         })
    {
        EXPECT_TRUE(Refuses([&] { ReadOutline(Write("field", refusal.first), false, m_context); },
                            refusal.second));
    }
    EXPECT_TRUE(
        Refuses([&] { Read(R"({"type": "FeatureCollection"})"); }, "JSON, and not a table"));
}

TEST_F(DeploymentFilesTest, RefusesABadOutline)
{
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {"x,y\n0,0\n9,9\n9,0\n0,9\n", "field: the outline is not a simple polygon"},
             {"x,y\n0,0\n9,9\n", "not a simple polygon"},
             {"{\n\"type\": ,}", "field, line 2: not valid JSON"},
             {R"({"type": "Point", "coordinates": [0, 0]})", "expected one polygon, found 0"},
             {R"({"type": "MultiPolygon", "coordinates": [[], []]})", "without vertices"},
             {"x,y\n0,0\n20000,0\n0,20000\n", "spans 20000 ha"},
             {"block,x,y\na,0,0\na,9,0\na,0,9\nA,9,9\n", "field, line 5: in block 2"},
             {"block,x,y\na,0,0\na,9,0\na,0,9\nb,900,900\nb,909,900\nb,900,909\n", "far apart"},
             {R"({"type": "Polygon", "coordinates": [[]]})", "without vertices"},
             {R"({"type": "Polygon", "coordinates": [[[0, 0], [0, 95]]]})", "vertex 2 of ring 1"},
             {R"({"crs": {"properties": {"name": "EPSG:3857"}}})", "export it as WGS 84"},
             {"{\"a\": " + std::string(100000, '['), "nesting"},
         })
    {
        EXPECT_TRUE(Refuses([&] { ReadOutline(Write("field", refusal.first), false, m_context); },
                            refusal.second));
    }
}

TEST_F(DeploymentFilesTest, NodesMustAgreeWithTheOutline)
{
    const std::string nodes = "id,lat,lon,role\na,0.002,0.002,landmark\nb,0.001,0.003,\n";
    EXPECT_NEAR(Read(nodes, POLYGON).sites[1].position.value().x, 3 * EAST, 1e-3);
    EXPECT_TRUE(Refuses([&] { Read(nodes + "c,0.001,0.0011,\n", POLYGON); },
                        "line 4: the sensor 'c' is 11.1 m outside the outline"));
    EXPECT_TRUE(Refuses([&] { Read(nodes, "x,y\n0,0\n9,0\n0,9\n"); }, "the outline is in meters"));
    EXPECT_TRUE(Refuses([&] { Read("id,x,y\na,0,0\n", POLYGON); }, "if they are degrees"));
}

TEST_F(DeploymentFilesTest, ReadsLinksBetweenTheNodes)
{
    NodeTable nodes;
    nodes.sites = Read("id,x,y,role\naa:0b,0,0,landmark\nb,5,5\n").sites;
    const auto read = [&](const std::string& rows) {
        return ReadLog(Write("links.csv", "Receiver,Sender,RSSI (dBm),frames\n" + rows),
                       nodes,
                       m_context);
    };
    const auto links = read("b,AA-0B,-71.5,3\naa:0b,b,-80 dBm,1\n");
    ASSERT_EQ(links.size(), 2U);
    EXPECT_EQ(std::tuple(links[0].tx, links[0].rx, links[0].rssiDbm), std::tuple(0U, 1U, -71.5));
    EXPECT_EQ(std::tuple(links[1].tx, links[1].rx, links[1].rssiDbm), std::tuple(1U, 0U, -80.0));
    EXPECT_TRUE(Refuses([&] { read("b,c,-70\n"); }, "links.csv, line 2: unknown id 'c'"));
    EXPECT_TRUE(Refuses([&] { read("b,b,-70\n"); }, "line 2: no RSSI to read"));
    EXPECT_TRUE(Refuses([&] { read("b,aa:0b,70\n"); }, "not positive"));
}

TEST_F(DeploymentFilesTest, RefusesLinksThatWouldBeMisread)
{
    m_files.positionsOptional = true;
    NodeTable nodes;
    nodes.sites = Read("id,x,y,z,role\na,0,0,2,landmark\nb,50,50\nc,0,0\nd,,\n").sites;
    EXPECT_EQ(nodes.sites[0].height, 2);
    const auto read = [&](const std::string& rows) {
        return ReadLog(Write("links.csv", "tx,rx,rssi,tx_power_dbm\n" + rows), nodes, m_context);
    };
    EXPECT_EQ(read("a,c,0,15\nb,d,0\n").size(), 2U); // Nodes at one spot saturate each other
    EXPECT_TRUE(Refuses([&] { read("a,b,0\n"); }, "line 2: no RSSI to read"));
    EXPECT_EQ(read("d,a,-70\na,d,0\nb,d,-20\n").size(), 2U);
    EXPECT_EQ(read("a,b,-70\na,c,0\nb,d,0\n").size(), 2U); // Nothing else is nearly so strong
    EXPECT_TRUE(Refuses([&] { read("a,b,-70,0\n"); }, "line 2: sent at 0 dBm, but 'a' has 15"));
}

TEST(GeoJsonOfAMap, PutsLongitudeFirstAndKeepsIdsText)
{
    const Deployment deployment{Field(),
                                {{"7", true, Point{3, 4}}, {"\"é\\", false, {}}},
                                LocalFrame{}};
    EXPECT_EQ(
        GatewayMap().ToGeoJson(deployment, {{{0, 0}, 0, true}, {{EAST, -2 * NORTH}, 9, false}}),
        R"({"type": "FeatureCollection", "features": [)"
        "\n"
        R"({"type": "Feature", "geometry": {"type": "Point", "coordinates": )"
        R"([0.00000000, 0.00000000]}, "properties": {"id": "7", "role": "landmark", )"
        R"("located": true, "radius95_m": 0.000, "error_m": 5.000}},)"
        "\n"
        R"({"type": "Feature", "geometry": {"type": "Point", "coordinates": )"
        R"([0.00100000, -0.00200000]}, "properties": {"id": "\"é\\", "role": "sensor", )"
        R"("located": false, "radius95_m": 9.000, "error_m": null}})"
        "\n]}\n");
}

TEST_F(DeploymentFilesTest, AnOutlineGivesRowsOffsetsAndWindbreaks)
{
    for (
        const char* content :
        {"block,lon,lat,Row bearing (deg),exponent_offset,loss_db\n"
         "a,0,0,70,-0.5\na,0.001,0\na,0,0.001,70\npoplars,-0.001,0,,,8\npoplars,0,0.002\n"
         "b,0.002,0\nb,0.003,0\nb,0.002,0.001\n",
         R"({"features": [{"properties": {"row_bearin": 70, "exponent_offset": "-0,5", "loss_db": null},
                 "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [0.001, 0], [0, 0.001]]]}},
                {"geometry": {"type": "LineString", "coordinates": [[0, 0], [0, 777]]}},
                {"geometry": {"type": "MultiLineString", "coordinates": [[[-0.001, 0], [0, 0.002]]]},
                 "properties": {"windbreak_loss_db": 8}},
                {"geometry": {"type": "Polygon",
                              "coordinates": [[[0.002, 0], [0.003, 0], [0.002, 0.001]]]}}]})"})
    {
        const Outline outline = ReadOutline(Write("field", content), false, m_context);
        EXPECT_NEAR(outline.field.GetArea(), EAST * NORTH, 0.5);
        const auto& [blocks, windbreaks] = outline.planting;
        ASSERT_EQ(blocks.size(), 1U);
        EXPECT_EQ(blocks[0].rowBearingDeg, 70);
        EXPECT_EQ(blocks[0].exponentOffset, -0.5);
        EXPECT_NEAR(blocks[0].rings[0][1].x, EAST, 1e-3);
        ASSERT_EQ(windbreaks.size(), 1U);
        EXPECT_EQ(windbreaks[0].lossDb, 8);
        EXPECT_NEAR(windbreaks[0].line[0].x, -EAST, 1e-3);
    }
}

TEST_F(DeploymentFilesTest, RefusesAPlantingThatMakesNoSense)
{
    const std::string table = "block,x,y,row_bearing,row_strength,loss_db\na,0,0\na,9,0\n";
    const auto feature = [](const std::string& properties) {
        return R"({"properties": {)" + properties + R"(}, "geometry": )" + POLYGON + "}";
    };
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {table + "a,9,9,10\na,0,9,20\n", "line 2: the block has two values of row_bearing"},
             {table + "a,9,9,400\n", "line 4: row_bearing '400' is out of the range"},
             {table + "a,9,9,,0.3\n", "line 2: a row_strength needs a row_bearing"},
             {table + "a,9,9,,,8\n", "there is no block"},
             {table + "a,9,9\nw,5,5,,,8\n", "line 5: a windbreak is one line of two or more"},
             {feature(R"("row_bearing": "NE")"), "feature 1: row_bearing 'NE' is not"},
             {feature(R"("loss_db": 8)"), "feature 1: a windbreak is a line"},
         })
    {
        EXPECT_TRUE(Refuses([&] { ReadOutline(Write("field", refusal.first), false, m_context); },
                            refusal.second));
    }
}

TEST_F(DeploymentFilesTest, ReadsSpotsInTheFrameOfTheDeployment)
{
    Deployment deployment = Read("id,lat,lon,role\na,0,0,landmark\nb,0.002,0.004,\n");
    const auto read = [&](const std::string& text) {
        return ReadSpots(Write("spots", text), deployment, m_context);
    };
    const std::string degrees = "Name;Latitude;Longitude\nA1;0,0010;0,0030\nA2;0,0015;0,0045\n";
    const auto spots = read(degrees);
    ASSERT_EQ(spots.size(), 2U);
    EXPECT_EQ(spots[1].id, "A2");
    EXPECT_NEAR(spots[0].position.value().x, 3 * EAST, 1e-3);
    EXPECT_NEAR(spots[0].position.value().y, NORTH, 1e-3);
    EXPECT_TRUE(Refuses([&] { read("id,x,y\nA,500010,4982960\n"); }, "line 2: the spot 'A' is"));
    EXPECT_TRUE(Refuses([&] { read("id,x,y\nA,1,2\nB,,\n"); }, "line 3: the spot 'B' has no"));
    EXPECT_TRUE(Refuses([&] { read("id,x,y\nA,1,2\nA,3,4\n"); }, "'A' is repeated"));

    deployment.frame.reset();
    EXPECT_EQ(read("id,lat,lon,x,y\nA,45,9,12,15\n").at(0).position.value().y, 15);
    EXPECT_TRUE(Refuses([&] { read(degrees); }, "the field is in meters"));
}

} // namespace
} // namespace ns3::orchard

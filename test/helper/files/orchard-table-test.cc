// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-table.h"
#include "../../../helper/files/orchard-text-file.h"
#include "input-files.h"

#include "ns3/orchard-csv-writer.h"

namespace ns3::orchard
{
namespace
{

using TableRows = std::vector<std::pair<std::string, double>>;

class TableTest : public InputFiles
{
  protected:
    TableRows Read(const std::string& content) const
    {
        const Table table(Write("t.csv", content),
                          {"nodes", {KnownColumn("id"), KnownColumn("x")}, {{0, 1}}},
                          m_context);
        TableRows rows;
        for (size_t row = 0; row < table.Size(); ++row)
        {
            rows.emplace_back(table.Text(row, 0), table.Number(row, 1));
        }
        return rows;
    }
};

std::string
Utf16(const std::u16string& text, bool bigEndian)
{
    std::string bytes;
    for (char16_t c : text)
    {
        bytes += static_cast<char>(bigEndian ? c >> 8 : c);
        bytes += static_cast<char>(bigEndian ? c : c >> 8);
    }
    return bytes;
}

TEST_F(TableTest, ReadsOneTableHoweverItWasSaved)
{
    for (const std::string& content : std::vector<std::string>{
             "id,x\nSüd,-1.5\nb,1200\n",
             "\uFEFFid,x\r\nSüd,-1.5\r\nb,1200",
             "id,x\rSüd,-1.5\rb,1200\r",
             "sep=;\nid;x\nSüd;\u22121,5\nb;1\u202F200,0\n",
             "\"id\",\"x\"\n\"Süd\",\"-1,5\"\n\"b\",\"1.200,00\"\n",
             "Of \"May, 2021\n\n,,\nNote,NAME,Easting (m),\n\"a\nb\",Süd,-1.5,\n,,\n,b,1.2e3\n",
             "# id x\nSüd   -1.5\n# moved\nb\t+1200m \n",
             "id,x\nSüd,-1.5\n# a,7\nb,1200\n",
             "name , id , x [km]\nq, Süd\u00A0, -0.0015\nname,id,x [km]\nr, b, 1200 m\n",
         })
    {
        EXPECT_EQ(Read(content), (TableRows{{"Süd", -1.5}, {"b", 1200}})) << content;
    }
}

TEST_F(TableTest, SaysHowToSaveWhatIsNotUtf8)
{
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {Utf16(u"\uFEFFid\tx\r\nSüd\t-1.5\r\n", false), "line 1"},
             {Utf16(u"\uFEFFid,x\nSüd,-1.5\n", true), "line 1"},
             {Utf16(u"id,x\na,-1.5\n", false), "line 1"},
             {"id;x\r\na;1\r\nS\374d;2\r\n", "line 3"},
             {"id,x,note\na,1,\xF1\xE0\xE4\n", "line 2"},
             {std::string("PK\x03\x04\x14\0", 6), "line 1"}})
    {
        EXPECT_TRUE(Refuses([&] { Read(refusal.first); },
                            refusal.second +
                                ": not UTF-8 text. Save a table or a workbook as CSV in UTF-8"));
    }
}

TEST_F(TableTest, SettlesAThreeDigitGroupFromTheRestOfTheFile)
{
    EXPECT_EQ(Read("id,x\na,1.234\n")[0].second, 1.234);
    EXPECT_EQ(Read("id;x\na;1,234\n")[0].second, 1.234);
    EXPECT_EQ(Read("id\tx\na\t1,234\nb\t2,5\n")[0].second, 1.234);
    EXPECT_EQ(Read("id\tx\na\t1,234\nb\t2,000.5\n")[0].second, 1234);
    EXPECT_EQ(Read("id;x\na;548.210\nb;6.335.100\n")[0].second, 548210);
    EXPECT_EQ(Read("id;x\na;12.345\nb;0\n")[0].second, 12.345);
    EXPECT_EQ(Read("id,x\na,12.345\nb,400\n")[0].second, 12.345);
}

TEST_F(TableTest, ReadsBackTheIdsThatTheWriterGuards)
{
    const TableRows rows{{"=1+1", 1}, {"'q", 2}, {"-5", 3}, {"a,\"b\";", 4}, {"<b>", 5}, {"#7", 6}};
    EXPECT_EQ(Read(ToCsv(rows,
                         [](const auto& row) {
                             return CsvRow().Text("id", row.first).Number("x", row.second, 1);
                         })),
              rows);
}

TEST_F(TableTest, NamesTheLineAndTheCause)
{
    for (const auto& refusal : std::vector<std::pair<std::string, std::string>>{
             {"", "t.csv: the file is empty"},
             {"<?xml version=\"1.0\"?>\n<kml/>", "XML or JSON, and not a table"},
             {"id,x\n", "t.csv, line 1: there are no rows"},
             {"Title\nid,y\na,1\n", "line 2: expected a header with the columns 'id,x'"},
             {"id,x [ft],X (m)\na,1,2\n", "line 1: the columns 'x [ft]' and 'X (m)' mean the same"},
             {"id,x,X (m)\na,1,2\n", "line 1: the columns 'x' and 'X (m)' mean the same"},
             {"id,x (furlongs)\na,1\n", "line 1: the unit"},
             {"id,x\r\n\r\na,NaN\r\n", "line 3: x 'NaN' is not a number"},
             {"id,x,n\na,1,\"p\nq\"\nb,1e999\n", "line 4: x '1e999' is not"},
             {"id,x\na,1 2\n", "line 2: x '1 2' is not"},
             {"id,x\na,--2\n", "line 2: x '--2' is not"},
             {"id,x\na,2 kg\n", "line 2: x '2 kg' is not"},
             {"id,x\na,\n", "line 2: x is empty"},
             {"id,x\na,1,5\n", "line 2: 3 cells under a header of 2"},
             {"id,x\na,1\n\"b,2\nc,3\n", "line 3: a quote is not closed"},
             {"id,x\na,\"1,234\"\n", "line 2: x '1,234' could have decimals or thousands"},
             {"id;x\na;2,5\nb;1.234\n", "line 3: x '1.234' could have"},
             {"id;x\na;800\nb;1.200\n", "line 3: x '1.200' could have"},
             {"id;x\na;800\nb;1,200\n", "line 3: x '1,200' could have"},
             {"id,x\n" + std::string(MAX_TABLE_LINES + 1, '\n'), "limit of 5000000 rows"},
         })
    {
        EXPECT_TRUE(Refuses([&] { Read(refusal.first); }, refusal.second));
    }
}

TEST_F(TableTest, RefusesWhatCannotBeRead)
{
    EXPECT_TRUE(Refuses([&] { ReadTextFile(Path("absent")); }, "absent: cannot read it"));
    EXPECT_TRUE(Refuses([&] { ReadTextFile(Path("")); }, "a folder"));
    std::filesystem::resize_file(Write("huge", ""), MAX_FILE_BYTES + 1);
    EXPECT_TRUE(Refuses([&] { ReadTextFile(Path("huge")); }, "limit of 256 MB"));
}

TEST(ParseNumber, TakesTheSignFromAHemisphere)
{
    EXPECT_EQ(ParseNumber("33,5° S", Quantity::LATITUDE).value().value, -33.5);
    EXPECT_EQ(ParseNumber("68.25E", Quantity::LONGITUDE).value().value, 68.25);
    EXPECT_FALSE(ParseNumber("-33.5 S", Quantity::LATITUDE));
    EXPECT_FALSE(ParseNumber("33.5 W", Quantity::LATITUDE));
    EXPECT_FALSE(ParseNumber("33°06'52\"S", Quantity::LATITUDE));
}

} // namespace
} // namespace ns3::orchard

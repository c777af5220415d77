// SPDX-License-Identifier: GPL-2.0-only

#include "input-files.h"

#include "ns3/orchard-output-folder.h"

#include <csignal>
#include <sys/resource.h>

namespace ns3::orchard
{
namespace
{

using Contents = std::map<std::string, std::string>;

/** A folder with two files of an earlier run, and one of the user's. */
class Staging : public InputFiles
{
  protected:
    Staging()
    {
        for (const auto& [name, content] : m_old)
        {
            Write(name, content);
        }
    }

    Contents Folder() const
    {
        Contents contents;
        for (const auto& entry : std::filesystem::directory_iterator(Path("")))
        {
            std::getline(std::ifstream(entry.path()), contents[entry.path().filename()]);
        }
        return contents;
    }

    static std::string FailureOf(StagedFiles& files)
    {
        try
        {
            files.Publish();
        }
        catch (const std::runtime_error& error)
        {
            return error.what();
        }
        return "";
    }

    const Contents m_old{{"last", "old"}, {"mine", "kept"}, {"stale", "old"}};
    const std::vector<std::string> m_names{"log", "trace", "stale", "last"};
};

TEST_F(Staging, FilesReplaceTheEarlierOnesTogether)
{
    StagedFiles files(Path(""), m_names);
    files.Open("log") << "streamed";
    std::ofstream(files.PathOf("trace")) << "foreign";
    files.Write("last", "new");
    EXPECT_EQ(Folder().at("last"), "old");
    EXPECT_THROW(files.Open("mine"), std::logic_error);
    files.Publish();
    EXPECT_EQ(
        Folder(),
        (Contents{{"last", "new"}, {"log", "streamed"}, {"mine", "kept"}, {"trace", "foreign"}}));
    EXPECT_EQ(std::filesystem::file_size(Path("trace")), 7U);
}

TEST_F(Staging, AFileThatWasCutShortFailsThemAllWhoeverWroteIt)
{
    for (const std::string name : {"log", "trace"})
    {
        rlimit before{};
        getrlimit(RLIMIT_FSIZE, &before);
        const rlimit small{100, before.rlim_max};
        std::string failure;
        {
            StagedFiles files(Path(""), m_names);
            files.Write("last", "new");
            setrlimit(RLIMIT_FSIZE, &small);
            const std::string text(20000, 'x');
            name == "log" ? void(files.Open(name) << text)
                          : void(std::ofstream(files.PathOf(name)) << text);
            failure = FailureOf(files);
            setrlimit(RLIMIT_FSIZE, &before);
        }
        EXPECT_EQ(failure, "cannot write " + Path(name) + ": File too large");
        EXPECT_EQ(Folder(), m_old);
    }
}

TEST_F(Staging, AWriterThatCannotThrowFailsThePublishingOrElseTheProgram)
{
    StagedFiles files(Path(""), m_names);
    std::ofstream(files.PathOf("trace")) << "with a gap";
    StagedFiles::NoteFailure(files.PathOf("trace"));
    EXPECT_NE(FailureOf(files).find("cannot write " + Path("trace")), std::string::npos);
    EXPECT_DEATH(StagedFiles::NoteFailure("own.pcap"), "cannot write own.pcap");
}

TEST_F(Staging, TheOldFilesComeBackIfANewOneCannotMoveIn)
{
    StagedFiles files(Path(""), m_names);
    files.Write("log", "new");
    files.Write("trace", "new");
    std::filesystem::create_directory(Path("trace"));
    EXPECT_NE(FailureOf(files).find("trace: Is a directory"), std::string::npos);
    std::filesystem::remove(Path("trace"));
    EXPECT_EQ(Folder(), m_old);
}

TEST_F(Staging, ASignalLeavesNothingBehindAndAKillOnlyUntilTheNextWrite)
{
    const auto die = [this](int number) {
        std::signal(SIGINT, SIG_DFL); // A shell ignores it for a job in the background
        StagedFiles files(Path(""), m_names);
        files.Write("last", "new");
        std::raise(number);
    };
    for (const int number : {SIGINT, SIGTERM, SIGABRT})
    {
        EXPECT_EXIT(die(number), testing::KilledBySignal(number), "");
        EXPECT_EQ(Folder(), m_old);
    }
    EXPECT_EXIT(die(SIGKILL), testing::KilledBySignal(SIGKILL), "");
    EXPECT_EQ(Folder().size(), m_old.size() + 1);
    WriteWholeFile(Path("last"), "old");
    EXPECT_EQ(Folder(), m_old);
}

} // namespace
} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-staged-files.h"
#include "input-files.h"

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

    static std::string FailureOf(const std::function<void()>& action)
    {
        try
        {
            action();
        }
        catch (const std::runtime_error& error)
        {
            return error.what();
        }
        return "";
    }

    const Contents m_old{{"last", "old"}, {"mine", "kept"}, {"stale", "old"}};
};

TEST_F(Staging, FilesReplaceTheEarlierOnesTogether)
{
    {
        StagedFiles files(Path(""));
        files.Write("log", "written");
        std::ofstream(files.PathOf("trace")) << "foreign";
        files.Write("last", "new");
        EXPECT_EQ(Folder().at("last"), "old");
        files.Publish({"stale"});
    }
    EXPECT_EQ(
        Folder(),
        (Contents{{"last", "new"}, {"log", "written"}, {"mine", "kept"}, {"trace", "foreign"}}));
    EXPECT_EQ(std::filesystem::file_size(Path("trace")), 7U);
}

TEST_F(Staging, AFileThatIsCutShortIsNamedAndChangesNothing)
{
    std::signal(SIGXFSZ, SIG_IGN);
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{100, before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string failure = FailureOf([this] {
        StagedFiles files(Path(""));
        files.Write("last", "new");
        files.Write("log", std::string(200, 'x'));
        files.Publish();
    });
    setrlimit(RLIMIT_FSIZE, &before);
    EXPECT_EQ(failure, "cannot write " + Path("log") + ": File too large");
    EXPECT_EQ(Folder(), m_old);
}

TEST_F(Staging, TheOldFilesComeBackIfANewOneCannotMoveIn)
{
    {
        StagedFiles files(Path(""));
        files.Write("last", "new");
        files.Write("trace", "new");
        std::filesystem::create_directory(Path("trace"));
        EXPECT_EQ(FailureOf([&] { files.Publish({"stale"}); }),
                  "cannot write " + Path("trace") + ": Is a directory");
    }
    std::filesystem::remove(Path("trace"));
    EXPECT_EQ(Folder(), m_old);
}

TEST_F(Staging, TheNextWriterRemovesWhatAKilledOneLeftButNotWhatAnotherIsWriting)
{
    const auto die = [this] {
        StagedFiles files(Path(""));
        files.Write("last", "new");
        std::raise(SIGKILL);
    };
    EXPECT_EXIT(die(), testing::KilledBySignal(SIGKILL), "");
    EXPECT_EQ(Folder().size(), m_old.size() + 1);
    {
        StagedFiles other(Path(""));
        other.Write("stale", "old");
        WriteWholeFile(Path("last"), "old");
        other.Publish();
    }
    EXPECT_EQ(Folder(), m_old);
}

} // namespace
} // namespace ns3::orchard

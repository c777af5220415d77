// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-output-folder.h"

#include "orchard-staged-files.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <sys/file.h>
#include <unistd.h>

namespace ns3::orchard
{

namespace fs = std::filesystem;

namespace
{

const std::string STAGING_PREFIX = ".orchard-unfinished-";

/** Returns the descriptor that holds a folder's lock, or -1 if somebody else has it. */
int
LockFolder(const fs::path& folder)
{
    const int descriptor = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0)
    {
        return descriptor;
    }
    close(descriptor);
    return -1;
}

void
RemoveAbandonedStaging(const fs::path& folder)
{
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder, error))
    {
        // An empty one may be new, and not yet locked.
        if (entry.path().filename().string().rfind(STAGING_PREFIX, 0) != 0 ||
            fs::is_empty(entry.path(), error))
        {
            continue;
        }
        if (const int lock = LockFolder(entry.path()); lock >= 0)
        {
            fs::remove_all(entry.path(), error);
            close(lock);
        }
    }
}

std::runtime_error
WriteError(const fs::path& path, int number)
{
    return std::runtime_error("cannot write " + path.string() + ": " + std::strerror(number));
}

} // namespace

StagedFiles::StagedFiles(fs::path folder)
    : m_folder(std::move(folder))
{
}

StagedFiles::~StagedFiles()
{
    if (!m_staging.empty())
    {
        std::error_code ignored;
        fs::remove_all(m_staging, ignored);
        close(m_lock);
    }
}

std::string
StagedFiles::PathOf(const std::string& name)
{
    if (m_staging.empty())
    {
        RemoveAbandonedStaging(m_folder / ".");
        std::string pattern = m_folder / (STAGING_PREFIX + "XXXXXX");
        if (!mkdtemp(pattern.data()))
        {
            throw WriteError(m_folder / name, errno);
        }
        m_staging = pattern;
        m_lock = LockFolder(m_staging);
    }
    m_names.erase(std::remove(m_names.begin(), m_names.end(), name), m_names.end());
    m_names.push_back(name);
    return m_staging / name;
}

void
StagedFiles::Write(const std::string& name, const std::string& content)
{
    std::ofstream file(PathOf(name), std::ios::binary);
    file << content;
    file.close();
    if (!file)
    {
        throw WriteError(m_folder / name, errno);
    }
}

std::string
StagedFiles::WithFinalPath(std::string message) const
{
    const std::string hidden = m_staging / "";
    const size_t at = message.find(hidden);
    if (!hidden.empty() && at != std::string::npos)
    {
        message.replace(at, hidden.size(), m_folder / "");
    }
    return message;
}

const std::vector<std::string>&
StagedFiles::GetNames() const
{
    return m_names;
}

void
StagedFiles::Publish(const std::vector<std::string>& stale)
{
    // The old files step aside, last first, so that they can come back if a new one cannot move in.
    std::vector<std::string> old(m_names.rbegin(), m_names.rend());
    std::copy_if(stale.begin(), stale.end(), std::back_inserter(old), [this](const auto& name) {
        return std::count(m_names.begin(), m_names.end(), name) == 0;
    });
    std::vector<std::pair<fs::path, fs::path>> moves;
    std::error_code error;
    for (const std::string& name : old)
    {
        const auto status = fs::symlink_status(m_folder / name, error);
        if (fs::exists(status) && !fs::is_directory(status))
        {
            moves.emplace_back(m_folder / name,
                               m_staging / (".old-" + std::to_string(moves.size())));
        }
    }
    for (const std::string& name : m_names)
    {
        moves.emplace_back(m_staging / name, m_folder / name);
    }

    // A signal waits until all have moved.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    const auto failed = std::find_if(moves.begin(), moves.end(), [&error](const auto& move) {
        fs::rename(move.first, move.second, error);
        return static_cast<bool>(error);
    });
    const int cause = error.value();
    for (auto move = std::make_reverse_iterator(failed);
         failed != moves.end() && move != moves.rend();
         ++move)
    {
        fs::rename(move->second, move->first, error);
    }
    sigprocmask(SIG_SETMASK, &before, nullptr);
    if (failed != moves.end())
    {
        throw WriteError(m_folder / failed->first.filename(), cause);
    }
}

void
WriteWholeFile(const fs::path& path, const std::string& content)
{
    StagedFiles files(path.parent_path());
    files.Write(path.filename(), content);
    files.Publish();
}

bool
HasSignature(const fs::path& path, const std::string& signature)
{
    if (std::error_code error; !fs::is_regular_file(path, error))
    {
        return false;
    }
    std::string start(4096, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), start.size());
    return start.find(signature) != std::string::npos;
}

std::invalid_argument
ForeignFileError(const std::string& flag, const fs::path& path)
{
    return std::invalid_argument(flag + ": the results would replace " + path.string() +
                                 ", which is not from an earlier run; move it, or write elsewhere");
}

void
RequireOwnFile(const std::string& flag, const fs::path& path, const std::string& signature)
{
    if (std::error_code error; fs::exists(path, error) && !HasSignature(path, signature))
    {
        throw ForeignFileError(flag, path);
    }
}

void
PrepareOutputFolder(const std::string& flag,
                    const fs::path& folder,
                    const std::vector<std::string>& outputs,
                    const std::vector<std::string>& inputs)
{
    const auto refusal = [&](const std::string& reason) {
        return std::invalid_argument(flag + ": " + reason);
    };
    std::error_code error;
    for (const auto& name : outputs)
    {
        const fs::path output = folder / name;
        if (fs::is_directory(output, error))
        {
            throw refusal(output.string() + " is a folder");
        }
        for (const auto& input : inputs)
        {
            if (fs::equivalent(output, input, error))
            {
                throw refusal("the results would overwrite the input " + input);
            }
        }
    }

    fs::create_directories(folder, error);
    if (error)
    {
        throw refusal("cannot create " + folder.string() + ": " + error.message());
    }
    try
    {
        StagedFiles(folder).PathOf("");
    }
    catch (const std::runtime_error& failure)
    {
        throw refusal(failure.what());
    }
}

} // namespace ns3::orchard

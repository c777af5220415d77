// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-output-folder.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <iostream>
#include <unistd.h>

namespace ns3::orchard
{

namespace fs = std::filesystem;

namespace
{

constexpr std::string_view STAGING_PREFIX = ".orchard-unfinished-";
constexpr int ENDING_SIGNALS[] =
    {SIGHUP, SIGINT, SIGQUIT, SIGABRT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};

/** Those that have a hidden folder. It changes only while signals wait. */
std::vector<StagedFiles*> g_staged;

/** Makes signals wait for as long as it lives. */
class SignalDelay
{
  public:
    SignalDelay()
    {
        sigset_t all;
        sigfillset(&all);
        sigprocmask(SIG_BLOCK, &all, &m_before);
    }

    ~SignalDelay()
    {
        sigprocmask(SIG_SETMASK, &m_before, nullptr);
    }

    SignalDelay(const SignalDelay&) = delete;
    SignalDelay& operator=(const SignalDelay&) = delete;

  private:
    sigset_t m_before{};
};

/** A program's own handlers, and the signals that it ignores, stay as they are. */
void
SwapHandlers(void (*from)(int), void (*to)(int))
{
    for (int number : ENDING_SIGNALS)
    {
        struct sigaction action = {};
        if (sigaction(number, nullptr, &action) == 0 && action.sa_handler == from)
        {
            action.sa_handler = to;
            sigaction(number, &action, nullptr);
        }
    }
}

void
RemoveAbandonedStaging(const fs::path& folder)
{
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder, error))
    {
        const std::string name = entry.path().filename();
        if (name.rfind(STAGING_PREFIX, 0) == 0 &&
            kill(static_cast<pid_t>(std::strtol(&name[STAGING_PREFIX.size()], nullptr, 10)), 0) !=
                0 &&
            errno == ESRCH)
        {
            fs::remove_all(entry.path(), error);
        }
    }
}

std::runtime_error
WriteError(const fs::path& path, int number)
{
    return std::runtime_error("cannot write " + path.string() + ": " + std::strerror(number));
}

} // namespace

StagedFiles::StagedFiles(fs::path folder, std::vector<std::string> names)
    : m_folder(std::move(folder)),
      m_names(std::move(names))
{
}

StagedFiles::~StagedFiles()
{
    Discard();
}

void
StagedFiles::OnSignal(int number)
{
    if (number == SIGXFSZ)
    {
        return; // The write fails, and its error names the file
    }
    for (const StagedFiles* staged : g_staged)
    {
        for (const auto& [path, file] : staged->m_files)
        {
            unlink(path.c_str());
        }
        rmdir(staged->m_staging.c_str());
    }
    std::signal(number, SIG_DFL);
    std::raise(number);
}

void
StagedFiles::Discard()
{
    if (m_staging.empty())
    {
        return;
    }
    for (auto& [path, file] : m_files)
    {
        file.stream.close();
    }
    const SignalDelay delay;
    m_files.clear();
    std::error_code ignored;
    fs::remove_all(m_staging, ignored);
    m_staging.clear();
    g_staged.erase(std::find(g_staged.begin(), g_staged.end(), this));
    if (g_staged.empty())
    {
        SwapHandlers(&OnSignal, SIG_DFL);
    }
}

std::string
StagedFiles::PathOf(const std::string& name)
{
    if (std::count(m_names.begin(), m_names.end(), name) == 0)
    {
        throw std::logic_error(name + " is not among the names that may be written");
    }
    const SignalDelay delay;
    if (m_staging.empty())
    {
        RemoveAbandonedStaging(m_folder.empty() ? "." : m_folder);
        std::string pattern =
            m_folder / (std::string(STAGING_PREFIX) + std::to_string(getpid()) + "-XXXXXX");
        if (!mkdtemp(pattern.data()))
        {
            throw WriteError(m_folder / name, errno);
        }
        m_staging = pattern;
        g_staged.push_back(this);
        SwapHandlers(SIG_DFL, &OnSignal);
    }
    return m_files.try_emplace(m_staging + "/" + name).first->first;
}

std::ostream&
StagedFiles::Open(const std::string& name)
{
    const std::string path = PathOf(name);
    std::ofstream& stream = m_files.at(path).stream;
    stream = std::ofstream(path, std::ios::binary);
    if (!stream)
    {
        throw WriteError(m_folder / name, errno);
    }
    return stream;
}

void
StagedFiles::Write(const std::string& name, const std::string& content)
{
    if (!(Open(name) << content << std::flush))
    {
        throw WriteError(m_folder / name, errno);
    }
}

std::string
StagedFiles::WithFinalPaths(std::string message) const
{
    const size_t at = m_staging.empty() ? std::string::npos : message.find(m_staging + "/");
    return at == std::string::npos ? message
                                   : message.replace(at, m_staging.size() + 1, m_folder / "");
}

std::vector<std::string>
StagedFiles::GetNames() const
{
    std::vector<std::string> names;
    names.reserve(m_files.size());
    for (const auto& [path, file] : m_files)
    {
        names.push_back(fs::path(path).filename());
    }
    return names;
}

void
StagedFiles::NoteFailure(const std::string& path)
{
    for (StagedFiles* staged : g_staged)
    {
        if (const auto file = staged->m_files.find(path); file != staged->m_files.end())
        {
            file->second.failed = true;
            return;
        }
    }
    std::cerr << "error: cannot write " << path << " to its end" << std::endl;
    std::abort();
}

void
StagedFiles::Check(const std::string& name, File& file) const
{
    const std::string path = m_staging + "/" + name;
    const bool own = file.stream.is_open();
    if (own)
    {
        file.stream.close();
        file.failed |= file.stream.fail();
    }
    if (own && !file.failed)
    {
        return;
    }
    // A file that was cut short cannot grow, which finds the cause, and the faults that a writer
    // kept to itself.
    std::error_code error;
    const auto size = fs::file_size(path, error);
    if (!error && !(std::ofstream(path, std::ios::app) << '\n' << std::flush))
    {
        throw WriteError(m_folder / name, errno);
    }
    if (!error)
    {
        fs::resize_file(path, size, error);
    }
    if (error || file.failed)
    {
        throw WriteError(m_folder / name, error ? error.value() : EIO);
    }
}

void
StagedFiles::Publish(const std::function<bool(const std::string&)>& spares,
                     const std::vector<std::string>& stale)
{
    if (m_files.empty())
    {
        return;
    }
    for (auto& [path, file] : m_files)
    {
        Check(fs::path(path).filename(), file);
    }
    // The old files step aside, last first, so that they can come back if a new one cannot move in.
    const auto isNew = [this](const std::string& name) {
        return m_files.count(m_staging + "/" + name) > 0;
    };
    std::vector<std::pair<fs::path, fs::path>> moves;
    const auto stepAside = [&](const std::string& name) {
        moves.emplace_back(m_folder / name, m_staging + "/.old-" + std::to_string(moves.size()));
    };
    std::for_each(stale.begin(), stale.end(), stepAside);
    std::error_code error;
    for (auto name = m_names.rbegin(); m_names.size() > 1 && name != m_names.rend(); ++name)
    {
        const auto old = fs::symlink_status(m_folder / *name, error);
        if (fs::exists(old) && !fs::is_directory(old) &&
            (isNew(*name) || !spares || !spares(*name)))
        {
            stepAside(*name);
        }
    }
    for (const std::string& name : m_names)
    {
        if (isNew(name))
        {
            moves.emplace_back(m_staging + "/" + name, m_folder / name);
        }
    }
    const SignalDelay delay;
    for (size_t done = 0; done < moves.size(); ++done)
    {
        const auto& [from, to] = moves[done];
        if (fs::rename(from, to, error); error)
        {
            const int cause = error.value();
            while (done-- > 0)
            {
                fs::rename(moves[done].second, moves[done].first, error);
            }
            Discard();
            throw WriteError(m_folder / from.filename(), cause);
        }
    }
    Discard();
}

fs::path
UnfinishedPath(const fs::path& path)
{
    return path.parent_path() / ("." + path.filename().string() + "." + std::to_string(getpid()));
}

void
WriteWholeFile(const fs::path& path, const std::string& content)
{
    StagedFiles files(path.parent_path(), {path.filename()});
    files.Write(path.filename(), content);
    files.Publish();
}

bool
HasSignature(const fs::path& path, const std::string& signature, size_t within)
{
    std::error_code error;
    if (!fs::is_regular_file(path, error))
    {
        return false;
    }
    std::string start(within, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), start.size());
    return start.find(signature) != std::string::npos;
}

void
RefuseForeignFile(const std::string& flag, const fs::path& path)
{
    throw std::invalid_argument(flag + ": the results would replace " + path.string() +
                                ", which is not from an earlier run; move it, or write elsewhere");
}

void
RequireOwnFile(const std::string& flag, const fs::path& path, const std::string& signature)
{
    if (std::error_code error; fs::exists(path, error) && !HasSignature(path, signature))
    {
        RefuseForeignFile(flag, path);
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
    const SignalDelay delay;
    const fs::path probe = UnfinishedPath(folder / "probe");
    if (!std::ofstream(probe))
    {
        throw refusal("cannot write in " + folder.string() + ": " + std::strerror(errno));
    }
    fs::remove(probe, error);
}

} // namespace ns3::orchard

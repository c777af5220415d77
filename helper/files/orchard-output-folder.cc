// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-output-folder.h"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <unistd.h>

namespace ns3::orchard
{

namespace fs = std::filesystem;

fs::path
UnfinishedPath(const fs::path& path)
{
    return path.parent_path() / ("." + path.filename().string() + "." + std::to_string(getpid()));
}

void
WriteWholeFile(const fs::path& path, const std::string& content)
{
    const fs::path unfinished = UnfinishedPath(path);
    std::ofstream file(unfinished, std::ios::binary);
    file << content;
    file.close();
    std::error_code error(file ? 0 : errno, std::generic_category());
    if (file)
    {
        fs::rename(unfinished, path, error);
    }
    if (!file || error)
    {
        const std::string reason = error.message();
        fs::remove(unfinished, error);
        throw std::runtime_error("cannot write " + path.string() + ": " + reason);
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
    const fs::path probe = UnfinishedPath(folder / "probe");
    if (!std::ofstream(probe))
    {
        throw refusal("cannot write in " + folder.string() + ": " + std::strerror(errno));
    }
    fs::remove(probe, error);
}

} // namespace ns3::orchard

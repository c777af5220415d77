// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-output-folder.h"

#include <stdexcept>

namespace ns3::orchard
{

/**
 * Files that replace those of a folder together, or not at all.
 *
 * Until Publish() they are in a hidden folder within it, which goes with the object. If the program
 * is killed, the next one to write there removes it.
 */
class StagedFiles
{
  public:
    /** The folder must exist by the time that there is a file. */
    explicit StagedFiles(std::filesystem::path folder);
    ~StagedFiles();
    StagedFiles(const StagedFiles&) = delete;
    StagedFiles& operator=(const StagedFiles&) = delete;

    /** @throws std::runtime_error naming the file */
    void Write(const std::string& name, const std::string& content);
    /** Where other code may write a file, which it must close and check before Publish(). */
    std::string PathOf(const std::string& name);
    /** A writer's message, with the file's final path for its hidden one. */
    std::string WithFinalPath(std::string message) const;

    /** The files so far. The one that was written or asked for last appears last. */
    const std::vector<std::string>& GetNames() const;

    /**
     * @param stale further old files that go, by their paths within the folder
     * @throws std::runtime_error naming a file that cannot be moved; the folder is then as it was
     */
    void Publish(const std::vector<std::string>& stale = {});

  private:
    std::filesystem::path m_folder;
    std::filesystem::path m_staging;
    int m_lock = -1; //!< On the hidden folder, to show that it is in use
    std::vector<std::string> m_names;
};

/** Whether a file has a text within its first bytes, as one that this module wrote does. */
bool HasSignature(const std::filesystem::path& path, const std::string& signature);

/** The error that names a flag, and says that a file is somebody else's. */
std::invalid_argument ForeignFileError(const std::string& flag, const std::filesystem::path& path);

} // namespace ns3::orchard

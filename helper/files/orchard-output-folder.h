// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ns3::orchard
{

/**
 * Files that replace those of a folder together, or not at all.
 *
 * Until Publish() they are in a hidden folder within it. That goes with the object, or with the
 * program if a signal ends it. After a SIGKILL, the next program to write there removes it.
 */
class StagedFiles
{
  public:
    /**
     * Touches the folder only once there is a file.
     *
     * @param folder must exist by then
     * @param names all that may be written. An old file of such a name goes even if no new one
     *              comes. The last appears last, so where it exists the others belong to it
     */
    StagedFiles(std::filesystem::path folder, std::vector<std::string> names);
    ~StagedFiles();
    StagedFiles(const StagedFiles&) = delete;
    StagedFiles& operator=(const StagedFiles&) = delete;

    /** A stream for a file that grows over time. Publish() closes and checks it. */
    std::ostream& Open(const std::string& name);
    /** @throws std::runtime_error naming the file */
    void Write(const std::string& name, const std::string& content);
    /** Where other code may write the file, which it must close before Publish(). */
    std::string PathOf(const std::string& name);

    /** A writer's message, with each file's final path for its hidden one. */
    std::string WithFinalPaths(std::string message) const;

    /** The files so far. */
    std::vector<std::string> GetNames() const;

    /**
     * @param spares if given, tells by its name whether an old file stays when no new one comes
     * @param stale further old files that go, by their paths within the folder
     * @throws std::runtime_error naming a file that is not whole; the folder is then as it was
     */
    void Publish(const std::function<bool(const std::string&)>& spares = nullptr,
                 const std::vector<std::string>& stale = {});

    /** For code that cannot throw: fails Publish() if the file is staged, and else the program. */
    static void NoteFailure(const std::string& path);

  private:
    struct File
    {
        std::ofstream stream;
        bool failed = false;
    };

    static void OnSignal(int number);
    void Check(const std::string& name, File& file) const;
    void Discard();

    std::filesystem::path m_folder;
    std::vector<std::string> m_names;
    std::string m_staging;
    std::map<std::string, File> m_files; //!< By path
};

/** A hidden name beside a file, to write under until the file is whole. */
std::filesystem::path UnfinishedPath(const std::filesystem::path& path);

/** Writes a file whole or not at all. @throws std::runtime_error naming the file */
void WriteWholeFile(const std::filesystem::path& path, const std::string& content);

/** Whether a file has a text within its first bytes, as one that this module wrote does. */
bool HasSignature(const std::filesystem::path& path,
                  const std::string& signature,
                  size_t within = 4096);

/** @throws std::invalid_argument naming the flag, and saying that the file is somebody else's */
[[noreturn]] void RefuseForeignFile(const std::string& flag, const std::filesystem::path& path);

/** Likewise, if the file exists and lacks the signature. */
void RequireOwnFile(const std::string& flag,
                    const std::filesystem::path& path,
                    const std::string& signature);

/**
 * Creates a folder and checks that the named files can be written there.
 *
 * @param flag the flag to name in an error
 * @param folder the folder
 * @param outputs names of the files that will be written or removed
 * @param inputs paths of files that must survive
 * @throws std::invalid_argument if the folder is unwritable or an output is one of the inputs
 */
void PrepareOutputFolder(const std::string& flag,
                         const std::filesystem::path& folder,
                         const std::vector<std::string>& outputs,
                         const std::vector<std::string>& inputs);

} // namespace ns3::orchard

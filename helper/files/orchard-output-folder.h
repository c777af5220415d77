// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** Writes a file whole or not at all. @throws std::runtime_error naming the file */
void WriteWholeFile(const std::filesystem::path& path, const std::string& content);

/**
 * Keeps a user's own file from being replaced. One that this module wrote shows a text within its
 * first bytes, such as a column's name.
 *
 * @throws std::invalid_argument naming the flag, if the file exists and lacks that signature
 */
void RequireOwnFile(const std::string& flag,
                    const std::filesystem::path& path,
                    const std::string& signature);

/**
 * Creates a folder and checks that the named files can be written there.
 *
 * @param flag the flag to name in an error
 * @param outputs names of the files that will be written or removed
 * @param inputs paths of files that must survive
 * @throws std::invalid_argument if the folder is unwritable or an output is one of the inputs
 */
void PrepareOutputFolder(const std::string& flag,
                         const std::filesystem::path& folder,
                         const std::vector<std::string>& outputs,
                         const std::vector<std::string>& inputs);

} // namespace ns3::orchard

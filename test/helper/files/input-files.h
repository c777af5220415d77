// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "../../../helper/files/orchard-input-context.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <unistd.h>

namespace ns3::orchard
{

/** A fixture that writes input files into a folder of its own. */
class InputFiles : public testing::Test
{
  protected:
    InputFiles()
    {
        std::filesystem::create_directories(m_folder);
    }

    ~InputFiles() override
    {
        std::error_code ignored;
        std::filesystem::remove_all(m_folder, ignored);
    }

    mutable InputContext m_context;

    std::string Path(const std::string& name) const
    {
        return m_folder / name;
    }

    std::string Write(const std::string& name, const std::string& content) const
    {
        std::ofstream(Path(name), std::ios::binary) << content;
        return Path(name);
    }

    /** Whether the action throws std::invalid_argument with the given words in its message. */
    template <typename Action>
    static testing::AssertionResult Refuses(Action action, const std::string& words)
    {
        try
        {
            action();
        }
        catch (const std::invalid_argument& error)
        {
            const std::string message = error.what();
            return testing::AssertionResult(message.find(words) != std::string::npos)
                   << "expected \"" << words << "\" in: " << message;
        }
        return testing::AssertionFailure() << "expected the refusal \"" << words << '"';
    }

  private:
    std::filesystem::path m_folder = testing::TempDir() + "orchard-in-" + std::to_string(getpid());
};

} // namespace ns3::orchard

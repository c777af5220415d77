// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * The suite `orchard` of ns-3's test.py. It runs the GoogleTest program in a process of its own,
 * so that neither framework sees the other's defaults, seeds or command line.
 */

#include "ns3/test.h"

#include <cstdio>

#ifndef ORCHARD_TESTS_PROGRAM // The build gives its full path
#define ORCHARD_TESTS_PROGRAM "orchard-tests"
#endif

namespace
{

class GoogleTests : public ns3::TestCase
{
  public:
    GoogleTests()
        : TestCase("Every GoogleTest passes")
    {
    }

  private:
    void DoRun() override
    {
        FILE* program = popen("GTEST_BRIEF=1 '" ORCHARD_TESTS_PROGRAM "' 2>&1", "r");
        NS_TEST_ASSERT_MSG_EQ((program != nullptr), true, "cannot start " ORCHARD_TESTS_PROGRAM);
        std::string output;
        for (int c = std::fgetc(program); c != EOF; c = std::fgetc(program))
        {
            output += static_cast<char>(c);
        }
        const int status = pclose(program);
        NS_TEST_ASSERT_MSG_EQ(status, 0, output);
    }
};

class OrchardSuite : public ns3::TestSuite
{
  public:
    OrchardSuite()
        : TestSuite("orchard")
    {
        AddTestCase(new GoogleTests);
    }
};

OrchardSuite g_orchardSuite;

} // namespace

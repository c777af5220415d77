// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-simulation.h"

#include "orchard-results.h"

#include <iostream>

namespace ns3::orchard
{

Plan::Plan(const Settings& given)
    : m_scenario(std::make_shared<const Scenario>(given)),
      settings(m_scenario->settings),
      deployment(m_scenario->deployment),
      configuration(m_scenario->configuration)
{
}

std::vector<std::string>
Plan::GetInputs() const
{
    return m_scenario->inputs.paths;
}

const Scenario&
Plan::GetScenario() const
{
    return *m_scenario;
}

Results
Simulate(const Plan& plan, std::ostream* progress, const Setup& setup)
{
    const Settings& s = plan.settings;
    if (s.pcap || s.netanim || s.frameLog || s.sniffer != "none")
    {
        PrepareOutput(plan.GetScenario());
    }
    StagedFiles staged(s.outputDir);
    Results results = Simulate(plan.GetScenario(), progress, staged, setup);
    staged.Publish();
    return results;
}

CsvRow
Summarize(const Plan& plan, const Results& results)
{
    return Summarize(plan.GetScenario(), results);
}

void
WriteResults(const Plan& plan, const Results& results)
{
    PrepareOutput(plan.GetScenario(), results.traces);
    StagedFiles staged(plan.settings.outputDir);
    WriteResults(plan.GetScenario(), results, staged);
}

int
RunScenario(CommandLine& commandLine,
            const std::vector<std::string>& arguments,
            const Settings& defaults,
            const std::set<std::string>& omitted)
{
    return RunScenario(commandLine, arguments, Setup(), defaults, omitted);
}

int
RunScenario(CommandLine& commandLine,
            const std::vector<std::string>& arguments,
            const Setup& setup,
            const Settings& defaults,
            const std::set<std::string>& omitted)
{
    return RunProgram([&] {
        const Scenario plan(ParseSettings(commandLine, arguments, defaults, omitted));
        PrepareOutput(plan);
        StagedFiles staged(plan.settings.outputDir);
        const Results results =
            Simulate(plan, plan.settings.quiet ? nullptr : &std::clog, staged, setup);
        WriteResults(plan, results, staged);
        PrintResults(std::cout, plan, results);
    });
}

} // namespace ns3::orchard

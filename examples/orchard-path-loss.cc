// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Samples the orchard's path loss in both modes, as the paper's measurements did, and prints CSV.
 *
 *     tx (2.5 m or 4 m high) ------ distance ------ rx (2.5 m high)
 */

#include "ns3/orchard-module.h"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/object-factory.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

int
main(int argc, char* argv[])
{
    double step = 10;
    double maxDistance = 100;
    double samples = 36;
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("step", "Meters between measuring points", step);
    commandLine.AddValue("maxDistance", "The last measuring point, m", maxDistance);
    commandLine.AddValue("samples", "Links measured at each point, in each mode", samples);
    commandLine.Parse(argc, argv);

    return RunProgram([&] {
        if (!(step > 0 && maxDistance >= step && samples >= 1 &&
              maxDistance / step * samples <= 1e6))
        {
            throw std::invalid_argument("expected 0 < --step <= --maxDistance, --samples of at "
                                        "least 1, and at most a million links");
        }
        // Shadowing for each call, so that every sample stands for another link.
        const auto model =
            CreateObjectWithAttributes<OrchardPropagationLossModel>("PerPacketShadowing",
                                                                    BooleanValue(true));
        const auto tx = CreateObject<ConstantPositionMobilityModel>();
        const auto rx = CreateObject<ConstantPositionMobilityModel>();

        std::cout << "mode,distance_m,loss_db\n";
        for (const auto& [mode, height] :
             {std::pair("below", SENSOR_HEIGHT), std::pair("above", LANDMARK_HEIGHT)})
        {
            tx->SetPosition({0, 0, height});
            for (int point = 1; point * step <= maxDistance * (1 + 1e-9); ++point)
            {
                rx->SetPosition({point * step, 0, SENSOR_HEIGHT});
                for (int i = 0; i < samples; ++i)
                {
                    std::cout << mode << ',' << FormatNumber(tx->GetDistanceFrom(rx), 3) << ','
                              << FormatNumber(-model->CalcRxPower(0, tx, rx), 2) << '\n';
                }
            }
        }
    });
}

// SPDX-License-Identifier: GPL-2.0-only

/**
 * @file
 * Fits the log-distance path loss model to measurements, for orchard-localization's --pathLoss.
 *
 *     orchard-fit --nodes=nodes.csv --links=links.csv --output=model.csv
 *     orchard-fit --samples=distance-and-rssi.csv --sensitivity=-95 --output=model.csv
 */

#include "../../helper/files/orchard-text-file.h"
#include "../../helper/files/orchard-title.h"
#include "../../helper/scenario/orchard-flag.h"
#include "../../model/orchard-compat.h"
#include "fit/orchard-site-fit.h"

#include "ns3/orchard-csv-writer.h"

#include "ns3/command-line.h"

#include <iostream>

using namespace ns3;
using namespace ns3::orchard;

namespace
{

/** Takes a value whole: CommandLine would cut a path at its first space. */
bool
SetText(std::string* text, compat::FlagText value)
{
    *text = value == "none" ? "" : value;
    return true;
}

double
ToNumber(const std::string& flag, const std::string& text)
{
    const auto number = ParseNumber(text, Quantity::NUMBER);
    if (!number)
    {
        throw std::invalid_argument(flag + ": '" + text + "' is not a number");
    }
    return number->value;
}

} // namespace

int
main(int argc, char* argv[])
{
    SiteFitSettings settings;
    std::string txPower = FormatNumber(DEFAULT_TX_POWER_DBM);
    std::string rssiOffset = "0";
    std::string sensitivity;
    std::string receiver;
    std::string referenceDistance = "10";
    std::string output = "path-loss.csv";

    CommandLine cmd(__FILE__);
    cmd.Usage("Fits the log-distance path loss model to measured RSSI.");
    const auto add = [&cmd](const char* flag, const char* help, std::string& text) {
        cmd.AddValue(flag, help, MakeBoundCallback(&SetText, &text), text.empty() ? "none" : text);
    };
    add("nodes", "Table of id, and x,y or lat,lon", settings.nodes);
    add("field", "An outline whose coordinate system the x,y of the nodes are in", settings.field);
    add("links", "Table of tx,rx,rssi_dbm, or a matrix of RSSI", settings.links);
    add("landmarkIds", "Comma-separated ids that replace the roles", settings.landmarkIds);
    add("samples",
        "Table of distance or positions, and loss or RSSI, in place of the others",
        settings.samples);
    add("receiver", "The fixed end of samples that have one position, as LAT,LON or X,Y", receiver);
    add("columns",
        "Which column of the tables holds what, as comma-separated MEANING=NAME",
        settings.columns);
    add("rssiOffset", "dB to add to each reading, to make it dBm", rssiOffset);
    add("txPower", "Power in dBm of senders with none in the files", txPower);
    add("sensitivity", "Correct for samples lost below this RSSI, in dBm", sensitivity);
    add("referenceDistance", "Distance in meters at which PL0 is given", referenceDistance);
    add("output", "The model file to write", output);

    return RunProgram([&] {
        ParseFlags(cmd, {argv, argv + argc});
        settings.txPowerDbm = ToNumber("--txPower", txPower);
        settings.rssiOffsetDb = ToNumber("--rssiOffset", rssiOffset);
        settings.referenceDistance = ToNumber("--referenceDistance", referenceDistance);
        if (!sensitivity.empty())
        {
            settings.sensitivityDbm = ToNumber("--sensitivity", sensitivity);
        }
        if (!receiver.empty())
        {
            const std::vector<std::string_view> parts = Split(receiver);
            Require(parts.size() == 2, "--receiver: expected LAT,LON or X,Y, with decimal points");
            settings.receiver = {ToNumber("--receiver", std::string(parts[0])),
                                 ToNumber("--receiver", std::string(parts[1]))};
        }
        const SiteFit fit(settings);
        fit.Save(output);
        std::cout << fit.Describe() << "Model written to " << output << '\n';
    });
}

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-path-loss-file.h"

#include "orchard-table.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <map>

namespace ns3::orchard
{

namespace
{

enum ModelColumn : size_t
{
    VERSION,
    MODE,
    EXPONENT,
    REFERENCE_LOSS,
    SIGMA,
    REFERENCE_DISTANCE,
    ASSUMED_TX_POWER
};

const std::vector<Column>&
ModelColumns()
{
    static const std::vector<Column> columns{
        {"format_version", "", Quantity::NUMBER, 0, 999},
        {"mode"},
        {"exponent", "", Quantity::NUMBER, 0.1, 12},
        {"reference_loss", "", Quantity::DB, -100, 300},
        {"sigma", "", Quantity::DB, MIN_SIGMA_DB, 40},
        {"reference_distance", "", Quantity::METERS, 0.01, 1000},
        {"assumed_tx_power", "", Quantity::DBM, -60, 40}};
    return columns;
}

} // namespace

bool
IsPlausible(const LogDistance& model)
{
    const auto within = [](ModelColumn column, double value) {
        return value >= ModelColumns()[column].min && value <= ModelColumns()[column].max;
    };
    return within(EXPONENT, model.exponent) && within(REFERENCE_LOSS, model.referenceLossDb) &&
           within(SIGMA, model.sigmaDb) && within(REFERENCE_DISTANCE, model.referenceDistance);
}

std::string
PathLossToCsv(const std::vector<ModeFit>& fits, std::optional<double> assumedTxPowerDbm)
{
    return ToCsv(fits, [&](const ModeFit& row) {
        const PathLossFit& fit = row.fit;
        return CsvRow()
            .Count("format_version", PATH_LOSS_FORMAT_VERSION)
            .Text("mode", row.mode)
            .Number("exponent", fit.model.exponent, 4)
            .Number("reference_loss_db", fit.model.referenceLossDb, 4)
            .Number("sigma_db", fit.model.sigmaDb, 4)
            .Number("reference_distance_m", fit.model.referenceDistance, 4)
            .Number("assumed_tx_power_dbm", assumedTxPowerDbm, 2)
            .Number("r_squared", fit.rSquared, 4)
            .Number("exponent_low95", fit.exponent95.low, 4)
            .Number("exponent_high95", fit.exponent95.high, 4)
            .Number("reference_loss_low95_db", fit.referenceLoss95.low, 4)
            .Number("reference_loss_high95_db", fit.referenceLoss95.high, 4)
            .Count("samples", fit.samples);
    });
}

StoredPathLoss
ReadPathLoss(const std::string& path, InputContext& context)
{
    // The version alone marks the header, so that a later format is refused as such.
    const Table table(path,
                      {"pathLoss",
                       ModelColumns(),
                       {{VERSION, EXPONENT, REFERENCE_LOSS, SIGMA, REFERENCE_DISTANCE}, {VERSION}}},
                      context);
    std::map<std::string, LogDistance> modes;
    for (size_t row = 0; row < table.Size(); ++row)
    {
        if (table.Number(row, VERSION) != PATH_LOSS_FORMAT_VERSION)
        {
            throw table.Error(row,
                              "format version " + Quote(table.Text(row, VERSION)) +
                                  " is unknown; this release reads version " +
                                  std::to_string(PATH_LOSS_FORMAT_VERSION));
        }
        const std::string_view text = table.Text(row, MODE);
        const std::string mode = text.empty() ? "all" : Fold(text);
        if (!IsListed(mode, "all,below,above"))
        {
            throw table.Error(row, "the mode " + Quote(text) + " is none of all, below and above");
        }
        if (modes.count(mode) != 0)
        {
            throw table.Error(row,
                              text.empty() ? "a second model needs a mode: below or above"
                                           : "the mode " + Quote(text) + " is repeated");
        }
        modes[mode] = {table.Number(row, REFERENCE_LOSS),
                       table.Number(row, EXPONENT),
                       table.Number(row, SIGMA),
                       table.Number(row, REFERENCE_DISTANCE)};
    }
    const auto modelFor = [&](const std::string& mode) {
        const auto found = modes.find(modes.count(mode) != 0 ? mode : "all");
        if (found == modes.end())
        {
            throw FileError(path, "no row has the mode '" + mode + "' or 'all'");
        }
        return found->second;
    };
    table.Report();
    return {{modelFor("below"), modelFor("above")}, table.OptionalNumber(0, ASSUMED_TX_POWER)};
}

} // namespace ns3::orchard

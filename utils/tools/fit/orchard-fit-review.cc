// SPDX-License-Identifier: GPL-2.0-only

#include "../../../helper/files/orchard-text-file.h"
#include "orchard-site-fit.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Why a model cannot locate nodes; empty if it can. */
std::string
WhyTooPoor(const PathLossFit& fit, bool shortTables)
{
    const LogDistance& model = fit.model;
    const double factor = std::pow(10, model.sigmaDb / (10 * model.exponent));
    if (fit.exponent95.high - fit.exponent95.low > model.exponent / 2)
    {
        return "n is uncertain by over a quarter; measure more links, over a wider range of "
               "distances";
    }
    if (fit.rSquared < 0.3 && !shortTables)
    {
        return "distance explains only " + FormatNumber(100 * fit.rSquared, 0) +
               "% of the variance in loss; check the ids, the positions and the powers";
    }
    if (factor > 2.5)
    {
        return "one reading gives a distance only to within a factor of " +
               FormatNumber(std::min(factor, 100.0), 1);
    }
    return model.exponent < 1 || model.exponent > 7
               ? "real sites have an n from 1 to 7; check the units and the positions"
               : "";
}

std::string
DescribeGains(const FitCheck& gains, const std::vector<Site>& sites)
{
    const auto [weakest, strongest] =
        std::minmax_element(gains.curve.begin(), gains.curve.end(), [](Point a, Point b) {
            return a.y < b.y;
        });
    const auto node = [&sites](Point gain) {
        return Quote(sites[static_cast<size_t>(gain.x)].id) + (gain.y > 0 ? " (+" : " (") +
               FormatNumber(gain.y, 1) + " dB)";
    };
    return "sigma " + FormatNumber(gains.size, 1) + " dB, from " + node(*weakest) + " to " +
           node(*strongest);
}

} // namespace

FitReview
ReviewFits(const std::vector<ModeFit>& fits,
           const std::vector<Site>& sites,
           const std::vector<CheckedLink>& links,
           bool shortTables)
{
    std::vector<Point> nodes;
    nodes.reserve(sites.size());
    for (const Site& site : sites)
    {
        nodes.push_back(site.position.value_or(Point{}));
    }
    const FitChecks checks =
        sites.empty() || shortTables ? FitChecks{} : CheckResiduals(nodes, links);
    const FitCheck floor = CheckFloor(links);

    const auto row = [](const std::string& name, bool found, Point point) {
        return CsvRow()
            .Text("test", name)
            .Count("found", found)
            .Number("x", point.x, 3)
            .Number("y", point.y, 4);
    };
    FitReview review{"Effects that the model leaves out:\n", row("", false, {}).Header()};
    const auto add = [&](const std::string& name, const FitCheck& check, const std::string& what) {
        std::string verdict = "not tested, for too few or too similar links";
        if (check.tested)
        {
            verdict = check.found ? "FOUND: " + what : "none found";
        }
        else if (&check != &floor && (sites.empty() || shortTables))
        {
            verdict = sites.empty() ? "not tested, for want of --nodes and --links"
                                    : "not tested, as short tables keep only the lucky links";
        }
        review.text += "  " + name + ":" + std::string(13 - name.size(), ' ') + verdict + '\n';
        for (size_t i = 0; check.tested && i < check.curve.size(); ++i)
        {
            review.csv += row(name, check.found, check.curve[i]).Line();
        }
    };
    add("direction",
        checks.direction,
        "links along " + FormatNumber(checks.bearingDeg, 0) + " degrees east of north lose " +
            FormatNumber(checks.direction.size, 1) + " dB less than those across");
    add("node gains", checks.gains, checks.gains.found ? DescribeGains(checks.gains, sites) : "");
    add("floor",
        floor,
        "readings pile up at " + FormatNumber(floor.size) + " dBm, which lowers n; --sensitivity=" +
            FormatNumber(floor.size + 1) + " corrects for that");
    add("correlation",
        checks.correlation,
        "links that run side by side are shadowed alike, with a correlation of " +
            FormatNumber(checks.correlation.size, 2));
    if (checks.direction.found || checks.gains.found || checks.correlation.found)
    {
        review.text +=
            "So the links are not independent, and the intervals above are too narrow.\n";
    }
    for (const auto& [mode, fit] : fits)
    {
        // A run takes the fit of all links only if the modes have none of their own.
        const std::string why =
            mode == "all" && fits.size() > 1 ? "" : WhyTooPoor(fit, shortTables);
        if (!why.empty())
        {
            review.text.append("Warning: the fit '").append(mode).append("' is too poor to use: ");
            review.text.append(why).append(".\n");
        }
    }
    return review;
}

} // namespace ns3::orchard

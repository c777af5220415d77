// SPDX-License-Identifier: GPL-2.0-only

/** @file The gateway's map in the forms that a GIS and a handheld GPS take. */

#include "orchard-results.h"

#include "ns3/orchard-csv-writer.h"

#include <boost/property_tree/detail/xml_parser_utils.hpp>

#include <sstream>

namespace ns3::orchard
{

namespace
{

constexpr int DEGREE_DECIMALS = 8;

std::string
ToJsonNumber(double value)
{
    return std::isnan(value) ? "null" : FormatNumber(value, 3);
}

std::string
ToXmlText(const std::string& text)
{
    return boost::property_tree::xml_parser::encode_char_entities(text);
}

} // namespace

std::string
GatewayMap::ToGeoJson(const Deployment& deployment, const std::vector<Estimate>& own) const
{
    std::ostringstream json;
    json << std::boolalpha << R"({"type": "FeatureCollection", "features": [)";
    const char* separator = "\n";
    for (size_t i = 0; i < deployment.sites.size(); ++i)
    {
        const Site& site = deployment.sites[i];
        const NodeId id = Deployment::IdOf(i);
        std::optional<Estimate> estimate = GetEstimate(id);
        if (!own.empty() && fitted.count(id) == 0)
        {
            estimate = own.at(i);
        }
        else if (site.landmark)
        {
            estimate = Estimate{site.position.value(), 0, true};
        }
        if (!estimate)
        {
            continue;
        }
        const LatLon at = deployment.frame.value().ToDegrees(estimate->position);
        const double error = site.position ? Distance(*site.position, estimate->position) : NAN;
        json << std::exchange(separator, ",\n")
             << R"({"type": "Feature", "geometry": {"type": "Point", "coordinates": [)"
             << FormatNumber(at.longitude, DEGREE_DECIMALS) << ", "
             << FormatNumber(at.latitude, DEGREE_DECIMALS) << R"(]}, "properties": {"id": )"
             << ToJsonString(site.id) << R"(, "role": )"
             << ToJsonString(site.landmark ? "landmark" : "sensor") << R"(, "located": )"
             << estimate->located << R"(, "radius95_m": )" << ToJsonNumber(estimate->radius95)
             << R"(, "error_m": )" << ToJsonNumber(error);
        if (!spots.empty())
        {
            const SpotMatch match = matches.count(id) > 0 ? matches.at(id) : SpotMatch{};
            json << R"(, "spot": )" << (match.spot ? ToJsonString(spots[*match.spot].id) : "null")
                 << R"(, "spot_probability": )" << ToJsonNumber(ShowProbability(match));
        }
        if (moved)
        {
            json << R"(, "moved": )" << moved->count(id);
        }
        json << "}}";
    }
    json << "\n]}\n";
    return json.str();
}

std::string
GatewayMap::ToGpx(const Deployment& deployment) const
{
    std::ostringstream gpx;
    gpx << R"(<?xml version="1.0" encoding="UTF-8"?>)" << '\n'
        << R"(<gpx version="1.1" creator="orchard" xmlns="http://www.topografix.com/GPX/1/1">)"
        << '\n';
    for (const auto& [id, record] : records)
    {
        const bool carried = moved && moved->count(id) > 0;
        const SpotMatch match = matches.count(id) > 0 ? matches.at(id) : SpotMatch{};
        const bool sure = spots.empty() || (match.spot && match.probability >= SURE_MATCH);
        const auto estimate = GetEstimate(id);
        if (!estimate || (sure && !carried))
        {
            continue;
        }
        Point place = estimate->position;
        std::string text = carried ? "Moved." : "At no known spot.";
        text += " Look within " + FormatNumber(estimate->radius95, 0) + " m.";
        if (match.spot && !carried)
        {
            place = spots[*match.spot].position.value();
            text = "At " + spots[*match.spot].id + " with a probability of " +
                   FormatNumber(ShowProbability(match), 3) + ".";
        }
        const LatLon at = deployment.frame.value().ToDegrees(place);
        gpx << R"(<wpt lat=")" << FormatNumber(at.latitude, DEGREE_DECIMALS) << R"(" lon=")"
            << FormatNumber(at.longitude, DEGREE_DECIMALS) << R"("><name>)"
            << ToXmlText(deployment.sites.at(Deployment::IndexOf(id)).id) << "</name><desc>"
            << ToXmlText(text) << "</desc></wpt>\n";
    }
    gpx << "</gpx>\n";
    return gpx.str();
}

} // namespace ns3::orchard

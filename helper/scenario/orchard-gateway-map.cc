// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/inference/gateway/orchard-survey.h"
#include "orchard-results.h"

#include "ns3/orchard-csv-writer.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <set>

namespace ns3::orchard
{

namespace
{

/** A sensor hangs at a spot if it is within this share of the way to the next, or these meters. */
constexpr double AT_SPOT_SHARE = 0.25;
constexpr double AT_SPOT_M = 3;

constexpr Point NOWHERE{NAN, NAN};

/** The distance to the nearest of the spots but one, and its index. */
std::pair<double, size_t>
NearestSpot(const std::vector<Site>& spots, Point from, std::optional<size_t> except = {})
{
    std::pair<double, size_t> nearest{HUGE_VAL, 0};
    for (size_t i = 0; i < spots.size(); ++i)
    {
        if (i != except)
        {
            nearest = std::min(nearest, {Distance(from, spots[i].position.value_or(NOWHERE)), i});
        }
    }
    return nearest;
}

/** The spot of each sensor that truly hangs at one. Of two at one spot, the nearer has it. */
std::map<size_t, size_t>
TrueSpots(const std::vector<Site>& spots, const Deployment& truth)
{
    std::map<size_t, std::pair<double, size_t>> holders;
    for (const size_t site : truth.Sensors())
    {
        if (const auto position = truth.sites[site].position)
        {
            const auto [distance, spot] = NearestSpot(spots, *position);
            const double next =
                NearestSpot(spots, spots[spot].position.value_or(NOWHERE), spot).first;
            if (distance <= AT_SPOT_M || (spots.size() > 1 && distance <= AT_SPOT_SHARE * next))
            {
                auto& holder = holders.try_emplace(spot, distance, site).first->second;
                holder = std::min(holder, {distance, site});
            }
        }
    }
    std::map<size_t, size_t> found;
    for (const auto& [spot, holder] : holders)
    {
        found[holder.second] = spot;
    }
    return found;
}

std::vector<Point>
PlacesOf(const std::vector<Site>& spots)
{
    std::vector<Point> places(spots.size());
    std::transform(spots.begin(), spots.end(), places.begin(), [](const Site& spot) {
        return spot.position.value_or(NOWHERE);
    });
    return places;
}

void
AddPlace(CsvRow& row, const std::string& prefix, Point at, const std::optional<LocalFrame>& frame)
{
    row.Number(prefix + "_x_m", at.x, 4).Number(prefix + "_y_m", at.y, 4);
    if (frame)
    {
        const LatLon degrees = std::isnan(at.x) ? LatLon{NAN, NAN} : frame->ToDegrees(at);
        row.Number(prefix + "_lat_deg", degrees.latitude, 9)
            .Number(prefix + "_lon_deg", degrees.longitude, 9);
    }
}

} // namespace

double
ShowProbability(const SpotMatch& match)
{
    return std::floor(match.probability.value_or(NAN) * 1000) / 1000;
}

GatewayMap
GatewayMap::Of(const Gateway& gateway, const Field& field, const std::vector<Site>& spots)
{
    GatewayMap map{Simulator::Now(), gateway.GetRecords(), gateway.GetUnreadableCount(), spots, {}};
    if (!spots.empty())
    {
        map.matches = gateway.Match(PlacesOf(spots), field.GetArea());
    }
    return map;
}

void
GatewayMap::Refine(const Configuration& configuration,
                   const Drawing& drawing,
                   const std::map<NodeId, NeighborTable>& tables,
                   const std::vector<Site>& planned)
{
    Survey survey{configuration, drawing, tables, {}};
    for (const auto& [sensor, record] : records)
    {
        survey.sensors[sensor] =
            record.report.estimate.value_or(PriorEstimate(configuration, sensor));
    }
    FittedMap map = FitMap(survey, PlacesOf(planned));
    spots = planned;
    fitted = std::move(map.sensors);
    matches = std::move(map.matches);
}

std::optional<Estimate>
GatewayMap::GetEstimate(NodeId sensor) const
{
    if (const auto found = fitted.find(sensor); found != fitted.end())
    {
        return found->second;
    }
    const auto record = records.find(sensor);
    return record == records.end() ? std::nullopt : record->second.report.estimate;
}

Accuracy
GatewayMap::GetAccuracy(const Deployment& truth) const
{
    Deployment known;
    std::vector<Estimate> estimates;
    for (const size_t site : truth.Sensors())
    {
        if (const auto estimate = GetEstimate(Deployment::IdOf(site)))
        {
            known.sites.push_back(truth.sites[site]);
            estimates.push_back(*estimate);
        }
    }
    return Accuracy::Of(known, estimates);
}

size_t
GatewayMap::CountSure() const
{
    return std::count_if(matches.begin(), matches.end(), [](const auto& match) {
        return match.second.spot && match.second.probability >= SURE_MATCH;
    });
}

std::optional<double>
GatewayMap::GetShareCorrect(const Deployment& truth) const
{
    if (spots.empty())
    {
        return std::nullopt;
    }
    const auto trueSpots = TrueSpots(spots, truth);
    double known = 0;
    double right = 0;
    for (const size_t site : truth.Sensors())
    {
        const auto match = matches.find(Deployment::IdOf(site));
        const auto spot = trueSpots.find(site);
        known += truth.sites[site].position.has_value();
        right +=
            truth.sites[site].position && match != matches.end() && match->second.probability &&
            (spot == trueSpots.end() ? !match->second.spot : match->second.spot == spot->second);
    }
    return known > 0 ? std::optional(right / known) : std::nullopt;
}

std::string
GatewayMap::ToCsv(const Deployment& deployment) const
{
    return orchard::ToCsv(records, [&](const auto& entry) {
        const auto& [sensor, record] = entry;
        const size_t site = Deployment::IndexOf(sensor);
        const Estimate estimate = GetEstimate(sensor).value_or(Estimate{NOWHERE, NAN});
        CsvRow row;
        row.Text("id",
                 site < deployment.sites.size() ? deployment.sites[site].id
                                                : std::to_string(sensor));
        AddPlace(row, "est", estimate.position, deployment.frame);
        row.Number("radius95_m", estimate.radius95, 4).Count("located", estimate.located);
        if (!time.IsZero()) // A log has no times
        {
            row.Number("reported_s", record.arrived.GetSeconds(), 6)
                .Number("age_s", (time - record.arrived).GetSeconds(), 6);
        }
        if (!spots.empty())
        {
            const SpotMatch match = matches.count(sensor) > 0 ? matches.at(sensor) : SpotMatch{};
            const Site spot = match.spot ? spots[*match.spot] : Site{};
            row.Text("spot", spot.id).Number("spot_probability", ShowProbability(match), 3);
            AddPlace(row, "spot", spot.position.value_or(NOWHERE), deployment.frame);
        }
        if (moved)
        {
            row.Count("moved", moved->count(sensor));
        }
        return row;
    });
}

std::vector<Site>
GridSpots(const Deployment& deployment)
{
    std::vector<Point> places;
    std::set<double> columns;
    std::set<double> rows;
    for (const size_t site : deployment.Sensors())
    {
        places.push_back(deployment.sites[site].position.value_or(Point{}));
        columns.insert(places.back().x);
        rows.insert(places.back().y);
    }
    const auto rank = [](const std::set<double>& all, double one) {
        return std::to_string(1 + std::distance(all.begin(), all.find(one)));
    };
    std::vector<Site> spots;
    spots.reserve(places.size());
    for (const Point place : places)
    {
        spots.push_back({"R" + rank(rows, place.y) + "C" + rank(columns, place.x), false, place});
    }
    return spots;
}

} // namespace ns3::orchard

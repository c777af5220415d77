// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-configuration.h"

#include <optional>
#include <string>
#include <vector>

namespace ns3::orchard
{

/** Degrees on WGS 84. */
struct LatLon
{
    double latitude = 0;
    double longitude = 0;
};

/** Meters east and north of an origin on the ellipsoid: an azimuthal equidistant projection. */
struct LocalFrame
{
    LatLon origin;

    Point ToMeters(LatLon position) const;
    LatLon ToDegrees(Point position) const;
};

constexpr double SENSOR_HEIGHT = 2.5; //!< Meters
constexpr double LANDMARK_HEIGHT = 4; //!< Meters
constexpr size_t MAX_NODES = 20000;

/** One node of a deployment. */
struct Site
{
    std::string id; //!< The user's name for it
    bool landmark = false;
    std::optional<Point> position; //!< A sensor has none if the user wants to find it
    double height = SENSOR_HEIGHT;
    double txPowerDbm = DEFAULT_TX_POWER_DBM;
    bool takesReports = true; //!< Whether a landmark is a sink too
};

/** The truth about a field and its nodes. The node at index i has the NodeId i + 1. */
struct Deployment
{
    Field field;
    std::vector<Site> sites;
    std::optional<LocalFrame> frame; //!< Set if the positions came as latitude and longitude

    static NodeId IdOf(size_t index)
    {
        return static_cast<NodeId>(index + 1);
    }

    static size_t IndexOf(NodeId id)
    {
        return id - 1U;
    }

    /** The indices of the sensors, of the landmarks, and of those among them that take reports. */
    std::vector<size_t> Sensors() const;
    std::vector<size_t> Landmarks() const;
    std::vector<size_t> Sinks() const;

    /** What the nodes may know of the deployment, with the default path loss model. */
    Configuration Configure() const;
};

/** What grows where on a field, in meters. It shapes the channel, and the nodes are never told. */
struct Planting
{
    /** A block whose trees differ from those of the field at large. */
    struct Block
    {
        Field::Block rings;
        std::optional<double> rowBearingDeg = {}; //!< Clockwise from north; else the field's
        std::optional<double> rowStrength = {};   //!< Else the field's
        double exponentOffset = 0;
    };

    /** A line of trees, which takes its loss from a link at each crossing. */
    struct Windbreak
    {
        std::vector<Point> line;
        double lossDb = 0;
    };

    std::vector<Block> blocks = {}; //!< Where they overlap, the later one counts
    std::vector<Windbreak> windbreaks = {};

    bool IsUniform() const
    {
        return blocks.empty() && windbreaks.empty();
    }
};

} // namespace ns3::orchard

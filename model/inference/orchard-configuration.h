// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/orchard-field.h"
#include "ns3/orchard-path-loss.h"
#include "ns3/orchard-per-link-constants.h"

#include <cstdint>
#include <map>
#include <optional>

namespace ns3::orchard
{

/** A node's 16-bit link-layer address, which every frame carries. */
using NodeId = uint16_t;

/** How a node's radio is set and mounted. */
struct RadioSettings
{
    double txPowerDbm = DEFAULT_TX_POWER_DBM;
    bool aboveCanopy = false;
};

/** How the `recursive` estimator writes a pmf into a frame. */
enum class PmfCoding
{
    DCT,     //!< Compressed into the room that the frame has
    LOSSLESS //!< Eight bytes a cell; only the ideal link carries that
};

/** All that a node knows before it hears a frame. It holds no sensor's position. */
struct Configuration
{
    Field field;
    std::map<NodeId, Point> landmarks;
    size_t sensorCount = 0;
    PathLoss pathLoss; //!< The model that the nodes assume, which may be wrong

    RadioSettings sensorRadio;
    std::map<NodeId, RadioSettings> otherRadios; //!< Landmarks, and sensors that differ
    double sensitivityDbm = DEFAULT_SENSITIVITY_DBM;
    std::optional<HardRange> hardRange; //!< If set, this and not the sensitivity limits links

    double cellSize = 0; //!< Meters; 0 lets the estimator choose
    PmfCoding pmfCoding = PmfCoding::DCT;
    bool connectedOnly = true; //!< Whether `recursive` keeps to the paper's connectivity distance
    PerLinkConstants perLink{};

    bool IsLandmark(NodeId id) const
    {
        return landmarks.count(id) != 0;
    }

    const RadioSettings& RadioOf(NodeId id) const
    {
        const auto other = otherRadios.find(id);
        return other == otherRadios.end() ? sensorRadio : other->second;
    }

    bool IsAboveCanopy(NodeId a, NodeId b) const
    {
        return RadioOf(a).aboveCanopy || RadioOf(b).aboveCanopy;
    }
};

} // namespace ns3::orchard

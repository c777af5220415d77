// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "orchard-input-context.h"

#include "ns3/orchard-deployment.h"
#include "ns3/orchard-field.h"

#include <optional>
#include <string>

namespace ns3::orchard
{

constexpr size_t MAX_OUTLINE_VERTICES = 20000;

/** A field read from a file. */
struct Outline
{
    Field field;
    std::optional<LocalFrame> frame; //!< Set if the file gave degrees
    Planting planting = {};          //!< For OrchardPropagationLossModel::SetPlanting()
};

/**
 * Reads CSV vertices or GeoJSON polygons, each of which is a block of the field, and the
 * rows, exponent offsets and windbreaks that the file gives.
 *
 * @param path the file
 * @param preferMeters take GeoJSON coordinates as meters, and x and y where a table has both kinds
 * @param context gives the choice of columns and takes a note
 * @throws std::invalid_argument with the file, the line and the cause
 */
Outline ReadOutline(const std::string& path, bool preferMeters, InputContext& context);

/** A table of vertices in meters, from which ReadOutline() gets the same field and planting. */
std::string OutlineToCsv(const Field& field, const Planting& planting);

} // namespace ns3::orchard

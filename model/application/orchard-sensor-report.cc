// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-sensor-report.h"

#include <algorithm>

namespace ns3::orchard
{

namespace
{

/** Zero is none of these, so that a datagram of zeros is no report. */
enum FixCode : uint8_t
{
    NO_ESTIMATE = 1,
    PRIOR_ONLY,
    LOCATED
};

constexpr unsigned COORDINATE_BITS = 28;
constexpr unsigned RADIUS_BITS = 22;
constexpr double STEPS_PER_METER = 10;

/** The code of a coordinate of zero. It leaves 13,400 km each way, which any map grid fits in. */
constexpr double COORDINATE_ZERO = 1 << (COORDINATE_BITS - 1);

} // namespace

Bytes
SensorReport::Encode() const
{
    const Estimate told = estimate.value_or(Estimate{});
    const double x = std::round(told.position.x * STEPS_PER_METER);
    const double y = std::round(told.position.y * STEPS_PER_METER);
    const double radius = std::ceil(told.radius95 * STEPS_PER_METER);
    const bool fits = std::fabs(x) < COORDINATE_ZERO && std::fabs(y) < COORDINATE_ZERO &&
                      !std::isnan(radius) && estimate;

    BitWriter writer;
    writer.Write(serial, 32);
    writer.Write(sensor, 16);
    writer.Write(!fits ? NO_ESTIMATE : told.located ? LOCATED : PRIOR_ONLY, 2);
    if (fits)
    {
        writer.Write(std::clamp<double>(radius, 0, (1 << RADIUS_BITS) - 1), RADIUS_BITS);
        writer.Write(x + COORDINATE_ZERO, COORDINATE_BITS);
        writer.Write(y + COORDINATE_ZERO, COORDINATE_BITS);
    }
    Bytes bytes = writer.GetBytes();
    bytes.resize(HEADER_BYTES + payload.size());
    std::copy(payload.begin(), payload.end(), bytes.begin() + HEADER_BYTES);
    return bytes;
}

std::optional<SensorReport>
SensorReport::Decode(const Bytes& bytes)
{
    BitReader reader(bytes);
    SensorReport report;
    report.serial = reader.Read(32);
    report.sensor = reader.Read(16);
    const uint64_t fix = reader.Read(2);
    if (bytes.size() < HEADER_BYTES || fix == 0)
    {
        return std::nullopt;
    }
    if (fix != NO_ESTIMATE)
    {
        const double radius = reader.Read(RADIUS_BITS) / STEPS_PER_METER;
        const double x = (reader.Read(COORDINATE_BITS) - COORDINATE_ZERO) / STEPS_PER_METER;
        const double y = (reader.Read(COORDINATE_BITS) - COORDINATE_ZERO) / STEPS_PER_METER;
        report.estimate = Estimate{{x, y}, radius, fix == LOCATED};
    }
    report.payload.assign(bytes.begin() + HEADER_BYTES, bytes.end());
    return report;
}

} // namespace ns3::orchard

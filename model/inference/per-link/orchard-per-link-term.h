// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace ns3::orchard
{

/** A span is the natural logarithm of a squared distance; this is 10 log10(d) for one unit. */
constexpr double DB_PER_SPAN = 2.171472409516259;

/** The least variance of a position, in field areas, so that no span is the logarithm of zero. */
constexpr double LEAST_BLUR = 1e-8;

/** The natural logarithm of a positive normal number to 1e-4, in a form that vectorizes. */
inline float
FastLog(float value)
{
    constexpr int32_t SQRT_HALF = 0x3f3504f3;
    int32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    const int32_t exponent = (bits - SQRT_HALF) >> 23;
    bits = ((bits - SQRT_HALF) & 0x7fffff) + SQRT_HALF;
    std::memcpy(&value, &bits, sizeof bits);
    const float s = (value - 1) / (value + 1);
    return 0.69314718F * static_cast<float>(exponent) + s * (1.99989F + 0.68170F * s * s);
}

/** The parts of a function of direction t, from east to north: cos t, sin t, cos 2t and sin 2t. */
using Harmonics = std::array<float, 4>;

/** A log-likelihood, and its first two derivatives by the gain of the link. */
struct Evidence
{
    float log = 0;
    float slope = 0;     //!< Per dB
    float curvature = 0; //!< Per dB squared, with the sign that makes it information
};

/**
 * What one other node says about this node's position: one factor of the pmf.
 *
 * The other node's position is normal. The logarithm of the squared distance to it is taken as
 * normal too, which turns the convolution with its belief into a larger variance in dB.
 */
struct LinkTerm
{
    struct Span
    {
        float mean;
        float variance;
        Harmonics direction{}; //!< Toward this node; they fade where that is uncertain
        float bend = 0; //!< What rows, antennas and the far exponent add to the loss, in spans
    };

    float x = 0; //!< The other node's mean, in meters from the corner of the field
    float y = 0;
    float xx = 0; //!< Its covariance
    float xy = 0;
    float yy = 0;
    float referenceSpan = 0; //!< The span of the model's reference distance
    float dbPerSpan = 0;     //!< The loss that one unit of span adds
    bool overCanopy = false; //!< Whether the link is in the other mode than those between sensors

    Harmonics bend{};    //!< The loss that goes with the direction, in spans, at a span of zero
    float rowCosine = 0; //!< What each unit of span adds to it
    float rowSine = 0;
    float kneeSpan = 0;
    float farSlope = 0; //!< What each unit of span beyond that adds to the loss

    float rssiWeight = 0;   //!< The power of the RSSI's factor; 0 if there is no measurement
    float rssiSpan = 0;     //!< The span at which the RSSI is the mean
    float rssiVariance = 0; //!< Of the shadowing, in spans
    float freedom = 0;      //!< The degrees of freedom of its Student's t

    float edgeWeight = 0;   //!< The power of the factor for the link's existence or absence
    float edgeSpan = 0;     //!< The span at which half of the links exist
    float edgeVariance = 0; //!< How soft that edge is, in spans
    float edgeSide = 1;     //!< 1 for the chance to be heard, -1 for that of silence
    float edgeFloor = 0;    //!< The least that this chance can be
    float edgeGain = 1;     //!< 1 if a gain moves the edge, 0 for a hard range

    float gainLever = 1; //!< What 1 dB of this node's gain adds to the link
    float lobeLever = 1; //!< And 1 dB of its pattern with two lobes
    bool landmark = false;

    /** From the other node to a point `dx` and `dy` away. */
    Span SpanAt(float dx, float dy) const
    {
        // For a round belief, these make both moments exact at its mean and far from it.
        constexpr float MEAN_AT_ZERO = 1.12F;    // 2 / exp(Euler's constant)
        constexpr float VARIANCE_AT_ZERO = 2.4F; // 24 / pi^2
        const float spread = (xx + yy) / 2;
        const float square = dx * dx + dy * dy;
        const float along = xx * dx * dx + 2 * xy * dx * dy + yy * dy * dy;
        const float near = VARIANCE_AT_ZERO * spread;
        const float inverse = 1 / (square + near);
        const float mean = FastLog(square + MEAN_AT_ZERO * spread * near * inverse);
        const float cosine = (dx * dx - dy * dy) * inverse;
        const float sine = 2 * dx * dy * inverse;
        const float root = std::sqrt(inverse);
        const float beyond = mean > kneeSpan ? mean - kneeSpan : 0;
        return {mean,
                4 * (along + near * spread) * inverse * inverse,
                {dx * root, dy * root, cosine, sine},
                (dx * bend[0] + dy * bend[1]) * root + cosine * (bend[2] + mean * rowCosine) +
                    sine * (bend[3] + mean * rowSine) + farSlope * beyond};
    }

    /** Student's t for the RSSI. */
    Evidence RssiAt(Span span) const
    {
        const float variance = rssiVariance + span.variance;
        const float excess = span.mean + span.bend - rssiSpan;
        const float wide = freedom * variance + excess * excess;
        const float precision = rssiWeight * (freedom + 1) / wide;
        const float perDb = 1 / dbPerSpan;
        return {rssiWeight * (freedom / 2 * FastLog(variance) - (freedom + 1) / 2 * FastLog(wide)),
                precision * excess * perDb,
                precision * (perDb * perDb * freedom / (freedom + 2))};
    }

    /** The normal distribution function, by Abramowitz and Stegun's formula 26.2.18. */
    Evidence EdgeAt(Span span) const
    {
        constexpr float C1 = 0.196854F;
        constexpr float C2 = 0.115194F;
        constexpr float C3 = 0.000344F;
        constexpr float C4 = 0.019527F;
        const float scale = edgeSide / std::sqrt(edgeVariance + span.variance);
        const float z = (edgeSpan - span.mean - edgeGain * span.bend) * scale;
        const float t = std::fabs(z) < 8 ? std::fabs(z) : 8;
        const float root = 1 / (1 + t * (C1 + t * (C2 + t * (C3 + t * C4))));
        const float tail = 0.5F * (root * root) * (root * root);
        const float density = 4 * tail * root * (C1 + t * (2 * C2 + t * (3 * C3 + t * 4 * C4)));
        const float chance = edgeFloor + (1 - edgeFloor) * (z < 0 ? tail : 1 - tail);
        const float hazard = (1 - edgeFloor) * density / chance;
        const float perDb = scale * (edgeGain / dbPerSpan);
        const float bend = hazard * (hazard + z);
        return {edgeWeight * FastLog(chance),
                edgeWeight * hazard * perDb,
                edgeWeight * (bend > 0 ? bend : 0) * perDb * perDb};
    }

    /** Both factors. */
    Evidence At(Span span) const
    {
        const Evidence rssi = rssiWeight != 0 ? RssiAt(span) : Evidence{};
        const Evidence edge = edgeWeight != 0 ? EdgeAt(span) : Evidence{};
        return {rssi.log + edge.log, rssi.slope + edge.slope, rssi.curvature + edge.curvature};
    }
};

} // namespace ns3::orchard

// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-pmf-codec.h"

#include <algorithm>
#include <cstring>

namespace ns3::orchard
{

namespace
{

enum Format : uint8_t
{
    POSITION = 1,
    DCT = 2,
    LOSSLESS = 3
};

constexpr size_t ENVELOPE = 3; //!< Format, grid check and CRC
constexpr size_t POSITION_BYTES = ENVELOPE + 8;
constexpr size_t MAX_COEFFICIENTS = 73; //!< What the 59 spare bytes of a RREQ hold
constexpr int MAX_LEVEL = 31;           //!< Six bits hold -31 to 31

/** After decoding, a root below this share of the peak is taken for ripple and cleared. */
constexpr float RIPPLE = 0.1F;

std::vector<float>
CosineBasis(size_t frequencies, size_t size)
{
    std::vector<float> basis;
    for (size_t k = 0; k < frequencies; ++k)
    {
        for (size_t i = 0; i < size; ++i)
        {
            basis.push_back(std::sqrt((k == 0 ? 1.0 : 2.0) / size) *
                            std::cos(M_PI * (i + 0.5) * k / size));
        }
    }
    return basis;
}

template <typename To, typename From>
To
BitCast(From from)
{
    static_assert(sizeof(To) == sizeof(From));
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

void
AddScaled(float* sum, const float* term, float factor, size_t size)
{
    for (size_t i = 0; i < size; ++i)
    {
        sum[i] += factor * term[i];
    }
}

} // namespace

PmfCodec::PmfCodec(const Grid& grid)
    : m_grid(grid),
      m_gridCheck((grid.columns + 17 * grid.rows) % 256)
{
    for (size_t y = 0; y < std::min(grid.rows, MAX_COEFFICIENTS); ++y)
    {
        for (size_t x = 0; x < std::min(grid.columns, MAX_COEFFICIENTS); ++x)
        {
            m_frequencies.push_back({static_cast<uint8_t>(x), static_cast<uint8_t>(y)});
        }
    }
    const auto rank = [&grid](Frequency f) {
        return f.x * grid.rows * f.x * grid.rows + f.y * grid.columns * f.y * grid.columns;
    };
    std::stable_sort(m_frequencies.begin(), m_frequencies.end(), [&](Frequency a, Frequency b) {
        return rank(a) < rank(b);
    });
    m_frequencies.resize(std::min(m_frequencies.size(), MAX_COEFFICIENTS));
    m_frequencies.shrink_to_fit();

    Frequency highest{0, 0};
    for (Frequency f : m_frequencies)
    {
        highest = {std::max(highest.x, f.x), std::max(highest.y, f.y)};
    }
    m_cosX = CosineBasis(highest.x + 1, grid.columns);
    m_cosY = CosineBasis(highest.y + 1, grid.rows);
}

BitWriter
PmfCodec::Begin(uint8_t format) const
{
    BitWriter writer;
    writer.Write(format, 8);
    writer.Write(m_gridCheck, 8);
    return writer;
}

Bytes
PmfCodec::Encode(Point landmark, size_t room) const
{
    if (room < POSITION_BYTES)
    {
        return {};
    }
    BitWriter writer = Begin(POSITION);
    writer.Write(BitCast<uint32_t>(static_cast<float>(landmark.x - m_grid.bounds.min.x)), 32);
    writer.Write(BitCast<uint32_t>(static_cast<float>(landmark.y - m_grid.bounds.min.y)), 32);
    return Seal(writer.GetBytes());
}

Bytes
PmfCodec::Encode(const Pmf& pmf, PmfCoding coding, size_t room) const
{
    if (coding == PmfCoding::DCT)
    {
        return EncodeDct(pmf, room);
    }
    if (room < ENVELOPE + 8 * pmf.mass.size())
    {
        return {};
    }
    BitWriter writer = Begin(LOSSLESS);
    for (double mass : pmf.mass)
    {
        writer.Write(BitCast<uint64_t>(mass), 64);
    }
    return Seal(writer.GetBytes());
}

Bytes
PmfCodec::EncodeDct(const Pmf& pmf, size_t room) const
{
    if (room <= ENVELOPE)
    {
        return {};
    }
    const size_t columns = m_grid.columns;
    const size_t frequenciesY = m_cosY.size() / m_grid.rows;
    std::vector<float> root(pmf.mass.size());
    std::transform(pmf.mass.begin(), pmf.mass.end(), root.begin(), [](double mass) {
        return mass < 1e-30 ? 0 : std::sqrt(mass);
    });
    std::vector<float> alongY(frequenciesY * columns);
    for (size_t y = 0; y < frequenciesY; ++y)
    {
        for (size_t row = 0; row < m_grid.rows; ++row)
        {
            AddScaled(&alongY[y * columns],
                      &root[row * columns],
                      m_cosY[y * m_grid.rows + row],
                      columns);
        }
    }

    std::vector<double> coefficients(std::min(m_frequencies.size(), (room - ENVELOPE) * 8 / 6));
    double largest = 0;
    for (size_t i = 0; i < coefficients.size(); ++i)
    {
        const Frequency f = m_frequencies[i];
        for (size_t column = 0; column < columns; ++column)
        {
            coefficients[i] += alongY[f.y * columns + column] * m_cosX[f.x * columns + column];
        }
        largest = std::max(largest, std::fabs(coefficients[i]));
    }

    // The decoder normalizes, so the scale need not be sent.
    BitWriter writer = Begin(DCT);
    for (double coefficient : coefficients)
    {
        writer.Write(static_cast<uint64_t>(std::lround(coefficient / largest * MAX_LEVEL)), 6);
    }
    return Seal(writer.GetBytes());
}

Pmf
PmfCodec::DecodeDct(BitReader& reader, size_t count) const
{
    const size_t columns = m_grid.columns;
    const size_t frequenciesY = m_cosY.size() / m_grid.rows;
    std::vector<float> alongY(frequenciesY * columns);
    for (size_t i = 0; i < count; ++i)
    {
        const int level = (static_cast<int>(reader.Read(6)) ^ 32) - 32;
        const Frequency f = m_frequencies[i];
        AddScaled(&alongY[f.y * columns], &m_cosX[f.x * columns], level, columns);
    }
    std::vector<float> root(m_grid.Size());
    for (size_t row = 0; row < m_grid.rows; ++row)
    {
        for (size_t y = 0; y < frequenciesY; ++y)
        {
            AddScaled(&root[row * columns],
                      &alongY[y * columns],
                      m_cosY[y * m_grid.rows + row],
                      columns);
        }
    }

    const float ripple = std::max(0.0F, RIPPLE * *std::max_element(root.begin(), root.end()));
    Pmf pmf{m_grid, std::vector<double>(root.size())};
    std::transform(root.begin(), root.end(), pmf.mass.begin(), [ripple](float r) {
        return r > ripple ? r * r : 0;
    });
    return pmf;
}

std::optional<PmfCodec::Belief>
PmfCodec::Decode(const Bytes& bytes) const
{
    if (bytes.size() <= ENVELOPE || !IsSealed(bytes))
    {
        return std::nullopt;
    }
    BitReader reader(bytes);
    const uint64_t format = reader.Read(8);
    if (reader.Read(8) != m_gridCheck)
    {
        return std::nullopt;
    }
    const size_t body = bytes.size() - ENVELOPE;

    if (format == POSITION && bytes.size() == POSITION_BYTES)
    {
        const auto x = BitCast<float>(static_cast<uint32_t>(reader.Read(32)));
        const auto y = BitCast<float>(static_cast<uint32_t>(reader.Read(32)));
        if (std::isfinite(x) && std::isfinite(y))
        {
            return Point{m_grid.bounds.min.x + x, m_grid.bounds.min.y + y};
        }
    }
    else if (format == DCT && body <= (6 * m_frequencies.size() + 7) / 8)
    {
        Pmf pmf = DecodeDct(reader, std::min(m_frequencies.size(), body * 8 / 6));
        if (pmf.Normalize())
        {
            return pmf;
        }
    }
    else if (format == LOSSLESS && body == 8 * m_grid.Size())
    {
        Pmf pmf{m_grid, std::vector<double>(m_grid.Size())};
        double total = 0;
        for (double& mass : pmf.mass)
        {
            mass = BitCast<double>(reader.Read(64));
            total += mass >= 0 ? mass : NAN;
        }
        if (std::fabs(total - 1) < 1e-6)
        {
            return pmf;
        }
    }
    return std::nullopt;
}

} // namespace ns3::orchard

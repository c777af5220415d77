// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-linear-posterior.h"

#include "../orchard-vectorized.h"

#include <algorithm>
#include <cmath>

namespace ns3::orchard
{

namespace
{

using Lanes = LinearPosterior::Lanes;

constexpr size_t LANES = 1 + LinearPosterior::DRAWS;

inline void
AddScaled(Lanes& sum, float factor, const Lanes& lanes)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < LANES / 8; ++i)
    {
        sum.octets[i] += factor * lanes.octets[i];
    }
}

/** Adds the product of two, lane by lane. */
inline void
AddProduct(Lanes& sum, const Lanes& a, const Lanes& b)
{
    for (size_t i = 0; i < LANES / 8; ++i)
    {
        sum.octets[i] += a.octets[i] * b.octets[i];
    }
}

/** A random sign for each draw, by Steele, Lea and Flood's SplitMix64. */
Lanes
SignsOf(uint64_t key)
{
    key = (key + 1) * 0x9e3779b97f4a7c15;
    key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9;
    key = (key ^ (key >> 27)) * 0x94d049bb133111eb;
    key ^= key >> 31;
    Lanes signs{};
    for (size_t lane = 1; lane < LANES; ++lane)
    {
        signs.Set(lane, 2.0F * static_cast<float>((key >> lane) & 1) - 1);
    }
    return signs;
}

/** Of two vectors, lane by lane. */
Lanes
DotProducts(const std::vector<Lanes>& a, const std::vector<Lanes>& b)
{
    Lanes sums{};
    for (size_t i = 0; i < a.size(); ++i)
    {
        AddProduct(sums, a[i], b[i]);
    }
    return sums;
}

/** Zero in a lane that is solved. */
Lanes
Quotients(const Lanes& above, const Lanes& below)
{
    Lanes quotients{};
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        quotients.Set(lane, below.Get(lane) > 1e-12F ? above.Get(lane) / below.Get(lane) : 0);
    }
    return quotients;
}

} // namespace

LinearPosterior::LinearPosterior(size_t unknowns)
    : m_diagonal(unknowns),
      m_pulls(unknowns),
      m_solution(unknowns)
{
}

void
LinearPosterior::Clear()
{
    m_slopes.clear();
    m_ends.clear();
    std::fill(m_diagonal.begin(), m_diagonal.end(), 0);
    std::fill(m_pulls.begin(), m_pulls.end(), Lanes{});
    for (Lanes& lanes : m_solution)
    {
        lanes.Set(0, 0);
    }
}

void
LinearPosterior::Add(uint64_t key, const Slopes& slopes, double weight, double pull)
{
    const auto root = static_cast<float>(std::sqrt(weight));
    const Lanes signs = SignsOf(key);
    for (const auto& [unknown, value] : slopes)
    {
        m_slopes.emplace_back(unknown, root * value);
        m_diagonal[unknown] += root * value * root * value;
        AddScaled(m_pulls[unknown], root * value, signs);
        Push(unknown, pull * value);
    }
    m_ends.push_back(m_slopes.size());
}

void
LinearPosterior::AddPrior(size_t unknown, double step, double variance)
{
    Add(~uint64_t{unknown}, {{unknown, 1}}, 1 / variance, step / variance);
}

void
LinearPosterior::Push(size_t unknown, double pull)
{
    m_pulls[unknown].Set(0, m_pulls[unknown].Get(0) + static_cast<float>(pull));
}

ORCHARD_VECTORIZED void
LinearPosterior::Multiply(const Vector& factor, Vector& product) const
{
    std::fill(product.begin(), product.end(), Lanes{});
    uint32_t begin = 0;
    for (const uint32_t end : m_ends)
    {
        Lanes measured{};
        for (uint32_t i = begin; i < end; ++i)
        {
            AddScaled(measured, m_slopes[i].value, factor[m_slopes[i].unknown]);
        }
        for (uint32_t i = begin; i < end; ++i)
        {
            AddScaled(product[m_slopes[i].unknown], m_slopes[i].value, measured);
        }
        begin = end;
    }
}

void
LinearPosterior::Solve(unsigned iterations)
{
    const size_t size = m_solution.size();
    Vector residual = m_pulls;
    Vector scaled(size);
    Vector direction(size);
    Vector product(size);
    Multiply(m_solution, product);
    for (size_t i = 0; i < size; ++i)
    {
        AddScaled(residual[i], -1, product[i]);
    }
    Lanes earlier{};
    for (unsigned iteration = 0; iteration < iterations; ++iteration)
    {
        for (size_t i = 0; i < size; ++i)
        {
            scaled[i] = {};
            AddScaled(scaled[i], 1 / m_diagonal[i], residual[i]);
        }
        const Lanes left = DotProducts(residual, scaled);
        const Lanes kept = Quotients(left, earlier);
        for (size_t i = 0; i < size; ++i)
        {
            AddProduct(scaled[i], kept, direction[i]);
        }
        direction.swap(scaled);
        Multiply(direction, product);
        const Lanes length = Quotients(left, DotProducts(direction, product));
        Lanes back{};
        AddScaled(back, -1, length);
        for (size_t i = 0; i < size; ++i)
        {
            AddProduct(m_solution[i], length, direction[i]);
            AddProduct(residual[i], back, product[i]);
        }
        earlier = left;
    }
}

double
LinearPosterior::GetVariance(const Slopes& slopes) const
{
    Lanes sum{};
    for (const auto& [unknown, value] : slopes)
    {
        AddScaled(sum, value, m_solution[unknown]);
    }
    double squares = 0;
    for (size_t lane = 1; lane < LANES; ++lane)
    {
        squares += sum.Get(lane) * sum.Get(lane);
    }
    return squares / DRAWS;
}

} // namespace ns3::orchard

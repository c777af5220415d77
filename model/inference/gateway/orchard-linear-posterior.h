// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::orchard
{

/**
 * The normal posterior of many unknowns under sparse linear measurements: the step to its mean, and
 * random draws about that mean. Its time and memory grow only with the measurements.
 *
 * Each draw solves the same equations with noise for data, all at once by conjugate gradients. The
 * noise follows from a measurement's key, so the draws of one solution are the start of the next.
 */
class LinearPosterior
{
  public:
    static constexpr size_t DRAWS = 31;

    /** An unknown's step, then its draws, in the compiler's vector type. */
    struct alignas(64) Lanes
    {
        using Octet = float __attribute__((vector_size(32)));

        float Get(size_t lane) const
        {
            return octets[lane / 8][lane % 8];
        }

        void Set(size_t lane, float value)
        {
            octets[lane / 8][lane % 8] = value;
        }

        Octet octets[(1 + DRAWS) / 8];
    };

    /** An unknown's part in a measurement. */
    struct Slope
    {
        Slope(size_t index, double slope)
            : unknown(index),
              value(static_cast<float>(slope))
        {
        }

        uint32_t unknown;
        float value;
    };

    using Slopes = std::vector<Slope>;

    explicit LinearPosterior(size_t unknowns);

    /** Forgets the measurements, and keeps the draws. */
    void Clear();

    /**
     * @param key the same for the same measurement, different for any other, and under 2^63
     * @param slopes of the measured quantity by the unknowns
     * @param weight the curvature of the log-likelihood by that quantity, negated
     * @param pull its slope
     */
    void Add(uint64_t key, const Slopes& slopes, double weight, double pull);

    /** Adds the normal prior of an unknown, whose mean is `step` from its present value. */
    void AddPrior(size_t unknown, double step, double variance);

    /** Adds to the slope of the log-posterior by one unknown. */
    void Push(size_t unknown, double pull);

    /** Every unknown must have a prior. */
    void Solve(unsigned iterations);

    double GetStep(size_t unknown) const
    {
        return m_solution[unknown].Get(0);
    }

    /** Of a weighted sum of unknowns. */
    double GetVariance(const Slopes& slopes) const;

    /** The mean variance of two unknowns, such as a position's along one axis. */
    double GetSpread(size_t first) const
    {
        return (GetVariance({{first, 1}}) + GetVariance({{first + 1, 1}})) / 2;
    }

  private:
    using Vector = std::vector<Lanes>;

    /** Multiplies by the posterior's precision. */
    void Multiply(const Vector& factor, Vector& product) const;

    Slopes m_slopes;              //!< Of all measurements, times the roots of their weights
    std::vector<uint32_t> m_ends; //!< Where each measurement's end
    std::vector<float> m_diagonal;
    Vector m_pulls;
    Vector m_solution;
};

} // namespace ns3::orchard
